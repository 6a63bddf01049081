/** The session of a transaction, a savepoint or a pinned connection. Its work is queued on that one connection. */
import type { PlanCache } from '../../compile/plan-cache.js'
import type { Statement } from '../../compile/render.js'
import type { RawResult } from '../../compile/result.js'
import type { AfterCommit, BeginOptions, Intent, Reading, Runner, Transaction } from '../session.js'
import { Session } from '../session.js'
import type { Settings } from '../settings.js'
import { andThen, lastly, promised, type Soon } from '../soon.js'
import { ignore } from './alarm.js'
import type { Lease } from './connections.js'
import type { Hold } from './ending.js'
import { Frame, HeldCursor, Line, refuseClosed } from './line.js'
import { batchReader, runAfterCommit, runnerOn } from './observe.js'
import { startSavepoint } from './savepoint.js'
import { startTransaction } from './transaction.js'

class HeldSession extends Session {
  readonly inTransaction: boolean

  constructor(
    private readonly line: Line,
    private readonly frame: Frame,
    plans: PlanCache,
    settings: Settings,
  ) {
    super(plans, settings)
    this.inTransaction = frame.transaction !== undefined
  }

  protected under(settings: Settings): Session {
    return new HeldSession(this.line, this.frame, this.plans, settings)
  }

  private inTurn<A>(work: () => Soon<A>): Soon<A> {
    const { turns, state } = this.frame
    if (state !== 'open') refuseClosed()
    return andThen(turns.take(), () => lastly(work, () => turns.pass()))
  }

  private runner(despite?: HeldCursor): Runner {
    const runner = runnerOn(this.line.lease, this.settings)
    return { run: (statement, prepare) => this.line.call(this.frame, () => runner.run(statement, prepare), despite) }
  }

  use<A>(_: Intent, work: (runner: Runner) => Soon<A>): Soon<A> {
    return this.inTurn(() => work(this.runner()))
  }

  override write<A>(statement: Statement, prepare: boolean, read: (result: RawResult) => A): Soon<A> {
    const { line, frame } = this
    return line.isFreeFor(frame)
      ? line.callAtOnce(frame, () => runnerOn(line.lease, this.settings).run(statement, prepare), read)
      : super.write(statement, prepare, read)
  }

  async begin(options: BeginOptions): Promise<Transaction> {
    const { line, frame } = this
    if (frame.state !== 'open') refuseClosed()
    await frame.turns.take()
    return this.inTransaction
      ? startSavepoint(line, this, options, hold, frame)
      : startTransaction(line, this, options, hold, frame, (thrown) => Promise.reject(thrown))
  }

  pinned<A>(work: (session: Session) => Promise<A>): Promise<A> {
    return work(this)
  }

  async openReading(_: Intent, statement: Statement, batchSize: number): Promise<Reading> {
    const { line, frame } = this
    if (frame.state !== 'open') refuseClosed()
    const held = new HeldCursor(line.lease.connection.cursor(statement, batchSize))
    const { allows } = held.cursor
    const next = batchReader(line.lease, this.settings, statement, () => held.read())
    const start = (): ReturnType<Reading['read']> => {
      frame.cursors.push(held)
      if (allows !== 'anything') line.blocking = held
      return next()
    }
    const related = this.runner(allows === 'reads' ? held : undefined)
    const close = (): Promise<void> => line.closeCursor(frame.cursors.splice(frame.cursors.indexOf(held), 1)[0])
    return {
      read: async () =>
        this.inTurn(() => (frame.cursors.includes(held) ? line.call(frame, next, held) : line.call(frame, start))),
      runner: { run: (sent, prepare) => this.inTurn(() => related.run(sent, prepare)) },
      // A frame that has ended has closed its cursors.
      close: () =>
        promised(() => this.inTurn(() => (frame.cursors.includes(held) ? close() : undefined))).catch(ignore),
    }
  }

  async afterCommit(action: AfterCommit): Promise<void> {
    if (!this.inTransaction) return runAfterCommit(this, action)
    // In its turn, so that a savepoint that is open meanwhile cannot take the action with it.
    await this.inTurn(() => this.line.actions.push(action))
  }
}

const hold: Hold = (line, frame, plans, settings) => new HeldSession(line, frame, plans, settings)

/** Starts a transaction, which gives the connection back to its pool when it ends, or before it calls `failed`. */
export const beginOn = (
  lease: Lease,
  outer: Session,
  options: BeginOptions,
  failed: (thrown: unknown) => Soon<Transaction>,
): Soon<Transaction> => startTransaction(new Line(lease), outer, options, hold, undefined, failed)

export const pinnedOn = async <A>(
  lease: Lease,
  plans: PlanCache,
  settings: Settings,
  work: (session: Session) => Promise<A>,
): Promise<A> => {
  const line = new Line(lease)
  const frame = new Frame(undefined)
  line.frames.push(frame)
  try {
    return await work(new HeldSession(line, frame, plans, settings))
  } finally {
    frame.state = 'ending'
    // The wait fails only when a transaction was left open, which must not reach the pool.
    const leftOpen = await frame.turns.take()?.catch(() => true)
    await line.end(frame)
    if (leftOpen === true) await lease.connection.rollback().catch(() => lease.connection.destroy())
  }
}
