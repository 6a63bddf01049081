import type * as Sqlite3 from 'sqlite3'
import type { Statement } from '../../compile/render.js'
import type { RawResult } from '../../compile/result.js'
import type { Connection } from '../../effects/driver.js'
import { UNTYPED } from '../../model/builtin-types.js'
import { Failure } from '../../model/failure.js'
import { loadDriver } from '../shared/errors.js'
import { sqliteDialect } from './dialect.js'
import { classify } from './errors.js'

const STATEMENTS_KEPT = 256
const BUSY_TIMEOUT_MS = 5000

/** sqlite3 reports a count only from `run`, and rows only from `all`. */
const countsRows = (sql: string): boolean =>
  /^\s*(INSERT|UPDATE|DELETE|REPLACE)\b|^WITH .*\) (UPDATE|DELETE) /is.test(sql) && !/ RETURNING /i.test(sql)

interface Prepared {
  readonly statement: Sqlite3.Statement
  readonly counts: boolean
}

const settle =
  <A>(resolve: (value: A) => void, reject: (reason: Failure) => void, value: () => A) =>
  (cause: Error | null): void =>
    cause ? reject(new Failure(classify(cause, []))) : resolve(value())

const execute = ({ statement, counts }: Prepared, parameters: ReadonlyArray<unknown>): Promise<RawResult> =>
  new Promise((resolve, reject) => {
    function done(this: Sqlite3.RunResult, cause: Error | null, found: ReadonlyArray<object> = []): void {
      if (cause) return reject(new Failure(classify(cause, parameters)))
      resolve({
        rows: found.map((row) => Object.values(row) as ReadonlyArray<unknown>),
        affected: counts ? this.changes : found.length,
        insertId: counts ? this.lastID : undefined,
        columns: () => Object.keys(found[0] ?? {}).map((name) => ({ name, type: UNTYPED.sql })),
      })
    }
    if (counts) statement.run(parameters, done)
    else statement.all(parameters, done)
  })

class SqliteConnection implements Connection {
  readonly dialect = sqliteDialect
  alive = true
  /** By their text, oldest first. */
  private readonly statements = new Map<string, Prepared>()

  constructor(private readonly database: Sqlite3.Database) {}

  private prepare(sql: string): Promise<Prepared> {
    return new Promise((resolve, reject) => {
      const statement: Sqlite3.Statement = this.database.prepare(
        sql,
        settle(resolve, reject, () => ({ statement, counts: countsRows(sql) })),
      )
    })
  }

  private keep(sql: string, prepared: Prepared): void {
    for (const [oldest, { statement }] of this.statements) {
      if (this.statements.size < STATEMENTS_KEPT) break
      this.statements.delete(oldest)
      statement.finalize()
    }
    this.statements.set(sql, prepared)
  }

  async run({ sql, parameters }: Statement, prepare: boolean): Promise<RawResult> {
    const known = this.statements.get(sql)
    if (known !== undefined) return execute(known, parameters)
    const prepared = await this.prepare(sql)
    if (prepare) this.keep(sql, prepared)
    return execute(prepared, parameters).finally(() => prepare || prepared.statement.finalize())
  }

  exec(sql: string): Promise<void> {
    return new Promise((resolve, reject) =>
      this.database.exec(
        sql,
        settle(resolve, reject, () => undefined),
      ),
    )
  }

  /** A deferred transaction that later writes can fail at once, whatever the busy timeout. */
  begin(): Promise<void> {
    return this.exec('BEGIN IMMEDIATE')
  }

  commit(): Promise<void> {
    return this.exec('COMMIT')
  }

  rollback(): Promise<void> {
    return this.exec('ROLLBACK')
  }

  async close(): Promise<void> {
    this.alive = false
    await Promise.all(
      [...this.statements.values()].map(({ statement }) => new Promise((done) => statement.finalize(done))),
    )
    await new Promise((done) => this.database.close(done))
  }
}

export const connect = async (filename: string): Promise<Connection> => {
  const { Database } = loadDriver('sqlite3', () => require('sqlite3') as typeof Sqlite3)
  const database = await new Promise<Sqlite3.Database>((resolve, reject) => {
    const opened: Sqlite3.Database = new Database(
      filename,
      settle(resolve, reject, () => opened),
    )
  })
  database.configure('busyTimeout', BUSY_TIMEOUT_MS)
  const connection = new SqliteConnection(database)
  await connection.exec('PRAGMA foreign_keys = ON')
  return connection
}
