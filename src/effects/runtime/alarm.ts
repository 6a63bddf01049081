/** Timeouts and abort signals. */
import { setMaxListeners } from 'node:events'
import { type DbError, serverError } from '../../model/errors.js'
import { fail, Failure } from '../../model/failure.js'
import type { Connection } from '../driver.js'
import { LONGEST_DELAY, type Options } from '../settings.js'
import { promised, type Soon } from '../soon.js'

export type Limits = Pick<Options, 'timeoutMs' | 'signal'>

export const ignore = (): void => undefined

export const isLimited = ({ timeoutMs, signal }: Limits): boolean => timeoutMs !== undefined || signal !== undefined

export const after = (delayMs: number, act: () => void): NodeJS.Timeout =>
  setTimeout(act, Math.min(delayMs, LONGEST_DELAY))

const abortError = ({ reason }: AbortSignal): DbError =>
  (reason as Error | undefined)?.name === 'TimeoutError'
    ? serverError('Timeout', 'The deadline of the abort signal has passed', reason)
    : serverError('Cancelled', 'The operation was aborted by its signal', reason)

export const checkSignal = ({ signal }: Limits): void => {
  if (signal?.aborted === true) fail(abortError(signal))
}

/** Calls `ring` once, when either limit is reached, unless the function that it returns is called first. */
export const setAlarm = ({ timeoutMs, signal }: Limits, what: string, ring: (why: DbError) => void): (() => void) => {
  const fire = (why: DbError): void => {
    disarm()
    ring(why)
  }
  const onAbort = (): void => fire(abortError(signal as AbortSignal))
  const onTimeout = (): void => fire(serverError('Timeout', `${what} took longer than ${timeoutMs} ms`))
  const timer =
    signal?.aborted === true ? after(0, onAbort) : timeoutMs === undefined ? undefined : after(timeoutMs, onTimeout)
  const disarm = (): void => {
    clearTimeout(timer)
    signal?.removeEventListener('abort', onAbort)
  }
  // One signal may govern any number of statements, which Node would take for a leak.
  if (signal !== undefined) setMaxListeners(0, signal)
  signal?.addEventListener('abort', onAbort)
  return disarm
}

/** Whether a promise settles in time. */
export const settlesWithin = (delayMs: number, promise: Promise<unknown>): Promise<boolean> =>
  new Promise((resolve) => {
    const timer = after(delayMs, () => resolve(false))
    const settled = (): void => {
      clearTimeout(timer)
      resolve(true)
    }
    promise.then(settled, settled)
  })

/** How long a server has to answer a cancellation. */
const GRACE_MS = 5000
const CANCEL_AGAIN_MS = 200

/** A request that arrives before its statement has started is lost, so it is repeated. */
const cancelUntilSettled = async (connection: Connection, running: Promise<unknown>): Promise<void> => {
  do await connection.cancel().catch(ignore)
  while (connection.alive && !(await settlesWithin(CANCEL_AGAIN_MS, running)))
}

/**
 * Stops a call on the server when a limit is reached. The outcome is the server's: a statement that completes anyway
 * succeeds. It returns only when no cancellation is under way, so that none can strike the next statement.
 */
export const withinLimits = async <A>(
  connection: Connection,
  limits: Limits,
  cancellable: boolean,
  call: () => Soon<A>,
): Promise<A> => {
  if (cancellable) checkSignal(limits)
  const running = promised(call)
  let reason: DbError | undefined
  let wasCut = false
  let stopping: Promise<void> | undefined
  const disarm = setAlarm(limits, 'The statement', (why) => {
    reason = why
    stopping = settlesWithin(GRACE_MS, cancellable ? cancelUntilSettled(connection, running) : running).then(
      (ended) => {
        if (ended) return
        const unknown = 'the server did not answer, so a write outside a transaction may yet take effect'
        reason = { ...why, message: `${why.message}; ${unknown}` }
        wasCut = true
        connection.destroy()
      },
    )
  })
  try {
    return await running
  } catch (thrown) {
    if (reason === undefined || !(thrown instanceof Failure)) throw thrown
    if (thrown.error._tag !== 'Cancelled' && !wasCut) throw thrown
    return fail({ ...reason, cause: reason.cause ?? thrown.error.cause })
  } finally {
    disarm()
    if (stopping !== undefined) await stopping
  }
}
