/** The session of a whole database, which borrows a connection for each piece of work. */
import { PlanCache } from '../../compile/plan-cache.js'
import type { Statement } from '../../compile/render.js'
import { invalid, kindOf } from '../../model/failure.js'
import type { AfterCommit, BeginOptions, Intent, Reading, Runner, Transaction } from '../session.js'
import { Session } from '../session.js'
import { mergeSettings, OPTION_NAMES, type Settings } from '../settings.js'
import type { Source } from '../source.js'
import { Cluster } from './cluster.js'
import { beginOn, pinnedOn } from './held.js'
import { isConnectionFailure } from './hosts.js'
import { runAfterCommit, runnerOn } from './observe.js'
import { readingInMemory, readingOn } from './reading.js'

export class PoolSession extends Session {
  readonly inTransaction = false

  constructor(
    readonly cluster: Cluster,
    plans: PlanCache,
    settings: Settings,
  ) {
    super(plans, settings)
  }

  protected under(settings: Settings): Session {
    return new PoolSession(this.cluster, this.plans, settings)
  }

  /** Every idle connection may have died unnoticed. Past that, it is the work itself that kills them. */
  private mayRepeat(thrown: unknown, attempt: number, wasUsed: boolean): boolean {
    return isConnectionFailure(thrown) && attempt <= (wasUsed ? this.cluster.capacity : 1)
  }

  async use<A>(intent: Intent, work: (runner: Runner) => Promise<A>): Promise<A> {
    for (let attempt = 1; ; attempt++) {
      const offered = this.cluster.acquire(intent, this.settings)
      const lease = offered instanceof Promise ? await offered : offered
      try {
        return await work(runnerOn(lease, this.settings))
      } catch (thrown) {
        if (intent === 'write' || !this.mayRepeat(thrown, attempt, lease.uses > 0)) throw thrown
      } finally {
        lease.pool.release(lease)
      }
    }
  }

  async begin(options: BeginOptions): Promise<Transaction> {
    const route = options.readOnly === true || options.locking === 'deferred' ? 'beside' : 'write'
    const settings = route === 'write' ? this.settings : { ...this.settings, primary: true }
    for (let attempt = 1; ; attempt++) {
      const lease = await this.cluster.acquire(route, settings)
      try {
        return await beginOn(lease, this, options)
      } catch (thrown) {
        if (!this.mayRepeat(thrown, attempt, lease.uses > 0)) throw thrown
      }
    }
  }

  async pinned<A>(work: (session: Session) => Promise<A>): Promise<A> {
    const lease = await this.cluster.acquire('write', this.settings)
    return pinnedOn(lease, this.plans, this.settings, work).finally(() => lease.pool.release(lease))
  }

  async openReading(intent: Intent, statement: Statement, batchSize: number): Promise<Reading> {
    if (this.cluster.inMemory) return readingInMemory(this, statement, batchSize)
    const lease = await this.cluster.acquire(intent === 'read' ? 'beside' : 'write', this.settings)
    return readingOn(lease, this.settings, statement, batchSize)
  }

  afterCommit(action: AfterCommit): Promise<void> {
    return runAfterCommit(this, action)
  }

  close(): Promise<void> {
    return this.cluster.close()
  }
}

/** Opens one connection at once, to surface a wrong address and to learn which server is there. */
export const openPool = async (source: Source): Promise<PoolSession> => {
  if (!Array.isArray((source as Partial<Source> | undefined)?.primaries)) {
    invalid(`Connecting needs a source such as postgres(url), but got ${kindOf(source)}`)
  }
  const settings = mergeSettings({}, Object.fromEntries(OPTION_NAMES.map((name) => [name, source.options[name]])))
  const cluster = new Cluster(source, settings)
  try {
    const first = await cluster.acquire('write', {})
    first.pool.release(first)
    return new PoolSession(cluster, new PlanCache(first.connection.dialect), settings)
  } catch (thrown) {
    await cluster.close()
    throw thrown
  }
}
