/** Spreads work over hosts that can stand in for each other, and skips those that are down. */
import { Failure } from '../../model/failure.js'
import type { Settings } from '../settings.js'
import { ignore, type Limits } from './alarm.js'
import type { Lease, Pool } from './connections.js'
import { log, loggable } from './observe.js'

export const isConnectionFailure = (thrown: unknown): boolean =>
  thrown instanceof Failure && thrown.error._tag === 'ConnectionError'

export class Hosts {
  private turn = 0
  /** When each host that is down may be tried again. */
  private readonly down = new Map<Pool, number>()

  constructor(
    readonly pools: ReadonlyArray<Pool>,
    private readonly settings: Settings,
  ) {
    for (const pool of pools) pool.watcher = { up: () => this.markUp(pool), down: (why) => this.markDown(pool, why) }
  }

  private markUp(pool: Pool): void {
    if (this.down.delete(pool)) log(this.settings, { _tag: 'HostUp', host: pool.name })
  }

  private markDown(pool: Pool, thrown: unknown): void {
    if (!isConnectionFailure(thrown)) return
    if (this.isUp(pool)) log(this.settings, { _tag: 'HostDown', host: pool.name, error: loggable(thrown) })
    this.down.set(pool, performance.now() + pool.limits.retryHostMs)
  }

  isUp(pool: Pool): boolean {
    return !this.down.has(pool)
  }

  /** The next host that is up, in rotation. */
  next(): Pool | undefined {
    const { pools, down } = this
    for (let tried = 0; tried < pools.length; tried++) {
      const pool = pools[(this.turn = (this.turn + 1) % pools.length)] as Pool
      if (down.size === 0 || !down.has(pool)) return pool
      this.probe(pool)
    }
    return undefined
  }

  /** Tries `first`, then each other host that is up, and `evenDown` the rest. It fails as the last of them did. */
  async acquire(first: Pool, limits: Limits, evenDown: boolean): Promise<Lease> {
    const untried = new Set(this.pools)
    for (let pool = first; ;) {
      try {
        return await pool.acquire(limits)
      } catch (thrown) {
        untried.delete(pool)
        const next = this.next()
        const others = next !== undefined && untried.has(next) ? [next] : [...untried]
        const other = others.find((each) => this.isUp(each)) ?? (evenDown ? others[0] : undefined)
        if (other === undefined || !isConnectionFailure(thrown)) throw thrown
        pool = other
      }
    }
  }

  /** No caller waits for the attempt, which can take as long as the connect timeout. */
  private probe(pool: Pool): void {
    const now = performance.now()
    if (now < (this.down.get(pool) ?? 0)) return
    this.down.set(pool, now + pool.limits.connectTimeoutMs + pool.limits.retryHostMs)
    pool.acquire({}).then((lease) => {
      this.markUp(pool)
      pool.release(lease)
    }, ignore)
  }
}
