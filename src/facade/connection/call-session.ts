import { searchPathSql } from '../../compile/commands.js'
import type { PlanCache } from '../../compile/plan-cache.js'
import type { Statement } from '../../compile/render.js'
import type { Connection } from '../../effects/driver.js'
import { PoolSession } from '../../effects/runtime/pool.js'
import type { AfterCommit, BeginOptions, Intent, Reading, Runner, Transaction } from '../../effects/session.js'
import { Session } from '../../effects/session.js'
import type { Settings } from '../../effects/settings.js'
import type { Soon } from '../../effects/soon.js'
import { hasHook, runHooks } from '../hooks/hooks.js'
import type { Call } from './call.js'

export const NO_SETTINGS: Settings = Object.freeze({})

/** The session that one call of the facade works in. It finds the session behind it only when it has work. */
export class CallSession extends Session {
  constructor(
    private readonly behind: (intent: Intent) => Soon<Session>,
    private readonly call: Call,
    readonly inTransaction: boolean,
    plans: PlanCache,
    settings: Settings,
  ) {
    super(plans, settings)
  }

  protected under(settings: Settings): Session {
    return new CallSession(this.behind, this.call, this.inTransaction, this.plans, settings)
  }

  private around(session: Session): Session {
    return new CallSession(() => session, this.call, session.inTransaction, this.plans, this.settings)
  }

  private settled(session: Session): Session {
    return this.settings === NO_SETTINGS ? session : session.with(this.settings)
  }

  private async setPath(runner: Runner): Promise<void> {
    const { options, sequelize } = this.call
    const sql = searchPathSql(options.searchPath ?? sequelize.options.searchPath ?? 'DEFAULT')
    await runner.run({ sql, parameters: [] }, false)
  }

  async use<A>(intent: Intent, work: (runner: Runner) => Soon<A>): Promise<A> {
    const { call } = this
    const { sequelize, options } = call
    const found = this.behind(intent)
    const session = this.settled(found instanceof Promise ? await found : found)
    const setsPath = this.dialect.name === 'postgres' && sequelize.options.dialectOptions?.['prependSearchPath']
    const borrows = session instanceof PoolSession
    if (borrows && hasHook(sequelize, 'beforePoolAcquire')) await runHooks(sequelize, 'beforePoolAcquire', options)
    const announces = borrows && hasHook(sequelize, 'afterPoolAcquire')
    return await session.use(intent, async (plain) => {
      if (announces) await runHooks(sequelize, 'afterPoolAcquire', (plain as Partial<Connection>).native, options)
      const runner: Runner = { run: (statement, prepare) => call.run(plain, statement, prepare) }
      if (setsPath) await this.setPath(plain)
      return await work(runner)
    })
  }

  async begin(options: BeginOptions): Promise<Transaction> {
    const transaction = await this.settled(await this.behind('write')).begin(options)
    return {
      session: this.around(transaction.session),
      commit: () => transaction.commit(),
      rollback: () => transaction.rollback(),
      lastError: () => transaction.lastError(),
    }
  }

  async pinned<A>(work: (session: Session) => Promise<A>): Promise<A> {
    return await this.settled(await this.behind('write')).pinned((session) => work(this.around(session)))
  }

  async openReading(intent: Intent, statement: Statement, batchSize: number): Promise<Reading> {
    return this.settled(await this.behind(intent)).openReading(intent, statement, batchSize)
  }

  async afterCommit(action: AfterCommit): Promise<void> {
    return (await this.behind('write')).afterCommit((session) => action(this.around(session)))
  }
}
