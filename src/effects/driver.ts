/** What a database's driver provides. Its promises reject only with a `Failure`. */
import type { Dialect } from '../compile/dialect.js'
import type { Statement } from '../compile/render.js'
import type { RawResult } from '../compile/result.js'

export type Isolation = 'read uncommitted' | 'read committed' | 'repeatable read' | 'serializable'

export interface TransactionOptions {
  readonly isolation?: Isolation | undefined
  readonly readOnly?: boolean | undefined
}

/** One connection. It is given one call at a time. */
export interface Connection {
  /** The dialect of the server that answered. */
  readonly dialect: Dialect
  readonly alive: boolean
  /** With `prepare`, the statement is expected again and is worth keeping prepared. */
  readonly run: (statement: Statement, prepare: boolean) => Promise<RawResult>
  readonly begin: (options: TransactionOptions) => Promise<void>
  /** Fails unless the transaction really committed. */
  readonly commit: () => Promise<void>
  readonly rollback: () => Promise<void>
  readonly close: () => Promise<void>
}

export interface PoolOptions {
  readonly min?: number
  readonly max?: number
  readonly idleTimeoutMs?: number
  readonly acquireTimeoutMs?: number
}

export interface SourceOptions {
  readonly pool?: PoolOptions
  /** Further settings, passed to the driver as they are. */
  readonly driver?: Readonly<Record<string, unknown>>
}

/** A description of a database. Nothing is opened until `Db.connect` or `Db.using`. */
export interface Source extends SourceOptions {
  readonly dialect: Dialect
  readonly open: () => Promise<Connection>
}
