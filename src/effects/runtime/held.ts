/** The session of a transaction, a savepoint or a pinned connection. Its work is queued on that one connection. */
import type { PlanCache } from '../../compile/plan-cache.js'
import type { Statement } from '../../compile/render.js'
import type { AfterCommit, BeginOptions, Intent, Reading, Runner, Transaction } from '../session.js'
import { Session } from '../session.js'
import type { Settings } from '../settings.js'
import { andThen, lastly, promised, type Soon } from '../soon.js'
import { ignore } from './alarm.js'
import type { Lease } from './connections.js'
import { Frame, HeldCursor, Line, refuseClosed } from './line.js'
import { batchReader, runAfterCommit, runnerOn } from './observe.js'
import { type Begun, startSavepoint, startTransaction } from './transaction.js'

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

  async begin(options: BeginOptions): Promise<Transaction> {
    const { line, frame } = this
    if (frame.state !== 'open') refuseClosed()
    await frame.turns.take()
    const release = (): void => frame.turns.pass()
    const give = (begun: Begun): Transaction => withSession(line, this, begun)
    return this.inTransaction
      ? give(await startSavepoint(line, this, options, release, frame))
      : startTransaction(line, this, options, release, give, frame)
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

const withSession = (line: Line, outer: Session, { frame, settings, commit, rollback }: Begun): Transaction => ({
  session: new HeldSession(line, frame, outer.plans, settings),
  commit,
  rollback,
  lastError: () => line.lastError,
})

/** Starts a transaction, which gives the connection back to its pool when it ends or fails to start. */
export const beginOn = (lease: Lease, outer: Session, options: BeginOptions): Soon<Transaction> => {
  const line = new Line(lease)
  const release = (): void => lease.pool.release(lease)
  return startTransaction(line, outer, options, release, (begun) => withSession(line, outer, begun))
}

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
