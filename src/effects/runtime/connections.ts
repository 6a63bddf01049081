/**
 * The pool of one host. tarn opens, keeps and reaps the connections. It sets two timers for each loan and tells only one
 * borrower of a failure to connect, so borrowers queue here, and a connection goes back to it only after a pause.
 */
import { Pool as Tarn } from 'tarn'
import { type DbError, serverError } from '../../model/errors.js'
import { Failure } from '../../model/failure.js'
import type { Connection } from '../driver.js'
import { LONGEST_DELAY } from '../settings.js'
import type { PoolOptions } from '../source.js'
import { after, isLimited, type Limits, setAlarm, settlesWithin } from './alarm.js'

export type PoolLimits = { readonly [Name in keyof PoolOptions]-?: number }

export interface Lease {
  readonly connection: Connection
  readonly pool: Pool
  isLent: boolean
  uses: number
  /** When the pool's timer first found it idle, which spares each loan a reading of the clock. */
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

const closedError = (): DbError => serverError('ConnectionError', 'The database has been closed')

const WARM_MS = 250

/** An idle pool must not keep the process alive. */
class QuietTarn extends Tarn<Lease> {
  override _startReaping(): void {
    super._startReaping()
    this.interval?.unref()
  }
}

export class Pool {
  /** Told whether the host can be reached, even when no borrower has waited long enough to learn it. */
  watcher: { readonly up: () => void; readonly down: (thrown: unknown) => void } | undefined
  private isClosed = false
  private isUntried = true
  private readonly tarn: Tarn<Lease>
  private readonly open = new Set<Lease>()
  private inUse = 0
  /** Idle, but not yet given back to tarn. The most recently used is last. */
  private readonly warm: Array<Lease> = []
  private readonly warmMs: number
  private readonly waiters: Array<Waiter> = []
  private readonly closing = new Set<Promise<void>>()
  /** Requests that tarn has not answered. */
  private asked = 0
  private openFailure: unknown
  private failuresInARow = 0
  private waitTimer: NodeJS.Timeout | undefined
  /** When that timer fires. It outlives the waiter that it was set for, whose deadline may be the latest. */
  private nextExpiry = Infinity
  private coolTimer: NodeJS.Timeout | undefined
  private onDrained: (() => void) | undefined

  constructor(
    readonly name: string,
    readonly limits: PoolLimits,
    readonly supplier: Supplier,
  ) {
    this.warmMs = Math.min(WARM_MS, limits.idleTimeoutMs / 2)
    const idleTimeoutMillis = Math.ceil(Math.min(limits.idleTimeoutMs - this.warmMs, LONGEST_DELAY))
    this.tarn = new QuietTarn({
      create: () => supplier.open(this).then((lease) => (this.open.add(lease), lease)),
      destroy: (lease) => this.retire(lease),
      validate: (lease) => lease.connection.alive && this.open.has(lease),
      min: Math.floor(limits.min),
      max: Math.floor(Math.min(limits.max, Number.MAX_SAFE_INTEGER)),
      idleTimeoutMillis,
      reapIntervalMillis: Math.min(idleTimeoutMillis, 1000),
      propagateCreateError: true,
      createRetryIntervalMillis: 10,
      // The waiters and the supplier have deadlines of their own.
      acquireTimeoutMillis: LONGEST_DELAY,
      createTimeoutMillis: LONGEST_DELAY,
    })
  }

  get figures(): Readonly<Record<'max' | 'inUse' | 'idle' | 'waiting', number>> {
    const { inUse } = this
    return { max: this.limits.max, inUse, idle: this.open.size - inUse, waiting: this.waiters.length }
  }

  /** A connection that was used a moment ago, if one is idle. It takes no promise and no timer. */
  take(): Lease | undefined {
    if (this.isClosed) return undefined
    for (let lease = this.warm.pop(); lease !== undefined; lease = this.warm.pop()) {
      if (lease.connection.alive) return this.lend(lease)
      this.discard(lease)
    }
    return undefined
  }

  acquire(limits: Limits): Promise<Lease> {
    if (this.isClosed) return Promise.reject(new Failure(closedError()))
    const lease = this.take()
    if (lease !== undefined) return Promise.resolve(lease)
    const { acquireTimeoutMs, connectTimeoutMs } = this.limits
    // The first borrower of all is there to learn why connecting fails.
    const deadline = performance.now() + acquireTimeoutMs + (this.isUntried ? connectTimeoutMs : 0)
    this.isUntried = false
    let waiter: Waiter
    const waiting = new Promise<Lease>((resolve, reject) => {
      this.waiters.push((waiter = { deadline, resolve, reject }))
    })
    if (deadline < this.nextExpiry) this.expireWaiters()
    else this.waitTimer?.ref()
    this.ask()
    if (!isLimited(limits)) return waiting
    const disarm = setAlarm(limits, `Waiting for a connection from the pool of ${this.name}`, (why) => {
      const place = this.waiters.indexOf(waiter)
      if (place >= 0) this.waiters.splice(place, 1)[0]?.reject(new Failure(why))
      this.settle()
    })
    return waiting.finally(disarm)
  }

