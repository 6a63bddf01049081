import type { Statement } from '../../compile/render.js'
import type { RawResult } from '../../compile/result.js'
import type { Connection, Cursor, TransactionOptions } from '../../effects/driver.js'
import { andThen, type Soon } from '../../effects/soon.js'
import { invalid, unsupported } from '../../model/failure.js'
import { sqliteDialect } from './dialect.js'
import { countResult, type Engine, isScript, type Prepared } from './engine.js'
import { failureOf } from './errors.js'

const STATEMENTS_KEPT = 256

const BEGIN = { deferred: 'BEGIN DEFERRED', immediate: 'BEGIN IMMEDIATE', exclusive: 'BEGIN EXCLUSIVE' }

export class SqliteConnection implements Connection {
  readonly dialect = sqliteDialect
  readonly native: unknown
  alive = true
  /** By their text, oldest first. */
  private readonly statements = new Map<string, Prepared>()
  private readonly stepping = new Set<Prepared>()
  private readOnly = false

  constructor(private readonly engine: Engine) {
    this.native = engine.native
  }

  run({ sql, parameters }: Statement, prepare: boolean): Soon<RawResult> {
    try {
      return (
        this.statements.get(sql)?.run(parameters) ??
        this.runNew(sql, parameters, prepare).catch((cause: unknown) => Promise.reject(failureOf(cause, parameters)))
      )
    } catch (cause) {
      throw failureOf(cause, parameters)
    }
  }

  private async runNew(sql: string, parameters: ReadonlyArray<unknown>, prepare: boolean): Promise<RawResult> {
    if (isScript(sql)) {
      if (parameters.length > 0) invalid('SQL with parameters must be a single statement')
      await this.engine.exec(sql)
      return countResult(0)
    }
    const prepared = await this.engine.prepare(sql)
    if (prepare) this.keep(sql, prepared)
    try {
      return await prepared.run(parameters)
    } finally {
      if (!prepare) await prepared.finalize()
    }
  }

  private keep(sql: string, prepared: Prepared): void {
    for (const [text, oldest] of this.statements) {
      if (this.statements.size < STATEMENTS_KEPT) break
      this.statements.delete(text)
      void oldest.finalize()
    }
    this.statements.set(sql, prepared)
  }

  /** A write could change the rows that are still to come, so only reads may run between batches. */
  cursor({ sql, parameters }: Statement, batchSize: number): Cursor {
    let prepared: Prepared | undefined
    let next: ReturnType<Prepared['step']> | undefined
    return {
      allows: 'reads',
      read: async () => {
        try {
          if (prepared === undefined) this.stepping.add((prepared = await this.engine.prepare(sql)))
          return await (next ??= prepared.step(parameters))(batchSize)
        } catch (cause) {
          throw failureOf(cause, parameters)
        }
      },
      close: async () => {
        if (prepared !== undefined && this.stepping.delete(prepared)) await prepared.finalize()
      },
    }
  }

  private async command(sql: string): Promise<void> {
    await this.run({ sql, parameters: [] }, false)
  }

  /** For the statements that every transaction runs. */
  private control(sql: string): Soon<unknown> {
    return this.run({ sql, parameters: [] }, true)
  }

  /** Every transaction is serializable. A deferred one that later writes can fail at once, whatever the busy timeout. */
  begin({ readOnly = false, locking, constraints, settings }: TransactionOptions): Soon<unknown> {
    if (typeof constraints === 'object') unsupported('deferring constraints by name', this.dialect)
    if (settings !== undefined && Object.keys(settings).length > 0) {
      unsupported('settings that last for one transaction', this.dialect)
    }
    const begun = this.control(BEGIN[locking ?? (readOnly ? 'deferred' : 'immediate')])
    if (constraints !== 'deferred' && !readOnly) return begun
    return andThen(begun, async () => {
      if (constraints === 'deferred') await this.command('PRAGMA defer_foreign_keys = ON')
      this.readOnly = readOnly
      if (readOnly) await this.command('PRAGMA query_only = ON')
    })
  }

  private async allowWrites(): Promise<void> {
    await this.command('PRAGMA query_only = OFF')
    this.readOnly = false
  }

  commit(): Soon<unknown> {
    return this.readOnly ? this.allowWrites().then(() => this.control('COMMIT')) : this.control('COMMIT')
  }

  async rollback(): Promise<void> {
    if (this.readOnly) await this.allowWrites()
    if (await this.engine.inTransaction()) await this.control('ROLLBACK')
  }

  savepoint(name: string): Promise<void> {
    return this.command(`SAVEPOINT ${name}`)
  }

  releaseSavepoint(name: string): Promise<void> {
    return this.command(`RELEASE ${name}`)
  }

  rollbackTo(name: string): Promise<void> {
    return this.command(`ROLLBACK TO ${name}; RELEASE ${name}`)
  }

  async stillInTransaction(): Promise<boolean> {
    return this.engine.inTransaction()
  }

  async cancel(): Promise<void> {
    if (this.alive) this.engine.interrupt()
  }

  /** There is no socket to cut. The pool closes a connection that is not alive, which rolls its transaction back. */
  destroy(): void {
    if (this.alive) this.engine.interrupt()
    this.alive = false
  }

  async close(): Promise<void> {
    this.alive = false
    const open = [...this.statements.values(), ...this.stepping]
    this.statements.clear()
    this.stepping.clear()
    await Promise.all(open.map(async (prepared) => prepared.finalize()))
    await this.engine.close()
  }
}
