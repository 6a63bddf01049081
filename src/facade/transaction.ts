import { randomUUID } from 'node:crypto'
import type { Isolation } from '../effects/driver.js'
import type { BeginOptions, Session, Transaction as CoreTransaction } from '../effects/session.js'
import { promised, type Soon } from '../effects/soon.js'
import { Call } from './connection/call.js'
import { translated } from './connection/translate-error.js'
import { type Deferrable, timingOf } from './deferrable.js'
import type { StatementOptions } from './options.js'
import type { Sequelize } from './sequelize.js'

const TYPES = { DEFERRED: 'DEFERRED', IMMEDIATE: 'IMMEDIATE', EXCLUSIVE: 'EXCLUSIVE' } as const

const ISOLATION_LEVELS = {
  READ_UNCOMMITTED: 'READ UNCOMMITTED',
  READ_COMMITTED: 'READ COMMITTED',
  REPEATABLE_READ: 'REPEATABLE READ',
  SERIALIZABLE: 'SERIALIZABLE',
} as const

const LOCK = { UPDATE: 'UPDATE', SHARE: 'SHARE', KEY_SHARE: 'KEY SHARE', NO_KEY_UPDATE: 'NO KEY UPDATE' } as const

export interface TransactionOptions extends StatementOptions {
  type?: keyof typeof TYPES | undefined
  isolationLevel?: (typeof ISOLATION_LEVELS)[keyof typeof ISOLATION_LEVELS] | null | undefined
  deferrable?: Deferrable | undefined
  /** Runs on a replica. */
  readOnly?: boolean | undefined
  autocommit?: boolean | undefined
}

const beginOptionsOf = (options: TransactionOptions, dialect: string): BeginOptions => {
  const timing = timingOf(options.deferrable)
  const when = timing?.key === 'SET_DEFERRED' ? 'deferred' : 'immediate'
  const isSqlite = dialect === 'sqlite'
  return {
    isolation: isSqlite ? undefined : (options.isolationLevel?.toLowerCase() as Isolation | undefined),
    constraints: timing === undefined ? undefined : timing.constraints?.length ? { [when]: timing.constraints } : when,
    readOnly: isSqlite ? options.readOnly : undefined,
    locking: isSqlite && options.type === 'EXCLUSIVE' ? 'exclusive' : undefined,
    implicitCommit: true,
  }
}

/** A transaction, or a savepoint when it was started with the option `transaction`. */
export class Transaction {
  static readonly TYPES = TYPES
  static readonly ISOLATION_LEVELS = ISOLATION_LEVELS
  static readonly LOCK = LOCK

  readonly id: string
  readonly options: TransactionOptions
  readonly parent: Transaction | undefined
  finished: 'commit' | 'rollback' | undefined
  private isPrepared = false
  private begun: Promise<CoreTransaction> | undefined
  private readonly afterCommitHooks: Array<(transaction: Transaction) => unknown> = []

  constructor(
    readonly sequelize: Sequelize,
    options: TransactionOptions = {},
  ) {
    const { transactionType, isolationLevel } = sequelize.options
    const { transaction, ...given } = options
    this.options = {
      readOnly: false,
      ...given,
      type: given.type ?? transactionType,
      isolationLevel: given.isolationLevel ?? isolationLevel,
    }
    this.parent = transaction || undefined
    this.id = this.parent?.id ?? randomUUID()
  }

  get LOCK(): typeof LOCK {
    return LOCK
  }

  private logged<A>(sql: string, step: () => Soon<A>): Promise<A> {
    return new Call(this.sequelize, this.options, this.id).logged({ sql, parameters: [] }, step)
  }

  private async begin(): Promise<CoreTransaction> {
    const { parent, options, sequelize } = this
    if (parent !== undefined)
      return this.logged('SAVEPOINT', async () => (await parent.session()).begin({ shared: true }))
    const manager = sequelize.connectionManager
    const pool = await manager.pool[options.readOnly && !options.useMaster ? 'read' : 'write'].acquire()
    const begun = await this.logged('START TRANSACTION', () => pool.begin(beginOptionsOf(options, pool.dialect.name)))
    if (manager.inMemory) manager.occupant = begun.session
    return begun
  }

  /** Starts the transaction. SQLite's deferred kind takes its turn among the writers only at its first statement. */
  async prepareEnvironment(): Promise<void> {
    const { parent, options, sequelize } = this
    if (parent?.finished)
      throw new Error(`${parent.finished} has been called on this transaction(${this.id}), you can no longer use it.`)
    this.isPrepared = true
    const waits = sequelize.getDialect() === 'sqlite' && options.type === 'DEFERRED' && parent === undefined
    try {
      await (waits ? sequelize.connectionManager.pool.write.acquire() : this.session())
    } catch (thrown) {
      this.finished = 'rollback'
      throw translated(thrown)
    }
  }

  /** @internal The core's session for this transaction. */
  async session(): Promise<Session> {
    return (await (this.begun ??= this.begin())).session
  }

  private async finish(ending: 'commit' | 'rollback', done: string): Promise<void> {
    if (this.finished)
      throw new Error(`Transaction cannot be ${done} because it has been finished with state: ${this.finished}`)
    if (!this.isPrepared) throw new Error(`Transaction cannot be ${done} because it never started`)
    this.finished = ending
    const manager = this.sequelize.connectionManager
    try {
      const begun = await (ending === 'commit' ? this.begun : this.begun?.catch(() => undefined))
      if (begun === undefined) return
      if (manager.occupant === begun.session) manager.occupant = undefined
      // It ends whatever the logger does, or its connection would never return to the pool.
      const ended = promised(() => begun[ending]())
      ended.catch(() => undefined)
      if (this.parent === undefined) await this.logged(ending.toUpperCase(), () => ended)
      else await (ending === 'commit' ? ended : this.logged('ROLLBACK TO SAVEPOINT', () => ended))
    } catch (thrown) {
      throw translated(thrown)
    }
  }

  /** Rejects unless the work was kept. A savepoint's after-commit hooks wait for the transaction around it. */
  async commit(): Promise<void> {
    await this.finish('commit', 'committed')
    for (const hook of this.afterCommitHooks) {
      if (this.parent === undefined) await hook.call(this, this)
      else this.parent.afterCommit(() => hook.call(this, this))
    }
  }

  rollback(): Promise<void> {
    return this.finish('rollback', 'rolled back')
  }

  afterCommit(hook: (transaction: Transaction) => unknown): void {
    if (typeof hook !== 'function') throw new Error('"fn" must be a function')
    this.afterCommitHooks.push(hook)
  }
}

// eslint-disable-next-line @typescript-eslint/no-namespace -- Sequelize's users name these types through the class.
export declare namespace Transaction {
  type ISOLATION_LEVELS = NonNullable<TransactionOptions['isolationLevel']>
  type TYPES = keyof typeof TYPES
  type LOCK = (typeof LOCK)[keyof typeof LOCK]
}
