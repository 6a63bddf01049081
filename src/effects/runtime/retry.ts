/** When, and how soon, a transaction that lost a conflict runs again. */
import type { DbError } from '../../model/errors.js'
import { Failure, invalid } from '../../model/failure.js'
import { checkNames, checkNumber, type Options } from '../settings.js'
import { after, checkSignal, setAlarm } from './alarm.js'

/** When a transaction runs again, and how often. */
export interface RetryOptions {
  /** The most runs in all, the first included. */
  readonly attempts?: number
  /** The longest first wait. It doubles with each attempt, and the wait is a random part of it. */
  readonly baseDelayMs?: number
  readonly maxDelayMs?: number
  readonly on?: ReadonlyArray<Exclude<DbError['_tag'], 'CommitUnknown'>>
}

export type RetryPolicy = Required<RetryOptions>

const DEFAULTS: RetryPolicy = {
  attempts: 30,
  baseDelayMs: 10,
  maxDelayMs: 1000,
  on: ['Deadlock', 'SerializationFailure', 'StaleStatement'],
}

export const retryPolicy = (given: boolean | RetryOptions = false): RetryPolicy | undefined => {
  if (typeof given === 'boolean') return given ? DEFAULTS : undefined
  checkNames('retry', given, Object.keys(DEFAULTS))
  const { attempts = DEFAULTS.attempts, on = DEFAULTS.on } = given
  const { baseDelayMs = DEFAULTS.baseDelayMs, maxDelayMs = DEFAULTS.maxDelayMs } = given
  checkNumber('retry.attempts', attempts, 1)
  checkNumber('retry.baseDelayMs', baseDelayMs, 0)
  checkNumber('retry.maxDelayMs', maxDelayMs, 0)
  if ((on as ReadonlyArray<string>).includes('CommitUnknown')) {
    invalid('retry.on cannot hold CommitUnknown: the transaction may have committed')
  }
  return { attempts, baseDelayMs, maxDelayMs, on }
}

/** The program may have mapped or caught the error that doomed it, so the last statement's error counts too. */
export const reasonToRetry = ({ on }: RetryPolicy, left: unknown, lastError?: DbError): DbError | undefined => {
  const tags: ReadonlyArray<unknown> = on
  const tag = (left as Partial<DbError> | null | undefined)?._tag
  if (tag === 'CommitUnknown') return undefined
  if (tags.includes(tag)) return left as DbError
  return tags.includes(lastError?._tag) ? lastError : undefined
}

/** The randomness keeps the losers of one conflict from meeting again. */
export const delayAfter = ({ baseDelayMs, maxDelayMs }: RetryPolicy, attempt: number): number =>
  Math.random() * Math.min(maxDelayMs, baseDelayMs * 2 ** Math.min(attempt - 1, 40))

export const pause = (delayMs: number, { signal }: Options): Promise<void> =>
  new Promise((resolve, reject) => {
    checkSignal({ signal })
    const disarm = setAlarm({ signal }, 'The wait', (why) => {
      clearTimeout(timer)
      reject(new Failure(why))
    })
    const timer = after(delayMs, () => {
      disarm()
      resolve()
    })
  })
