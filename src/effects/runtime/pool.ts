/** The session of a whole database, which borrows a connection for each piece of work. */
import { PlanCache } from '../../compile/plan-cache.js'
import type { Statement } from '../../compile/render.js'
import type { RawResult } from '../../compile/result.js'
import { invalid, kindOf } from '../../model/failure.js'
import type { AfterCommit, BeginOptions, Intent, Reading, Runner, Transaction } from '../session.js'
import { Session } from '../session.js'
import { mergeSettings, OPTION_NAMES, type Settings } from '../settings.js'
import { andThen, onOutcome, type Soon } from '../soon.js'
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

  use<A>(intent: Intent, work: (runner: Runner) => Soon<A>, attempt = 1): Soon<A> {
    return andThen(this.cluster.acquire(intent, this.settings), (lease) =>
      onOutcome(
        () => work(runnerOn(lease, this.settings)),
        (value) => (lease.pool.release(lease), value),
        (thrown) => {
          const repeats = intent === 'read' && this.mayRepeat(thrown, attempt, lease.uses > 0)
          lease.pool.release(lease)
          if (!repeats) throw thrown
          return this.use(intent, work, attempt + 1)
        },
      ),
    )
  }

  override write<A>(statement: Statement, prepare: boolean, read: (result: RawResult) => A): Soon<A> {
    return andThen(this.cluster.acquire('write', this.settings), (lease) =>
      onOutcome(
        () => runnerOn(lease, this.settings).run(statement, prepare),
        (result) => (lease.pool.release(lease), read(result)),
        (thrown) => {
          lease.pool.release(lease)
          throw thrown
        },
      ),
    )
  }

  begin(options: BeginOptions, attempt = 1): Soon<Transaction> {
    const route = options.readOnly === true || options.locking === 'deferred' ? 'beside' : 'write'
    const settings = route === 'write' ? this.settings : { ...this.settings, primary: true }
    return andThen(this.cluster.acquire(route, settings), (lease) =>
      beginOn(lease, this, options, (thrown) => {
        if (!this.mayRepeat(thrown, attempt, lease.uses > 0)) throw thrown
        return this.begin(options, attempt + 1)
      }),
    )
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
