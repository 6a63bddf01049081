import * as E from 'fp-ts/lib/Either.js'
import type { ReaderTaskEither } from 'fp-ts/lib/ReaderTaskEither.js'
import type { TaskEither } from 'fp-ts/lib/TaskEither.js'
import type { DbError } from '../../model/errors.js'
import { toLeft } from '../../model/failure.js'
import type { TransactionOptions as StartOptions } from '../driver.js'
import { type HasDb, sessionOf, type Transaction } from '../session.js'
import { checkNames } from '../settings.js'
import { log } from './observe.js'
import { delayAfter, pause, reasonToRetry, type RetryOptions, retryPolicy } from './retry.js'

/** How a transaction starts, and whether it runs again after a conflict. */
export interface TransactionOptions extends StartOptions {
  /** Runs the whole program again, so it must be safe to repeat. Only the outermost transaction retries. */
  readonly retry?: boolean | RetryOptions | undefined
}

const NAMES = ['isolation', 'readOnly', 'constraints', 'settings', 'locking', 'implicitCommit', 'retry']

const NO_OPTIONS: TransactionOptions = Object.freeze({})

const taskIn = <R extends HasDb, Err, A>(
  { session }: Transaction,
  program: ReaderTaskEither<R, Err, A>,
  environment: R,
): TaskEither<Err, A> => {
  const task = program({ ...environment, db: session })
  if (typeof task !== 'function') throw new TypeError('Db.transaction takes an effect, not an async function')
  return task
}

/** Runs a program with a `db` that is one transaction. A `Right` has committed; a `Left` or a throw rolls back. */
export const transaction =
  <R extends HasDb, Err, A>(
    program: ReaderTaskEither<R, Err, A>,
    options: TransactionOptions = NO_OPTIONS,
  ): ReaderTaskEither<R, DbError | Err, A> =>
  (environment) =>
  async () => {
    try {
      const session = sessionOf(environment)
      if (options !== NO_OPTIONS) checkNames('a transaction', options, NAMES)
      const policy = retryPolicy(options.retry)
      for (let attempt = 1; ; attempt++) {
        let begun: Transaction | undefined
        let outcome: E.Either<DbError | Err, A> | undefined
        try {
          const beginning = session.begin(options)
          begun = beginning instanceof Promise ? await beginning : beginning
          try {
            outcome = await taskIn(begun, program, environment)()
          } finally {
            const ending = outcome?._tag === 'Right' ? begun.commit() : begun.rollback()
            if (ending instanceof Promise) await ending
          }
        } catch (thrown) {
          outcome = toLeft(thrown)
        }
        if (E.isRight(outcome) || policy === undefined || session.inTransaction) return outcome
        const reason = reasonToRetry(policy, outcome.left, begun?.lastError())
        if (reason === undefined || attempt >= policy.attempts) return outcome
        const delayMs = delayAfter(policy, attempt)
        log(session.settings, {
          _tag: 'Retry',
          attempt,
          delayMs,
          error: { _tag: reason._tag, message: reason.message },
        })
        await pause(delayMs, session.settings)
      }
    } catch (thrown) {
      return toLeft(thrown)
    }
  }

/**
 * Runs a program once the outermost transaction has committed, with the `db` from outside it, or at once when there is
 * no transaction. The commit stands whatever the program does, so its failure is logged and not returned.
 */
export const afterCommit =
  <R extends HasDb>(program: ReaderTaskEither<R, unknown, unknown>): ReaderTaskEither<R, DbError, void> =>
  (environment) =>
  async () => {
    try {
      await sessionOf(environment).afterCommit(async (db) => {
        const outcome = await program({ ...environment, db })()
        if (E.isLeft(outcome)) throw outcome.left
      })
      return E.right(undefined)
    } catch (thrown) {
      return toLeft(thrown)
    }
  }
