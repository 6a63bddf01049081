import { createConnection } from 'node:net'
import type * as Pg from 'pg'
import type { Statement } from '../../compile/render.js'
import type { Connection, ConstraintTiming, Cursor, TransactionOptions } from '../../effects/driver.js'
import { type DbError, serverError } from '../../model/errors.js'
import { fail, unsupported } from '../../model/failure.js'
import type { SqlType } from '../../model/sql-type.js'
import { postgresDialect } from './dialect.js'
import { classify, mayBeStale } from './errors.js'
import { isScalar, Rerun, type Result } from './rerun.js'
import { type Prepared, type SchemaClock, Statements } from './statements.js'
import { isLocalOid, LOCAL_TYPES_SQL, localTypesOf, typeOfOid } from './oids.js'

/** The key that the server gave for cancelling this connection's statements. */
export type Client = Pg.Client & { readonly processID: number; readonly secretKey: number }

/** The server holds these to the columns that they first had. */
const ROW_COMMANDS: ReadonlyArray<string> = ['SELECT', 'INSERT', 'UPDATE', 'DELETE']

const CANCEL_REQUEST = 80877102
const CANCEL_TIMEOUT_MS = 5000

const changesSchema = (answer: Pg.QueryArrayResult | ReadonlyArray<Pg.QueryArrayResult>): boolean =>
  'rows' in answer
    ? answer.rowCount === null && /^(ALTER|DROP|DO|DISCARD|DEALLOCATE)/.test(answer.command)
    : answer.some(changesSchema)

const constraintsSql = ({ constraints }: TransactionOptions): ReadonlyArray<string> => {
  if (typeof constraints === 'string') return [`SET CONSTRAINTS ALL ${constraints.toUpperCase()}`]
  return (['deferred', 'immediate'] satisfies Array<ConstraintTiming>).flatMap((timing) => {
    const names = constraints?.[timing]?.map((name) => postgresDialect.quote(name)) ?? []
    return names.length === 0 ? [] : [`SET CONSTRAINTS ${names.join(', ')} ${timing.toUpperCase()}`]
  })
}

export class PostgresConnection implements Connection {
  readonly dialect = postgresDialect
  readonly statements: Statements
  alive = true
  private inTransaction = false
  private changedSchema = false
  private cursors = 0
  private readonly localTypes = new Map<number, SqlType>()

  constructor(
    readonly native: Client,
    clock: SchemaClock,
  ) {
    this.statements = new Statements(native, clock)
    native.on('error', () => (this.alive = false))
    native.on('end', () => (this.alive = false))
  }

  /** Text alone takes pg less work than a query with settings, which only rows need. */
  run(statement: Statement, prepare: boolean, readsRows = true): Promise<Result> {
    const { sql, parameters } = statement
    const prepared = prepare ? this.statements.for(sql) : undefined
    return new Promise((resolve) => {
      const failed = (cause: Error): void => resolve(this.recover(statement, prepared, cause))
      if (prepared?.description !== undefined && parameters.every(isScalar)) {
        const done: Rerun['callback'] = (cause, result) => (cause ? failed(cause) : resolve(result as Result))
        return void this.native.query(new Rerun(prepared.name, sql, parameters, done, prepared.description))
      }
      const config = readsRows ? { text: sql, values: parameters, rowMode: 'array', name: prepared?.name } : sql
      this.native.query(config as Pg.QueryArrayConfig, (cause: Error | null, answer: Pg.QueryArrayResult) => {
        if (cause) return failed(cause)
        if (changesSchema(answer)) this.noteSchemaChange()
        resolve(this.resultOf(Array.isArray(answer) ? (answer.at(-1) as typeof answer) : answer, prepared))
      })
    })
  }

  /** Outside a transaction, a statement that had gone stale is run once more, unprepared. */
  private async recover(statement: Statement, prepared: Prepared | undefined, cause: Error): Promise<Result> {
    const error = classify(cause, statement.parameters)
    if (error._tag === 'ConnectionError') this.alive = false
    const isStale = error._tag === 'StaleStatement' || (prepared?.hasRun === true && mayBeStale(cause))
    if (prepared === undefined || error._tag === 'ConnectionError' || !isStale) return fail(error)
    const stale = this.noteStale(statement.sql, error)
    return this.inTransaction ? fail(stale) : this.run(statement, false)
  }

  /** The first result with a type of this database's own, such as an enum, looks those types up. */
  private resultOf(answer: Pg.QueryArrayResult, prepared: Prepared | undefined): Result | Promise<Result> {
    const { rows, rowCount, fields, command } = answer
    const { localTypes } = this
    const columns: Result['columns'] = () =>
      fields.map(({ name, dataTypeID }) => ({ name, type: typeOfOid(dataTypeID, localTypes) }))
    const result = { rows, affected: rowCount ?? 0, command, columns }
    if (prepared !== undefined) prepared.hasRun = true
    if (!fields.some(({ dataTypeID }) => isLocalOid(dataTypeID) && !localTypes.has(dataTypeID))) {
      if (prepared !== undefined && ROW_COMMANDS.includes(command)) prepared.description = { command, columns }
      return result
    }
    return this.command(LOCAL_TYPES_SQL).then((found) => {
      for (const { dataTypeID } of fields) localTypes.set(dataTypeID, typeOfOid(dataTypeID))
      for (const [oid, type] of localTypesOf(found.rows)) localTypes.set(oid, type)
      return result
    })
  }

