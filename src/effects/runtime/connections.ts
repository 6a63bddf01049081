/** The pool of one host. Lending an idle connection takes no promise and no timer. */
import { type DbError, serverError } from '../../model/errors.js'
import { Failure } from '../../model/failure.js'
import type { Connection } from '../driver.js'
import type { PoolOptions } from '../source.js'
import { after, isLimited, type Limits, setAlarm, settlesWithin } from './alarm.js'

export type PoolLimits = { readonly [Name in keyof PoolOptions]-?: number }

export interface Lease {
  readonly connection: Connection
  readonly pool: Pool
  uses: number
  idleSince: number
}

/** How connections are made and ended. `open` settles in bounded time, and `close` never rejects. */
export interface Supplier {
  readonly open: (pool: Pool) => Promise<Lease>
  readonly close: (connection: Connection) => Promise<void>
}

interface Waiter {
  readonly deadline: number
  readonly resolve: (lease: Lease) => void
  readonly reject: (reason: unknown) => void
}

export const closedError = (): DbError => serverError('ConnectionError', 'The database has been closed')

export class Pool {
  /** The most recently used is last, so that the surplus ages at the front. */
  private readonly idle: Array<Lease> = []
  private readonly all = new Set<Lease>()
  private readonly waiters: Array<Waiter> = []
  private readonly closing = new Set<Promise<void>>()
  private opening = 0
  private openFailure: unknown
  private waitTimer: NodeJS.Timeout | undefined
  private idleTimer: NodeJS.Timeout | undefined
  isClosed = false
  private onDrained: (() => void) | undefined

  constructor(
    readonly name: string,
    readonly limits: PoolLimits,
    readonly supplier: Supplier,
  ) {}

  get figures(): Readonly<Record<'max' | 'inUse' | 'idle' | 'waiting', number>> {
    const idle = this.idle.length
    return { max: this.limits.max, inUse: this.all.size - idle, idle, waiting: this.waiters.length }
  }

  /** An idle connection, if there is one. */
  take(): Lease | undefined {
    for (let lease = this.idle.pop(); lease !== undefined; lease = this.idle.pop()) {
      if (lease.connection.alive) return lease
      this.discard(lease)
    }
    return undefined
  }

  acquire(limits: Limits): Promise<Lease> {
    if (this.isClosed) return Promise.reject(new Failure(closedError()))
    const lease = this.take()
    if (lease !== undefined) return Promise.resolve(lease)
    let waiter: Waiter
    const waiting = new Promise<Lease>((resolve, reject) => {
      this.waiters.push((waiter = { deadline: performance.now() + this.limits.acquireTimeoutMs, resolve, reject }))
    })
    if (this.waitTimer === undefined) this.expireWaiters()
    else this.waitTimer.ref()
    this.grow()
    if (!isLimited(limits)) return waiting
    const disarm = setAlarm(limits, `Waiting for a connection from the pool of ${this.name}`, (why) => {
      const place = this.waiters.indexOf(waiter)
      if (place >= 0) this.waiters.splice(place, 1)[0]?.reject(new Failure(why))
      this.settle()
    })
    return waiting.finally(disarm)
  }

  release(lease: Lease): void {
    if (!this.all.has(lease)) return
    if (lease.connection.alive && ++lease.uses < this.limits.maxUses) return this.offer(lease)
    this.discard(lease)
    this.grow()
    this.settle()
  }

  /** Serves those who already wait, and cuts the connections that are not back in time. */
  async close(): Promise<void> {
    this.isClosed = true
    await settlesWithin(
      this.limits.closeTimeoutMs,
      new Promise<void>((resolve) => ((this.onDrained = resolve), this.settle())),
    )
    this.refuseAll(new Failure(closedError()))
    for (const lease of this.all) {
      if (!this.idle.includes(lease)) lease.connection.destroy()
      this.discard(lease)
    }
    this.idle.length = 0
    this.onDrained = undefined
    clearTimeout(this.waitTimer)
    clearTimeout(this.idleTimer)
    await Promise.all(this.closing)
  }

  private offer(lease: Lease): void {
    const waiter = this.waiters.shift()
    if (waiter !== undefined) waiter.resolve(lease)
    else {
      lease.idleSince = performance.now()
      this.idle.push(lease)
      if (this.idleTimer === undefined) this.expireIdle()
    }
    this.settle()
  }

  private settle(): void {
    if (this.waiters.length > 0) return
    this.waitTimer?.unref()
    if (this.opening === 0 && this.idle.length === this.all.size) this.onDrained?.()
  }

  private discard(lease: Lease): void {
    this.all.delete(lease)
    const closing: Promise<void> = this.supplier.close(lease.connection).then(() => void this.closing.delete(closing))
    this.closing.add(closing)
  }

  private grow(): void {
    while (this.opening < this.waiters.length && this.all.size + this.opening < this.limits.max) {
      this.opening += 1
      this.supplier.open(this).then(
        (lease) => this.opened(lease),
        (thrown: unknown) => this.notOpened(thrown),
      )
    }
  }

  private opened(lease: Lease): void {
    this.opening -= 1
    this.openFailure = undefined
    if (this.isClosed && this.onDrained === undefined) return this.discard(lease)
    this.all.add(lease)
    this.offer(lease)
  }

  /** A server that is only full goes on serving through the connections that it has granted. */
  private notOpened(thrown: unknown): void {
    this.opening -= 1
    this.openFailure = thrown
    if (this.opening === 0 && ![...this.all].some(({ connection }) => connection.alive)) this.refuseAll(thrown)
    this.settle()
  }

  private refuseAll(reason: unknown): void {
    for (const waiter of this.waiters.splice(0)) waiter.reject(reason)
  }

  private shortage(): unknown {
    const { max, acquireTimeoutMs } = this.limits
    if (this.all.size === 0 || (this.openFailure !== undefined && this.all.size < max)) {
      const slow = `No connection to ${this.name} could be made within ${acquireTimeoutMs} ms`
      return this.openFailure ?? new Failure(serverError('ConnectionError', slow))
    }
    const state = `all ${this.all.size} of its connections stayed in use for ${acquireTimeoutMs} ms`
    const hint = 'A transaction that waits for work on the outer db is a common cause'
    return new Failure(serverError('PoolExhausted', `The pool of ${this.name} is exhausted: ${state}. ${hint}`))
  }

  /** Waiters are in the order of their deadlines, so one timer serves them all. */
  private expireWaiters(): void {
    const now = performance.now()
    while ((this.waiters[0]?.deadline ?? Infinity) <= now) this.waiters.shift()?.reject(this.shortage())
    const next = this.waiters[0]
    this.waitTimer = next && after(next.deadline - now, () => this.expireWaiters())
    this.settle()
  }

  private expireIdle(): void {
    const { min, idleTimeoutMs } = this.limits
    const now = performance.now()
    const remaining = (): number | undefined =>
      this.idle[0] && this.all.size > min ? this.idle[0].idleSince + idleTimeoutMs - now : undefined
    while ((remaining() ?? 1) <= 0) this.discard(this.idle.shift() as Lease)
    const delay = remaining()
    this.idleTimer = delay === undefined ? undefined : after(delay, () => this.expireIdle()).unref()
  }
}
