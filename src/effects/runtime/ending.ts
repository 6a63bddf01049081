/** How a transaction ends. A commit that resolves has kept the work; one that rejects has not, or says `CommitUnknown`. */
import type { PlanCache } from '../../compile/plan-cache.js'
import type { DbError } from '../../model/errors.js'
import type { Session, Transaction } from '../session.js'
import type { Settings } from '../settings.js'
import { onOutcome, type Soon } from '../soon.js'
import { type Frame, type Line, refuseClosed } from './line.js'

/** Makes the session whose work goes to a frame. */
export type Hold = (line: Line, frame: Frame, plans: PlanCache, settings: Settings) => Session

export abstract class Ending implements Transaction {
  constructor(
    protected readonly line: Line,
    protected readonly frame: Frame,
    readonly session: Session,
  ) {}

  protected abstract keep(): Soon<unknown>

  /** Follows a `keep` that succeeded, and releases. Never rejects. */
  protected abstract kept(): Soon<void>

  /** Never rejects. */
  protected abstract undo(): Promise<void>

  protected abstract release(failure?: unknown): void

  /** What the caller is told of a failure to keep the work. */
  protected reported(thrown: unknown): unknown {
    return thrown
  }

  lastError(): DbError | undefined {
    return this.line.lastError
  }

  commit(): Soon<void> {
    const { frame } = this
    if (frame.state !== 'open') refuseClosed()
    frame.state = 'ending'
    const waiting = frame.turns.take()
    if (waiting === undefined) return this.commitInTurn()
    return waiting.then(
      () => this.commitInTurn(),
      (thrown: unknown) => this.failCommit(thrown, false),
    )
  }

  private commitInTurn(): Soon<void> {
    return onOutcome(
      () => (this.frame.state === 'ended' ? refuseClosed() : this.keep()),
      () => (this.frame.turns.pass(), this.kept()),
      (thrown) => this.failCommit(this.reported(thrown), true),
    )
  }

  private async failCommit(failure: unknown, hasTurn: boolean): Promise<never> {
    await this.abandon(hasTurn, failure)
    throw failure
  }

  async rollback(): Promise<void> {
    const { frame } = this
    if (frame.state !== 'open') return
    frame.state = 'ending'
    try {
      const waiting = frame.turns.take()
      if (waiting !== undefined) await waiting
    } catch (thrown) {
      return this.abandon(false, thrown)
    }
    return this.abandon(true)
  }

  private async abandon(hasTurn: boolean, failure?: unknown): Promise<void> {
    await this.undo()
    if (hasTurn) this.frame.turns.pass()
    this.release(failure)
  }
}
