import type { Socket } from 'node:net'
import type * as Mysql from 'mysql2'
import type { Dialect } from '../../compile/dialect.js'
import type { Statement } from '../../compile/render.js'
import type { RawResult, RawRow } from '../../compile/result.js'
import type { Connection, Cursor, TransactionOptions } from '../../effects/driver.js'
import { Failure, unsupported } from '../../model/failure.js'
import { columnsOf, cursorOn } from './cursor.js'
import { mysqlDialect } from './dialect.js'
import { classify } from './errors.js'

const IN_TRANSACTION = 1
const TOO_MANY_STATEMENTS = 1461
const NO_SUCH_SAVEPOINT = 1305

const COMMITS_IMPLICITLY =
  /^(?:\s|\/\*(?:(?!\*\/)[^])*\*\/|(?:--|#).*\n)*(?:(?:CREATE|DROP)(?!\s+(?:OR\s+REPLACE\s+)?TEMPORARY)|ALTER|RENAME|TRUNCATE|GRANT|REVOKE|LOCK|FLUSH|OPTIMIZE|REPAIR|(?:ANALYZE|CHECK)\s+TABLE)\b/i

const errnoOf = (thrown: unknown): unknown =>
  thrown instanceof Failure ? (thrown.error.cause as { readonly errno?: number } | undefined)?.errno : undefined

type Fields = ReadonlyArray<Mysql.FieldPacket>

/** A procedure or a script answers with a list of results. The first that has rows stands for them, or else the last. */
const resultOf = (answer: unknown, fields: Fields | ReadonlyArray<Fields | undefined> | undefined): RawResult => {
  if (!Array.isArray(answer)) {
    const { affectedRows, insertId } = answer as Mysql.ResultSetHeader
    return { rows: [], affected: affectedRows, insertId, columns: columnsOf(undefined) }
  }
  if (fields?.[0] !== undefined && !Array.isArray(fields[0])) {
    return { rows: answer as ReadonlyArray<RawRow>, affected: answer.length, columns: columnsOf(fields as Fields) }
  }
  const chosen = answer.findIndex((each) => Array.isArray(each))
  return resultOf(answer.at(chosen), fields?.at(chosen) as Fields | undefined)
}

export class MysqlConnection implements Connection {
  dialect: Dialect = mysqlDialect
  alive = true
  /** Fails the call in progress. The driver does not tell a stream, or any call after `destroy`, of a lost socket. */
  onLost: ((cause: Error) => void) | undefined
  private transaction: TransactionOptions | undefined
  private status = 0

  constructor(
    readonly native: Mysql.Connection,
    private readonly another: () => MysqlConnection,
  ) {
    native.on('error', (cause: Error) => this.lose(cause))
    native.on('end', () => this.lose(new Error('The server closed the connection')))
  }

  private lose(cause: Error): void {
    this.alive = false
    this.onLost?.(Object.assign(cause, { fatal: true }))
  }

  failureOf(cause: Error, parameters: ReadonlyArray<unknown>): Failure {
    const error = classify(cause, parameters)
    if (error._tag === 'ConnectionError') this.alive = false
    return new Failure(error)
  }

  private send(
    sql: string,
    parameters: ReadonlyArray<unknown>,
    prepare: boolean,
    mayRepeat: boolean,
  ): Promise<RawResult> {
    return new Promise((resolve, reject) => {
      const done = (cause: Error | null, answer?: unknown, fields?: ReadonlyArray<Mysql.FieldPacket>): void => {
        this.onLost = undefined
        if (!prepare && parameters.length > 0 && this.alive) this.native.unprepare(sql)
        if (cause) {
          const failure = this.failureOf(cause, parameters)
          return mayRepeat && this.recovers(sql, failure)
            ? resolve(this.send(sql, parameters, prepare, false))
            : reject(failure)
        }
        this.status = (answer as Partial<Mysql.ResultSetHeader>).serverStatus ?? this.status
        resolve(resultOf(answer, fields))
      }
      if (!this.alive) return done(Object.assign(new Error('The connection is closed'), { fatal: true }))
      this.onLost = done
      if (prepare || parameters.length > 0) this.native.execute(sql, parameters as Array<string>, done)
      else this.native.query(sql, done)
    })
  }

  /** Neither failure has run the statement or harmed the transaction, so it can be prepared afresh. */
  private recovers(sql: string, failure: Failure): boolean {
    if (failure.error._tag === 'StaleStatement') this.native.unprepare(sql)
    else if (errnoOf(failure) !== TOO_MANY_STATEMENTS) return false
    // Clearing the driver's cache closes this connection's share of the server's statements.
    else (this.native as { readonly _statements?: { readonly clear: () => void } })._statements?.clear()
    return true
  }

  run({ sql, parameters }: Statement, prepare: boolean): Promise<RawResult> {
    return this.transaction !== undefined && COMMITS_IMPLICITLY.test(sql)
      ? this.runCommitting(sql, parameters, this.transaction)
      : this.send(sql, parameters, prepare, true)
  }

  /** The statement commits even when it fails. What follows it is a transaction again. */
  private async runCommitting(
    sql: string,
    parameters: ReadonlyArray<unknown>,
    options: TransactionOptions,
  ): Promise<RawResult> {
    if (options.implicitCommit !== true) {
      unsupported(
        'this statement in a transaction, which it would commit; set implicitCommit to allow that',
        this.dialect,
      )
    }
    try {
      return await this.send(sql, parameters, false, false)
    } finally {
      if (this.alive && !(await this.stillInTransaction())) await this.begin(options)
    }
  }

  command(sql: string): Promise<RawResult> {
    return this.send(sql, [], false, false)
  }

  cursor(statement: Statement, batchSize: number): Cursor {
    return cursorOn(this, statement, batchSize)
  }

  async begin(options: TransactionOptions): Promise<void> {
    const { isolation, readOnly, constraints = 'immediate', settings = {}, locking } = options
    if (constraints !== 'immediate') unsupported('deferred constraints', this.dialect)
    if (Object.keys(settings).length > 0) unsupported('settings that last for one transaction', this.dialect)
    if (locking !== undefined) unsupported('the locking option of a transaction', this.dialect)
    if (isolation !== undefined) await this.command(`SET TRANSACTION ISOLATION LEVEL ${isolation.toUpperCase()}`)
    await this.command(`START TRANSACTION${readOnly === true ? ' READ ONLY' : ''}`)
    this.transaction = options
  }

  async commit(): Promise<void> {
    this.transaction = undefined
    await this.command('COMMIT')
  }

  async rollback(): Promise<void> {
    this.transaction = undefined
    await this.command('ROLLBACK')
  }

  async savepoint(name: string): Promise<void> {
    await this.command(`SAVEPOINT ${name}`)
  }

  async releaseSavepoint(name: string): Promise<void> {
    await this.command(`RELEASE SAVEPOINT ${name}`).catch((thrown: unknown) => {
      if (this.transaction?.implicitCommit !== true || errnoOf(thrown) !== NO_SUCH_SAVEPOINT) throw thrown
    })
  }

  async rollbackTo(name: string): Promise<void> {
    await this.command(`ROLLBACK TO SAVEPOINT ${name}`)
    await this.releaseSavepoint(name)
  }

  async stillInTransaction(): Promise<boolean> {
    await this.command('DO 0')
    return (this.status & IN_TRANSACTION) !== 0
  }

  async cancel(): Promise<void> {
    const other = this.another()
    await other.command(`KILL QUERY ${this.native.threadId}`).finally(() => other.close())
  }

  destroy(): void {
    this.lose(new Error('The connection was cut'))
    this.native.destroy()
    // The driver only half-closes the socket, which stays open while the server is silent.
    ;(this.native as { readonly stream?: Socket }).stream?.destroy()
  }

  close(): Promise<void> {
    const wasAlive = this.alive
    this.alive = false
    return new Promise((done) => (wasAlive ? this.native.end(() => done()) : done(this.destroy())))
  }
}
