/** Every host of a source, and the choice between them. */
import { invalid } from '../../model/failure.js'
import { checkNames, checkNumber, CONNECT_TIMEOUT_MS, type Settings } from '../settings.js'
import type { Soon } from '../soon.js'
import type { Endpoint, PoolOptions, Source } from '../source.js'
import { checkSignal } from './alarm.js'
import { type Lease, Pool, type PoolLimits } from './connections.js'
import { Hosts, isConnectionFailure } from './hosts.js'
import { supplierOf } from './supplier.js'

const DEFAULTS: PoolLimits = {
  min: 0,
  max: 10,
  idleTimeoutMs: 30_000,
  acquireTimeoutMs: 30_000,
  connectTimeoutMs: CONNECT_TIMEOUT_MS,
  closeTimeoutMs: 30_000,
  retryHostMs: 5000,
  maxUses: Infinity,
}

const poolLimits = (given: PoolOptions = {}, required: PoolOptions = {}): PoolLimits => {
  checkNames('the pool', given, Object.keys(DEFAULTS))
  const chosen = Object.entries(given).filter(([, value]) => value !== undefined)
  for (const [name, value] of chosen) checkNumber(`pool.${name}`, value, name === 'min' ? 0 : 1)
  const limits = { ...DEFAULTS, ...(Object.fromEntries(chosen) as Partial<PoolLimits>) }
  if (limits.min > limits.max) invalid(`pool.min (${limits.min}) cannot be more than pool.max (${limits.max})`)
  return { ...limits, ...(required as Partial<PoolLimits>) }
}

/** The state of one host's pool. */
export interface PoolFigures {
  readonly host: string
  readonly role: 'primary' | 'replica' | 'reader'
  readonly up: boolean
  readonly max: number
  readonly inUse: number
  readonly idle: number
  readonly waiting: number
}

/** `beside` is for work that stays long and must not keep a single writer from others. */
export type Route = 'write' | 'read' | 'beside'

export class Cluster {
  private readonly primaries: Hosts
  private readonly replicas: Hosts
  private readonly readers: Hosts
  private closing: Promise<unknown> | undefined
  readonly inMemory: boolean
  /** The most connections that can be open. */
  readonly capacity: number

  constructor(source: Source, settings: Settings) {
    const poolOf = (endpoint: Endpoint): Pool =>
      new Pool(endpoint.name, poolLimits(source.options.pool, endpoint.pool), supplierOf(endpoint, source, settings))
    if (source.primaries.length === 0) invalid('A source needs at least one writable host')
    this.primaries = new Hosts(source.primaries.map(poolOf), settings)
    this.replicas = new Hosts(source.replicas.map(poolOf), settings)
    this.readers = new Hosts(source.beside === undefined ? [] : [poolOf(source.beside)], settings)
    this.inMemory = source.primaries.some(({ inMemory }) => inMemory === true)
    this.capacity = this.figures().reduce((total, { max }) => total + max, 0)
  }

  /** A connection, without a promise when one is idle. */
  acquire(route: Route, settings: Settings): Soon<Lease> {
    checkSignal(settings)
    const replica = route === 'write' || settings.primary === true ? undefined : this.replicas.next()
    if (replica === undefined) return this.fromPrimary(route, settings)
    return (
      replica.take() ??
      this.replicas.acquire(replica, settings, false).catch((thrown: unknown) => {
        if (isConnectionFailure(thrown)) return this.fromPrimary(route, settings)
        throw thrown
      })
    )
  }

  private fromPrimary(route: Route, settings: Settings): Soon<Lease> {
    const reader = route === 'write' ? undefined : this.readers.pools[0]
    if (reader !== undefined && route === 'beside') return reader.acquire(settings)
    const primary = this.primaries.next() ?? (this.primaries.pools[0] as Pool)
    return primary.take() ?? reader?.acquire(settings) ?? this.primaries.acquire(primary, settings, true)
  }

  figures(): ReadonlyArray<PoolFigures> {
    const of = (hosts: Hosts, role: PoolFigures['role']): ReadonlyArray<PoolFigures> =>
      hosts.pools.map((pool) => ({ host: pool.name, role, up: hosts.isUp(pool), ...pool.figures }))
    return [...of(this.primaries, 'primary'), ...of(this.replicas, 'replica'), ...of(this.readers, 'reader')]
  }

  async close(): Promise<void> {
    const pools = [this.primaries, this.replicas, this.readers].flatMap((hosts) => hosts.pools)
    await (this.closing ??= Promise.all(pools.map((pool) => pool.close())))
  }
}
