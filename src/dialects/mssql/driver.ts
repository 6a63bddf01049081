/** Transactions go through the protocol's own requests: inside sp_executesql, BEGIN TRANSACTION is an error. */
import type * as Tedious from 'tedious'
import type { Statement } from '../../compile/render.js'
import type { RawResult, RawRow } from '../../compile/result.js'
import type { Connection, Cursor, Isolation, TransactionOptions } from '../../effects/driver.js'
import { serverError } from '../../model/errors.js'
import { beyondLimit, fail, Failure, unsupported } from '../../model/failure.js'
import { cursorOver } from './cursor.js'
import { mssqlDialect } from './dialect.js'
import { classify } from './errors.js'
import { type Library, send } from './request.js'

const LEVELS = {
  'read uncommitted': 'READ_UNCOMMITTED',
  'read committed': 'READ_COMMITTED',
  'repeatable read': 'REPEATABLE_READ',
  serializable: 'SERIALIZABLE',
} as const satisfies Record<Isolation, string>

/** The server ignores the rest of a longer name, so two savepoints could become one. */
const LONGEST_SAVEPOINT = 32

export class MssqlConnection implements Connection {
  readonly dialect = mssqlDialect
  alive = true
  /** Statements that undo what the open transaction set, as that would otherwise outlast it. */
  private restoring: ReadonlyArray<Statement> = []

  constructor(
    readonly native: Tedious.Connection,
    private readonly library: Library,
  ) {
    native.on('error', () => (this.alive = false))
    native.on('end', () => (this.alive = false))
  }

  private failureOf(cause: Error, parameters: ReadonlyArray<unknown>): Failure {
    const error = classify(cause, parameters)
    if (error._tag === 'ConnectionError') this.destroy()
    return new Failure(error)
  }

  run(statement: Statement, prepare: boolean): Promise<RawResult> {
    return new Promise((resolve, reject) => {
      let rows: Array<RawRow> = []
      let columns: RawResult['columns'] = () => []
      send(this.library, this.native, statement, prepare, {
        columns: (given) => ([rows, columns] = [[], given]),
        row: (row) => rows.push(row),
        end: (cause, affected) =>
          cause ? reject(this.failureOf(cause, statement.parameters)) : resolve({ rows, affected, columns }),
      })
    })
  }

  cursor(statement: Statement, batchSize: number): Cursor {
    return cursorOver(
      (listener) => send(this.library, this.native, statement, true, listener),
      (cause) => this.failureOf(cause, statement.parameters),
      batchSize,
    )
  }

  private manage(act: (done: (cause: Error | null | undefined) => void) => void): Promise<void> {
    return new Promise((resolve, reject) => act((cause) => (cause ? reject(this.failureOf(cause, [])) : resolve())))
  }

  private levelOf(isolation: Isolation | undefined): number {
    const { ISOLATION_LEVEL } = this.library
    const usual = this.native.config.options.connectionIsolationLevel
    return isolation === undefined ? usual : (ISOLATION_LEVEL[LEVELS[isolation]] ?? usual)
  }

  async begin(options: TransactionOptions): Promise<void> {
    const { isolation, readOnly, constraints = 'immediate', settings = {}, locking } = options
    if (readOnly === true) unsupported('read-only transactions', this.dialect)
    if (constraints !== 'immediate') unsupported('deferred constraints', this.dialect)
    if (locking !== undefined) unsupported('the locking option of a transaction', this.dialect)
    const [level, usual] = [this.levelOf(isolation), this.levelOf(undefined)]
    const setting = (...parameters: ReadonlyArray<unknown>): Statement => ({
      sql: 'EXEC sp_set_session_context @p1, @p2',
      parameters,
    })
    const resetLevel = `SET TRANSACTION ISOLATION LEVEL ${this.native.getIsolationLevelText(usual).toUpperCase()}`
    this.restoring = [
      ...(level === usual ? [] : [{ sql: resetLevel, parameters: [] }]),
      ...Object.keys(settings).map((name) => setting(name, null)),
    ]
    try {
      for (const [name, value] of Object.entries(settings)) await this.run(setting(name, value), false)
      await this.manage((done) => this.native.beginTransaction(done, '', level))
    } catch (thrown) {
      await this.restore()
      throw thrown
    }
  }

  /** The transaction's outcome stands whatever happens here, and a connection that cannot be restored is not reused. */
  private async restore(): Promise<void> {
    const statements = this.restoring
    this.restoring = []
    for (const statement of statements) await this.run(statement, false).catch(() => this.destroy())
  }

  async commit(): Promise<void> {
    try {
      if (!this.native.inTransaction) {
        fail(
          serverError(
            'TransactionAborted',
            'SQL Server rolled the transaction back, because a statement in it had failed',
          ),
        )
      }
      await this.manage((done) => this.native.commitTransaction(done))
    } finally {
      await this.restore()
    }
  }

  async rollback(): Promise<void> {
    try {
      if (this.native.inTransaction) await this.manage((done) => this.native.rollbackTransaction(done))
    } finally {
      await this.restore()
    }
  }

  async savepoint(name: string): Promise<void> {
    if (name.length > LONGEST_SAVEPOINT) beyondLimit(`A savepoint's name has at most ${LONGEST_SAVEPOINT} characters`)
    await this.manage((done) => this.native.saveTransaction(done, name))
  }

  /** A savepoint lasts until its transaction ends. */
  releaseSavepoint(): Promise<void> {
    return Promise.resolve()
  }

  rollbackTo(name: string): Promise<void> {
    return this.manage((done) => this.native.rollbackTransaction(done, name))
  }

  stillInTransaction(): Promise<boolean> {
    return Promise.resolve(this.alive && this.native.inTransaction)
  }

  cancel(): Promise<void> {
    this.native.cancel()
    return Promise.resolve()
  }

  /** tedious fails the request in progress from inside `close`, and that failure leads back here. */
  destroy(): void {
    if (!this.alive) return
    this.alive = false
    this.native.close()
  }

  close(): Promise<void> {
    if (!this.alive) return Promise.resolve()
    const ended = new Promise<void>((resolve) => this.native.once('end', resolve))
    this.destroy()
    return ended
  }
}
