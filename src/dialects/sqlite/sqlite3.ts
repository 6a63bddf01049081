/** The `sqlite3` package, which runs statements on Node's thread pool. */
import type * as Sqlite3 from 'sqlite3'
import type { RawResult } from '../../compile/result.js'
import { loadDriver } from '../shared/errors.js'
import { bareSql, countResult, type Engine, type EngineOptions, type Prepared, rowsResult } from './engine.js'
import { failureOf } from './errors.js'

const called = (start: (done: (cause: Error | null) => void) => unknown): Promise<void> =>
  new Promise((resolve, reject) => start((cause) => (cause ? reject(cause) : resolve())))

/** The package reports a count only from `run`, and rows only from `all`. */
const countsRows = (sql: string): boolean => {
  const bare = bareSql(sql)
  return /^\s*(WITH\b.*\)\s*)?(INSERT|UPDATE|DELETE|REPLACE)\b(?!\s*\()/is.test(bare) && !/\bRETURNING\b/i.test(bare)
}

const resultOf = (found: ReadonlyArray<object>): RawResult =>
  rowsResult(
    found.map((row) => Object.values(row) as ReadonlyArray<unknown>),
    () => Object.keys(found[0] ?? {}),
  )

const preparedOf = (statement: Sqlite3.Statement, counts: boolean): Prepared => ({
  run: (parameters) =>
    new Promise((resolve, reject) => {
      function done(this: Sqlite3.RunResult, cause: Error | null, found: ReadonlyArray<object>): void {
        // A statement that failed as busy stays active, and would keep its transaction from ending.
        if (cause) statement.reset(() => reject(failureOf(cause, parameters)))
        else resolve(counts ? countResult(this.changes, this.lastID) : resultOf(found))
      }
      try {
        if (counts) statement.run(parameters, done)
        else statement.all(parameters, done)
      } catch (cause) {
        reject(failureOf(cause, parameters))
      }
    }),
  step: (parameters) => {
    let unbound = parameters
    return (count) =>
      new Promise((resolve, reject) => {
        const found: Array<object> = []
        const next = (cause: Error | null, row?: object): unknown => {
          if (cause) return reject(cause)
          return row !== undefined && found.push(row) < count ? statement.get(next) : resolve(resultOf(found))
        }
        if (unbound.length > 0) statement.get(unbound, next)
        else statement.get(next)
        unbound = []
      })
  },
  finalize: () => new Promise((resolve) => statement.finalize(() => resolve())),
})

export const openSqlite3 = async (filename: string, { busyTimeoutMs, driver }: EngineOptions): Promise<Engine> => {
  const library = loadDriver('sqlite3', () => require('sqlite3') as typeof Sqlite3)
  const mode = (driver['mode'] as number | undefined) ?? library.OPEN_READWRITE | library.OPEN_CREATE
  let database!: Sqlite3.Database
  await called((done) => (database = new library.Database(filename, mode | library.OPEN_FULLMUTEX, done)))
  database.configure('busyTimeout', busyTimeoutMs)
  const exec = (sql: string): Promise<void> => called((done) => database.exec(sql, done))
  return {
    native: database,
    exec,
    prepare: async (sql) => {
      let statement!: Sqlite3.Statement
      await called((done) => (statement = database.prepare(sql, done)))
      return preparedOf(statement, countsRows(sql))
    },
    // The package does not say, but only outside a transaction can one begin.
    inTransaction: () =>
      exec('BEGIN; ROLLBACK').then(
        () => false,
        () => true,
      ),
    interrupt: () => database.interrupt(),
    close: () => called((done) => database.close(done)),
  }
}
