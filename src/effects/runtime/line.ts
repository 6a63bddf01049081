/** The state of a connection that one session holds, which its transaction and all its savepoints share. */
import type { RawResult } from '../../compile/result.js'
import { type DbError, serverError } from '../../model/errors.js'
import { fail, Failure } from '../../model/failure.js'
import type { Cursor, TransactionOptions } from '../driver.js'
import type { AfterCommit } from '../session.js'
import { LONGEST_DELAY } from '../settings.js'
import { onOutcome, type Soon } from '../soon.js'
import type { Lease } from './connections.js'
import { Turns } from './turns.js'

/** The reach of one `db`: a pinned connection, a transaction or a savepoint. */
export class Frame {
  /** It stops accepting work when asked to end, and has ended when the work that it had accepted is done. */
  state: 'open' | 'ending' | 'ended' = 'open'
  readonly cursors: Array<HeldCursor> = []
  watchdog: NodeJS.Timeout | undefined

  /** `transaction` is how the outermost transaction began, if there is one. */
  constructor(
    readonly transaction: TransactionOptions | undefined,
    readonly turns = new Turns(),
  ) {}

  close(): void {
    this.state = 'ended'
    if (this.watchdog !== undefined) clearInterval(this.watchdog)
  }
}

export const refuseClosed = (): never =>
  fail(serverError('TransactionClosed', 'This db belongs to a transaction that has ended'))

/** A cursor that gives way to other statements by reading the rest of its rows into memory. */
export class HeldCursor {
  private readonly kept: Array<RawResult> = []
  private failure: { readonly thrown: unknown } | undefined
  private closed = false

  constructor(readonly cursor: Cursor) {}

  async read(): Promise<RawResult> {
    const batch = this.kept.shift()
    if (batch !== undefined) return batch
    if (this.failure !== undefined) throw this.failure.thrown
    return this.cursor.read()
  }

  async spill(): Promise<void> {
    try {
      do this.kept.push(await this.cursor.read())
      while (this.kept.at(-1)?.rows.length !== 0)
    } catch (thrown) {
      this.failure = { thrown }
      throw thrown
    } finally {
      await this.close()
    }
  }

  async close(): Promise<void> {
    if (this.closed) return
    this.closed = true
    await this.cursor.close()
  }
}

export class Line {
  readonly frames: Array<Frame> = []
  readonly actions: Array<AfterCommit> = []
  savepoints = 0
  /** Counts the start and the end of each call, so it is odd while one runs. */
  activity = 0
  lastError: DbError | undefined
  /** Set when the server has ended the transaction, after which a statement would commit by itself. */
  aborted: DbError | undefined
  /** The cursor that must give way before another statement runs. */
  blocking: HeldCursor | undefined

  constructor(readonly lease: Lease) {}

  /** Makes one call on the connection. `despite` is a cursor that need not give way to it. */
  call<A>(frame: Frame, call: () => Soon<A>, despite?: HeldCursor): Soon<A> {
    if (frame.state === 'ended') refuseClosed()
    if (this.aborted !== undefined) fail(this.aborted)
    this.activity += 1
    const { blocking } = this
    return onOutcome(
      blocking === undefined || blocking === despite ? call : () => this.displace(blocking).then(call),
      (value) => ((this.activity += 1), value),
      (thrown) => this.failed(frame, thrown),
    )
  }

  /** Takes a turn for just one call, which waits only once. The line must be free for the frame. */
  callAtOnce<A, B>(frame: Frame, call: () => Soon<A>, read: (result: A) => B): Soon<B> {
    const { turns } = frame
    void turns.take()
    this.activity += 1
    return onOutcome(
      call,
      (result) => {
        this.activity += 1
        turns.pass()
        return read(result)
      },
      (thrown) => this.failed(frame, thrown).finally(() => turns.pass()),
    )
  }

  isFreeFor(frame: Frame): boolean {
    return frame.state === 'open' && frame.turns.isFree && this.aborted === undefined && this.blocking === undefined
  }

  private async failed(frame: Frame, thrown: unknown): Promise<never> {
    if (thrown instanceof Failure && frame.transaction !== undefined) await this.noteFailure(thrown.error)
    this.activity += 1
    throw thrown
  }

  private displace(cursor: HeldCursor): Promise<void> {
    this.blocking = undefined
    return cursor.spill()
  }

  private async noteFailure(error: DbError): Promise<void> {
    const { connection } = this.lease
    if (error._tag !== 'TransactionAborted') this.lastError = error
    if (this.blocking?.cursor.allows === 'nothing') await this.closeCursor(this.blocking)
    if (connection.alive && (await connection.stillInTransaction().catch(() => false))) return
    const message = `The transaction was ended by an earlier error: ${error.message}`
    this.aborted = { ...serverError('TransactionAborted', message, error.cause), retryable: error.retryable }
  }

  async closeCursor(cursor: HeldCursor | undefined): Promise<void> {
    if (this.blocking === cursor) this.blocking = undefined
    await cursor?.close()
  }

  /** Work on the parent waits for the frame to end. If the frame is idle, it is likely waiting for that very work. */
  watchForStall(frame: Frame, parent: Frame): void {
    const { acquireTimeoutMs } = this.lease.pool.limits
    const message = `Waited ${acquireTimeoutMs} ms for a nested transaction that is idle. Inside one, use its own db`
    let seen = -1
    const check = (): void => {
      if (this.activity === seen && seen % 2 === 0)
        parent.turns.refuseWaiting(new Failure(serverError('Timeout', message)))
      seen = this.activity
    }
    frame.watchdog = setInterval(check, Math.min(acquireTimeoutMs, LONGEST_DELAY))
  }

  /** Ends a frame, and unless `alone` those that began after it. */
  end(frame: Frame, alone = false): Promise<void> | undefined {
    const { frames } = this
    if (frames.at(-1) === frame && frame.cursors.length === 0) return void frames.pop()?.close()
    const place = frames.indexOf(frame)
    if (place < 0) return undefined
    const ended = frames.splice(place, alone ? 1 : Infinity)
    for (const each of ended) each.close()
    return this.closeCursors(ended.flatMap(({ cursors }) => cursors.splice(0)))
  }

  private async closeCursors(cursors: ReadonlyArray<HeldCursor>): Promise<void> {
    for (const cursor of cursors) await this.closeCursor(cursor)
  }
}
