import type { Connection } from '../../effects/driver.js'
import { checkNames, checkNumber } from '../../effects/settings.js'
import type { Source, SourceOptions } from '../../effects/source.js'
import { fail, Failure, invalid, kindOf } from '../../model/failure.js'
import { connectionError } from '../shared/errors.js'
import { SOURCE_OPTION_NAMES } from '../shared/source.js'
import { openBetterSqlite3 } from './better-sqlite3.js'
import { sqliteDialect } from './dialect.js'
import { SqliteConnection } from './driver.js'
import { openSqlite3 } from './sqlite3.js'

export { sqliteDialect }

const ENGINES = { sqlite3: openSqlite3, 'better-sqlite3': openBetterSqlite3 }

/** The options of a SQLite database. */
export interface SqliteOptions extends SourceOptions {
  /** The package to use. Unless given it is `sqlite3`, or `better-sqlite3` when only that is installed. */
  readonly engine?: 'sqlite3' | 'better-sqlite3' | undefined
  /** How long to wait for a lock that another process holds. */
  readonly busyTimeoutMs?: number | undefined
  /** Whether a new file gets a write-ahead log, with which readers and the writer do not wait for each other. */
  readonly wal?: boolean | undefined
}

/** Node has four threads for such work, and the writer must find one while every reader waits for its lock. */
const MOST_READERS = 3

const isInstalled = (name: string): boolean => {
  try {
    return require.resolve(name) !== ''
  } catch {
    return false
  }
}

const connect = async (filename: string, options: SqliteOptions): Promise<Connection> => {
  checkNames('a SQLite source', options, [...SOURCE_OPTION_NAMES, 'engine', 'busyTimeoutMs', 'wal'])
  const { busyTimeoutMs = 5000, driver = {}, wal = true } = options
  const name =
    options.engine ?? (!isInstalled('sqlite3') && isInstalled('better-sqlite3') ? 'better-sqlite3' : 'sqlite3')
  checkNumber('busyTimeoutMs', busyTimeoutMs, 0)
  if (typeof filename !== 'string')
    invalid(`SQLite needs the path of a file, or ':memory:', but got ${kindOf(filename)}`)
  if (!Object.hasOwn(ENGINES, name)) invalid(`engine must be one of: ${Object.keys(ENGINES).join(', ')}`)
  let connection: SqliteConnection | undefined
  try {
    const opened = (connection = new SqliteConnection(await ENGINES[name](filename, { busyTimeoutMs, driver })))
    const pragma = async (text: string): Promise<unknown> =>
      (await opened.run({ sql: `PRAGMA ${text}`, parameters: [] }, false)).rows[0]?.[0]
    await pragma('foreign_keys = ON')
    // It fails when another process is doing the same, or the file is read-only. Neither matters.
    if (wal && (await pragma('page_count')) === 0) await pragma('journal_mode = WAL').catch(() => undefined)
    // better-sqlite3 would otherwise let a power cut undo a commit.
    if (name === 'better-sqlite3') await pragma('synchronous = FULL')
    return opened
  } catch (cause) {
    await connection?.close()
    const isReported = cause instanceof Failure && cause.error._tag === 'ConnectionError'
    return fail(
      isReported ? cause.error : connectionError('SQLite', cause instanceof Failure ? cause.error.cause : cause),
    )
  }
}

/** A SQLite database in a file, or in memory for `':memory:'`. It needs `sqlite3` or `better-sqlite3`. */
export const sqlite = (filename: string, options: SqliteOptions = {}): Source => {
  const inMemory = filename === ':memory:' || filename === ''
  const readers = Math.min(MOST_READERS, (options.pool?.max ?? Infinity) - 1)
  const endpoint = { name: filename, open: () => connect(filename, options) }
  return {
    dialect: sqliteDialect,
    options,
    // One connection queues the writers, and a database in memory lives only as long as its connection.
    primaries: [{ ...endpoint, inMemory, pool: { min: 1, max: 1, ...(inMemory && { maxUses: Infinity }) } }],
    replicas: [],
    beside: inMemory || readers < 1 ? undefined : { ...endpoint, pool: { min: 0, max: readers } },
  }
}