  release(lease: Lease): void {
    if (!lease.isLent) return
    this.takeBack(lease)
    if (lease.connection.alive && ++lease.uses < this.limits.maxUses) return this.offer(lease)
    this.discard(lease)
    this.ask()
    this.settle()
  }

  /** Serves those who already wait, and cuts the connections that are not back in time. */
  async close(): Promise<void> {
    this.isClosed = true
    const drained = new Promise<void>((resolve) => (this.onDrained = resolve))
    this.settle()
    await settlesWithin(this.limits.closeTimeoutMs, drained)
    this.onDrained = undefined
    this.refuseAll(new Failure(closedError()))
    for (const lease of this.lent) {
      this.takeBack(lease)
      lease.connection.destroy()
      this.discard(lease)
    }
    for (const lease of this.warm.splice(0)) this.discard(lease)
    clearTimeout(this.waitTimer)
    clearTimeout(this.coolTimer)
    await this.tarn.destroy()
    await Promise.all(this.closing)
  }

  private get lent(): ReadonlyArray<Lease> {
    return [...this.open].filter(({ isLent }) => isLent)
  }

  private get hasSpare(): boolean {
    return this.warm.length + this.inUse > this.limits.min
  }

  private lend(lease: Lease): Lease {
    lease.isLent = true
    this.inUse += 1
    return lease
  }

  private takeBack(lease: Lease): void {
    lease.isLent = false
    this.inUse -= 1
  }

  private offer(lease: Lease): void {
    if (this.waiters.length > 0) this.waiters.shift()?.resolve(this.lend(lease))
    else {
      lease.idleSince = Infinity
      this.warm.push(lease)
      if (this.coolTimer === undefined && this.hasSpare) this.cool()
    }
    this.settle()
  }

  private settle(): void {
    if (this.waiters.length > 0) return
    this.waitTimer?.unref()
    if (this.asked === 0 && this.inUse === 0) this.onDrained?.()
  }

  private retire(lease: Lease): void {
    if (!this.open.delete(lease)) return
    const closing: Promise<void> = this.supplier.close(lease.connection).then(() => void this.closing.delete(closing))
    this.closing.add(closing)
  }

  /** tarn cannot be told to drop a connection, but does so when it next fails validation. */
  private discard(lease: Lease): void {
    this.retire(lease)
    this.tarn.release(lease)
  }

  private ask(): void {
    while (this.asked < this.waiters.length && this.inUse + this.asked + 1 <= this.limits.max) {
      this.asked += 1
      this.tarn.acquire().promise.then(
        (lease) => this.granted(lease),
        (thrown: unknown) => this.denied(thrown),
      )
    }
  }

  private granted(lease: Lease): void {
    this.asked -= 1
    this.openFailure = undefined
    this.failuresInARow = 0
    this.watcher?.up()
    if (this.isClosed && this.onDrained === undefined) this.discard(lease)
    else this.offer(lease)
  }

  /** A server that is only full goes on serving through the connections that it has granted. */
  private denied(thrown: unknown): void {
    this.asked -= 1
    this.openFailure = thrown
    const isHopeless = ++this.failuresInARow >= this.limits.max || this.asked === 0
    if (isHopeless && !this.lent.some(({ connection }) => connection.alive)) {
      this.watcher?.down(thrown)
      this.refuseAll(thrown)
    }
    this.settle()
  }

  private refuseAll(reason: unknown): void {
    for (const waiter of this.waiters.splice(0)) waiter.reject(reason)
  }

  private shortage(): unknown {
    const { max, acquireTimeoutMs } = this.limits
    const { inUse } = this
    if (inUse === 0 || (this.openFailure !== undefined && inUse < max)) {
      const slow = `No connection to ${this.name} could be made within ${acquireTimeoutMs} ms`
      return this.openFailure ?? new Failure(serverError('ConnectionError', slow))
    }
    const state = `all ${inUse} of its connections stayed in use for ${acquireTimeoutMs} ms`
    const hint = 'A transaction that waits for work on the outer db is a common cause'
    return new Failure(serverError('PoolExhausted', `The pool of ${this.name} is exhausted: ${state}. ${hint}`))
  }

  /** Waiters are in the order of their deadlines, so one timer serves them all. */
  private expireWaiters(): void {
    const now = performance.now()
    while ((this.waiters[0]?.deadline ?? Infinity) <= now) this.waiters.shift()?.reject(this.shortage())
    const next = this.waiters[0]
    clearTimeout(this.waitTimer)
    this.nextExpiry = next?.deadline ?? Infinity
    this.waitTimer = next && after(next.deadline - now, () => this.expireWaiters())
    this.settle()
  }

  private cool(): void {
    const now = performance.now()
    for (const lease of this.warm) lease.idleSince = Math.min(lease.idleSince, now)
    const remaining = (): number | undefined =>
      this.warm[0] && this.hasSpare ? this.warm[0].idleSince + this.warmMs - now : undefined
    while ((remaining() ?? 1) <= 0) this.tarn.release(this.warm.shift() as Lease)
    const delay = remaining()
    this.coolTimer = delay === undefined ? undefined : after(delay, () => this.cool()).unref()
  }
}