  private noteSchemaChange(): void {
    this.statements.clock.changes += 1
    this.changedSchema = this.inTransaction
  }

  /** One stale statement is a sign of others. A name that is taken is a sign of a pooler. */
  private noteStale(sql: string, error: DbError): DbError {
    const { code } = error.cause as { readonly code?: string }
    this.statements.forget(sql)
    // A bad value is far more often the value's fault than that of a parameter whose column has changed type.
    if (code?.startsWith('22') === true) return error
    if (code === '42P05') this.statements.enabled = false
    this.statements.clock.changes += 1
    return serverError('StaleStatement', `A prepared statement is out of date: ${error.message}`, error.cause)
  }

  command(sql: string, ...parameters: ReadonlyArray<unknown>): Promise<Result> {
    return this.run({ sql, parameters }, false)
  }

  private control(sql: string): Promise<Result> {
    return this.run({ sql, parameters: [] }, false, false)
  }

  /** A cursor in SQL, unlike a suspended portal, leaves the connection free between batches. */
  cursor({ sql, parameters }: Statement, batchSize: number): Cursor {
    const name = `sequent_cursor_${++this.cursors}`
    let state: 'new' | 'borrows a transaction' | 'owns a transaction' = 'new'
    return {
      allows: 'anything',
      read: async () => {
        if (state === 'new') {
          state = this.inTransaction ? 'borrows a transaction' : 'owns a transaction'
          if (state === 'owns a transaction') await this.begin({})
          await this.command(`DECLARE ${name} NO SCROLL CURSOR FOR ${sql}`, ...parameters)
        }
        return this.command(`FETCH ${batchSize} FROM ${name}`)
      },
      close: async () => {
        if (state === 'owns a transaction') await this.end('COMMIT').catch(() => this.destroy())
        // It fails only in a transaction that has failed, whose end closes the cursor.
        else if (state !== 'new') await this.command(`CLOSE ${name}`).catch(() => undefined)
      },
    }
  }

  async begin(options: TransactionOptions): Promise<void> {
    const { isolation, readOnly, settings = {}, locking } = options
    if (locking !== undefined) unsupported('the locking option of a transaction', this.dialect)
    const level = isolation === undefined ? '' : ` ISOLATION LEVEL ${isolation.toUpperCase()}`
    this.inTransaction = true
    await this.control([`BEGIN${level}${readOnly === true ? ' READ ONLY' : ''}`, ...constraintsSql(options)].join('; '))
    const pairs = Object.entries(settings)
    if (pairs.length === 0) return
    const calls = pairs.map((_, index) => `set_config($${2 * index + 1}, $${2 * index + 2}, true)`)
    await this.command(`SELECT ${calls.join(', ')}`, ...pairs.flat())
  }

  private async end(verb: 'COMMIT' | 'ROLLBACK'): Promise<Result> {
    this.inTransaction = false
    try {
      return await this.control(verb)
    } finally {
      if (this.changedSchema) this.noteSchemaChange()
    }
  }

  async commit(): Promise<void> {
    if ((await this.end('COMMIT')).command !== 'ROLLBACK') return
    fail(
      serverError('TransactionAborted', 'PostgreSQL rolled the transaction back, because a statement in it had failed'),
    )
  }

  async rollback(): Promise<void> {
    if (this.inTransaction) await this.end('ROLLBACK')
  }

  async savepoint(name: string): Promise<void> {
    await this.command(`SAVEPOINT ${name}`)
  }

  async releaseSavepoint(name: string): Promise<void> {
    await this.command(`RELEASE SAVEPOINT ${name}`)
  }

  async rollbackTo(name: string): Promise<void> {
    await this.command(`ROLLBACK TO SAVEPOINT ${name}; RELEASE SAVEPOINT ${name}`)
    if (this.changedSchema) this.noteSchemaChange()
  }

  /** A failed transaction stays open and refuses every statement, until it or a savepoint is rolled back. */
  async stillInTransaction(): Promise<boolean> {
    return true
  }

  /** The protocol's own request needs no login and no free connection slot, and poolers pass it on. */
  cancel(): Promise<void> {
    const { host, port, processID, secretKey } = this.native
    const request = Buffer.alloc(16)
    for (const [index, word] of [16, CANCEL_REQUEST, processID, secretKey].entries())
      request.writeInt32BE(word, index * 4)
    return new Promise((resolve) => {
      const peer = (this.native.connection.stream as { readonly remoteAddress?: string }).remoteAddress
      const socket = host.startsWith('/')
        ? createConnection(`${host}/.s.PGSQL.${port}`)
        : createConnection(port, peer ?? host)
      socket.setTimeout(CANCEL_TIMEOUT_MS, () => socket.destroy())
      socket.on('error', () => undefined).on('close', () => resolve())
      socket.resume().write(request)
    })
  }

  destroy(): void {
    this.alive = false
    this.native.connection.stream.destroy()
  }

  async close(): Promise<void> {
    if (!this.alive) return this.destroy()
    this.alive = false
    await this.native.end()
  }
}
