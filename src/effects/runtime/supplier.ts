/** Opens and closes the connections of one endpoint, with the source's callbacks and in bounded time. */
import { PlanCache } from '../../compile/plan-cache.js'
import { serverError } from '../../model/errors.js'
import { fail, Failure, messageIn } from '../../model/failure.js'
import type { Connection } from '../driver.js'
import type { Settings } from '../settings.js'
import type { Endpoint, Source } from '../source.js'
import { ignore, settlesWithin } from './alarm.js'
import type { Lease, Pool, Supplier } from './connections.js'
import { pinnedOn } from './held.js'
import { warn } from './observe.js'

const GOODBYE_MS = 2000

export const supplierOf = (endpoint: Endpoint, { options, lifecycle }: Source, settings: Settings): Supplier => {
  const notify = async (moment: 'closing' | 'closed', { native }: Connection): Promise<unknown> =>
    lifecycle?.[moment]?.(native).catch((thrown: unknown) => warn('A disconnect callback failed', thrown))

  const close = async (connection: Connection): Promise<void> => {
    await notify('closing', connection)
    if (!(await settlesWithin(GOODBYE_MS, connection.close()))) connection.destroy()
    await notify('closed', connection)
  }

  const prepare = async (lease: Lease): Promise<void> => {
    const { onConnect } = options
    await lifecycle?.opened?.(lease.connection.native)
    if (onConnect === undefined) return
    const plans = new PlanCache(lease.connection.dialect)
    const outcome = await pinnedOn(lease, plans, settings, (db) => onConnect({ db })())
    if (outcome._tag === 'Left') throw outcome.left
  }

  const open = async (pool: Pool): Promise<Lease> => {
    let connection: Connection | undefined
    const opening = (async () => {
      connection = await endpoint.open()
      const lease = { connection, pool, isLent: false, uses: 0, idleSince: 0 }
      try {
        await prepare(lease)
        return lease
      } catch (thrown) {
        await close(connection)
        return fail(serverError('ConnectionError', `A new connection was not set up: ${messageIn(thrown)}`, thrown))
      }
    })()
    const { connectTimeoutMs } = pool.limits
    if (await settlesWithin(connectTimeoutMs, opening)) return opening
    connection?.destroy()
    opening.then((late) => close(late.connection), ignore)
    const message = `Connecting to ${pool.name} took longer than ${connectTimeoutMs} ms`
    throw new Failure(serverError('ConnectionError', message, Object.assign(new Error(message), { code: 'ETIMEDOUT' })))
  }

  return { open, close }
}
