/** What a database's driver provides. It fails only with a `Failure`. */
import type { Dialect } from '../compile/dialect.js'
import type { Statement } from '../compile/render.js'
import type { RawResult } from '../compile/result.js'
import type { Soon } from './soon.js'

export type Isolation = 'read uncommitted' | 'read committed' | 'repeatable read' | 'serializable'

export type ConstraintTiming = 'deferred' | 'immediate'

/** How a transaction starts. A database that cannot honour a setting fails with `Unsupported`. */
export interface TransactionOptions {
  readonly isolation?: Isolation | undefined
  readonly readOnly?: boolean | undefined
  /** When deferrable constraints are checked: all of them, or those named. */
  readonly constraints?:
    ConstraintTiming | { readonly [Timing in ConstraintTiming]?: ReadonlyArray<string> } | undefined
  /** Server settings that last as long as the transaction, such as those that row-level security reads. */
  readonly settings?: Readonly<Record<string, string>> | undefined
  /** When SQLite takes its write lock. A `deferred` transaction does not wait in the queue of writers. */
  readonly locking?: 'deferred' | 'immediate' | 'exclusive' | undefined
  /** Lets MySQL run statements, such as DDL, that commit all that came before them. */
  readonly implicitCommit?: boolean | undefined
}

/** A statement whose rows are read in batches. It starts at the first `read`. */
export interface Cursor {
  /** What the connection can run between two reads. */
  readonly allows: 'anything' | 'reads' | 'nothing'
  /** The next batch. One with no rows is the end. */
  readonly read: () => Promise<RawResult>
  /** Leaves the connection ready for another statement, or not `alive`. It is called once, and never rejects. */
  readonly close: () => Promise<void>
}

/** One connection. It is given one call at a time, but for `cancel` and `destroy`. */
export interface Connection {
  /** The dialect of the server that answered. */
  readonly dialect: Dialect
  /** The driver's own object. */
  readonly native: unknown
  readonly alive: boolean
  /** With `prepare`, the statement is expected again and is worth keeping prepared. */
  readonly run: (statement: Statement, prepare: boolean) => Soon<RawResult>
  readonly cursor: (statement: Statement, batchSize: number) => Cursor
  readonly begin: (options: TransactionOptions) => Soon<unknown>
  /** Fails unless the transaction really committed. */
  readonly commit: () => Soon<unknown>
  /** Succeeds also when the server has already ended the transaction. */
  readonly rollback: () => Promise<void>
  readonly savepoint: (name: string) => Promise<void>
  readonly releaseSavepoint: (name: string) => Promise<void>
  /** Undoes the work since the savepoint, and forgets the savepoint. */
  readonly rollbackTo: (name: string) => Promise<void>
  /** Asked after a statement fails in a transaction: false if the server ended the transaction with it. */
  readonly stillInTransaction: () => Promise<boolean>
  /** Asks the server to stop the statement in progress, which then fails with `Cancelled`. */
  readonly cancel: () => Promise<void>
  /** Cuts the connection at once, so that the call in progress fails. */
  readonly destroy: () => void
  readonly close: () => Promise<void>
}
