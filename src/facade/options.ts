/** The options of a connection and of a statement. */
import type { QueryTypes } from './constants.js'
import type { Transaction, TransactionOptions } from './transaction.js'

export type DialectOption = 'postgres' | 'mysql' | 'mariadb' | 'sqlite' | 'mssql'

export interface RetryOptions {
  /** The number of attempts in all. */
  max?: number | undefined
  /** The errors to try again after; any error when absent. */
  match?: RetryMatch | ReadonlyArray<RetryMatch> | undefined
  backoffBase?: number | undefined
  backoffExponent?: number | undefined
}

export type RetryMatch = string | RegExp | (abstract new (...args: never) => Error)

export interface StatementOptions {
  logging?: boolean | ((sql: string, timing?: number) => void) | undefined
  benchmark?: boolean | undefined
  logQueryParameters?: boolean | undefined
  transaction?: Transaction | null | undefined
  useMaster?: boolean | undefined
  retry?: RetryOptions | undefined
  searchPath?: string | undefined
  /** Rejects with the driver's own error. */
  rawErrors?: boolean | undefined
}

export interface QueryOptions extends StatementOptions {
  type?: QueryTypes | `${QueryTypes}` | undefined
  replacements?: Readonly<Record<string, unknown>> | ReadonlyArray<unknown> | undefined
  bind?: Readonly<Record<string, unknown>> | ReadonlyArray<unknown> | undefined
  model?: unknown
  mapToModel?: boolean | undefined
  fieldMap?: Readonly<Record<string, string>> | undefined
  raw?: boolean | undefined
  nest?: boolean | undefined
  plain?: boolean | undefined
}

export interface SyncOptions extends StatementOptions {
  force?: boolean | undefined
  alter?: boolean | { drop?: boolean } | undefined
  match?: RegExp | undefined
  schema?: string | undefined
  hooks?: boolean | undefined
}

export interface PoolOptions {
  max?: number | undefined
  min?: number | undefined
  idle?: number | undefined
  acquire?: number | undefined
  evict?: number | undefined
  maxUses?: number | undefined
  validate?: ((connection: never) => boolean) | undefined
}

export interface ConnectionOptions {
  host?: string | undefined
  port?: number | string | undefined
  username?: string | null | undefined
  password?: string | null | undefined
  database?: string | null | undefined
  dialectOptions?: Record<string, unknown> | undefined
}

export interface Options extends ConnectionOptions, Omit<StatementOptions, 'transaction' | 'useMaster' | 'rawErrors'> {
  dialect?: DialectOption | undefined
  dialectModule?: unknown
  dialectModulePath?: string | null | undefined
  storage?: string | undefined
  protocol?: string | undefined
  ssl?: unknown
  native?: boolean | undefined
  timezone?: string | undefined
  pool?: PoolOptions | undefined
  replication?:
    { read?: ReadonlyArray<ConnectionOptions> | ConnectionOptions; write?: ConnectionOptions } | false | undefined
  define?: Record<string, unknown> | undefined
  query?: QueryOptions | undefined
  sync?: SyncOptions | undefined
  set?: QueryOptions | undefined
  schema?: string | undefined
  hooks?: Record<string, unknown> | undefined
  omitNull?: boolean | undefined
  quoteIdentifiers?: boolean | undefined
  transactionType?: TransactionOptions['type']
  isolationLevel?: TransactionOptions['isolationLevel']
  typeValidation?: boolean | undefined
  minifyAliases?: boolean | undefined
  foreignKeys?: boolean | undefined
  keepDefaultTimezone?: boolean | undefined
  clientMinMessages?: string | false | undefined
  standardConformingStrings?: boolean | undefined
  databaseVersion?: string | number | undefined
  attributeBehavior?: 'escape' | 'throw' | 'unsafe-legacy' | undefined
  operatorsAliases?: Readonly<Record<string, symbol>> | false | undefined
  /** Turns on version 4's `$gt`-style operators and `.spread`. A request's body can then hold operators. */
  legacy?: boolean | undefined
}
