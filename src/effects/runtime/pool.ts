import { Pool, TimeoutError } from 'tarn'
import { PlanCache } from '../../compile/plan-cache.js'
import { serverError } from '../../model/errors.js'
import { fail } from '../../model/failure.js'
import type { Connection, Source, TransactionOptions } from '../driver.js'
import { type Intent, type Runner, Session, type Transaction } from '../session.js'
import { beginOn } from './transaction.js'

export class PoolSession extends Session {
  readonly inTransaction = false
  private closed = false

  constructor(
    private readonly pool: Pool<Connection>,
    plans: PlanCache,
  ) {
    super(plans)
  }

  private async acquire(): Promise<Connection> {
    if (this.closed) fail(serverError('ConnectionError', 'The database has been closed'))
    try {
      return await this.pool.acquire().promise
    } catch (thrown) {
      if (!(thrown instanceof TimeoutError)) throw thrown
      return fail(
        serverError('PoolExhausted', `All ${this.pool.numUsed()} connections of the pool stayed in use`, thrown),
      )
    }
  }

  async use<A>(_: Intent, work: (runner: Runner) => Promise<A>): Promise<A> {
    const connection = await this.acquire()
    try {
      return await work(connection)
    } finally {
      this.pool.release(connection)
    }
  }

  async begin(options: TransactionOptions): Promise<Transaction> {
    const connection = await this.acquire()
    return beginOn(connection, this.plans, options, () => this.pool.release(connection))
  }

  async close(): Promise<void> {
    this.closed = true
    await this.pool.destroy()
  }
}

/** Opens one connection at once, to surface a wrong address and to learn which server is there. */
export const openPool = async (source: Source): Promise<PoolSession> => {
  const { min = 0, max = 10, idleTimeoutMs = 30_000, acquireTimeoutMs = 30_000 } = source.pool ?? {}
  const pool = new Pool<Connection>({
    create: source.open,
    destroy: (connection) => connection.close(),
    validate: (connection) => connection.alive,
    propagateCreateError: true,
    min,
    max,
    idleTimeoutMillis: idleTimeoutMs,
    acquireTimeoutMillis: acquireTimeoutMs,
  })
  const first = await pool.acquire().promise.catch(async (thrown: unknown) => {
    await pool.destroy()
    throw thrown
  })
  pool.release(first)
  return new PoolSession(pool, new PlanCache(first.dialect))
}
