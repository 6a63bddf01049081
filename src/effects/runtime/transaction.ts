/**
 * The outermost transaction. When it ends or fails to start, it gives its connection back to the pool, or on a pinned
 * one passes on its parent's turn.
 */
import { serverError } from '../../model/errors.js'
import { fail, Failure, invalid } from '../../model/failure.js'
import type { TransactionOptions } from '../driver.js'
import type { AfterCommit, Session, Transaction } from '../session.js'
import { onOutcome, type Soon } from '../soon.js'
import { checkSignal } from './alarm.js'
import { Ending, type Hold } from './ending.js'
import { Frame, type Line } from './line.js'
import { control, loggable, runAfterCommit } from './observe.js'
import { type Span, startSpan } from './tracing.js'

const CHOICES = {
  isolation: ['read uncommitted', 'read committed', 'repeatable read', 'serializable'],
  locking: ['deferred', 'immediate', 'exclusive'],
  constraints: ['deferred', 'immediate'],
} as const

/** These become SQL, so nothing else may pass. */
const checkChoices = (options: TransactionOptions): void => {
  if (options.isolation === undefined && options.locking === undefined && options.constraints === undefined) return
  for (const name of ['isolation', 'locking', 'constraints'] as const) {
    const value: unknown = options[name]
    const choices: ReadonlyArray<unknown> = CHOICES[name]
    if (value === undefined || choices.includes(value)) continue
    if (name === 'constraints' && typeof value === 'object' && value !== null && !Array.isArray(value)) continue
    invalid(`A transaction's ${name} must be one of: ${choices.join(', ')}`)
  }
}

const runInOrder = async (session: Session, actions: ReadonlyArray<AfterCommit>): Promise<void> => {
  for (const action of actions) await runAfterCommit(session, action)
}

const leave = ({ lease }: Line, parent: Frame | undefined): void =>
  parent === undefined ? lease.pool.release(lease) : parent.turns.pass()

class Outermost extends Ending {
  private isCommitSent = false

  constructor(
    line: Line,
    frame: Frame,
    session: Session,
    private readonly outer: Session,
    private readonly span: Span | undefined,
    private readonly parent: Frame | undefined,
  ) {
    super(line, frame, session)
  }

  start(options: TransactionOptions, failed: (thrown: unknown) => Soon<Transaction>): Soon<Transaction> {
    const { line, parent } = this
    return onOutcome(
      () => (parent === undefined ? this.sendBegin(options) : line.call(parent, () => this.sendBegin(options))),
      () => {
        line.frames.push(this.frame)
        line.lastError = undefined
        if (parent !== undefined) line.watchForStall(this.frame, parent)
        return this
      },
      async (thrown) => {
        await this.sendRollback()
        this.release(thrown)
        return failed(thrown)
      },
    )
  }

  private sendBegin(options: TransactionOptions): Soon<unknown> {
    const { lease } = this.line
    const { settings } = this.session
    return control(lease, settings, 'BEGIN', () => lease.connection.begin(options))
  }

  protected keep(): Soon<unknown> {
    const closing = this.line.end(this.frame)
    return closing === undefined ? this.sendCommit() : closing.then(() => this.sendCommit())
  }

  private sendCommit(): Soon<unknown> {
    const { lease, aborted } = this.line
    const { settings } = this.session
    checkSignal(settings)
    if (aborted !== undefined) fail(aborted)
    if (!lease.connection.alive) fail(serverError('ConnectionError', 'The connection was lost before COMMIT'))
    this.isCommitSent = true
    return control(lease, settings, 'COMMIT', () => lease.connection.commit())
  }

  protected override reported(thrown: unknown): unknown {
    if (!this.isCommitSent || this.line.lease.connection.alive || !(thrown instanceof Failure)) return thrown
    const message = 'The connection was lost during COMMIT, so its outcome is unknown'
    return new Failure(serverError('CommitUnknown', message, thrown.error.cause))
  }

  protected kept(): Soon<void> {
    const { actions } = this.line
    if (actions.length === 0) return this.release()
    const due = actions.splice(0)
    this.release()
    return runInOrder(this.outer, due)
  }

  protected async undo(): Promise<void> {
    await this.line.end(this.frame)
    this.line.actions.length = 0
    await this.sendRollback()
  }

  /** A connection that cannot roll back is cut, which also undoes the work. */
  private async sendRollback(): Promise<void> {
    const { lease } = this.line
    const { connection } = lease
    try {
      if (connection.alive) await control(lease, this.session.settings, 'ROLLBACK', () => connection.rollback())
    } catch {
      connection.destroy()
    }
  }

  protected release(failure?: unknown): void {
    this.span?.end(failure === undefined ? undefined : loggable(failure))
    this.line.aborted = undefined
    leave(this.line, this.parent)
  }
}

/** `failed` is called once a transaction that could not start has let go of the connection. */
export const startTransaction = (
  line: Line,
  outer: Session,
  options: TransactionOptions,
  hold: Hold,
  parent: Frame | undefined,
  failed: (thrown: unknown) => Soon<Transaction>,
): Soon<Transaction> => {
  const { connection, pool } = line.lease
  let span: Span | undefined
  try {
    checkChoices(options)
    span = startSpan(outer.settings, connection.dialect, pool.name)
  } catch (thrown) {
    leave(line, parent)
    throw thrown
  }
  const settings = span === undefined ? outer.settings : { ...outer.settings, ...span.inside }
  const frame = new Frame(options)
  return new Outermost(line, frame, hold(line, frame, outer.plans, settings), outer, span, parent).start(
    options,
    failed,
  )
}
