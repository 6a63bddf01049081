import * as E from 'fp-ts/lib/Either.js'
import type { ReaderTaskEither } from 'fp-ts/lib/ReaderTaskEither.js'
import type { Task } from 'fp-ts/lib/Task.js'
import type { TaskEither } from 'fp-ts/lib/TaskEither.js'
import type { DbError } from '../../model/errors.js'
import { attempt, toLeft } from '../../model/failure.js'
import { type Db, type HasDb, sessionOf } from '../session.js'
import { checkNames, OPTION_NAMES, type Options } from '../settings.js'
import type { Source } from '../source.js'
import type { PoolFigures } from './cluster.js'
import { openPool, PoolSession } from './pool.js'

export type { LogEvent, Options } from '../settings.js'
export type { PoolFigures } from './cluster.js'
export { execute, type Executed, sql, type Sql } from './raw.js'
export type { RetryOptions } from './retry.js'
export { stream, type StreamOptions } from './stream.js'
export { afterCommit, transaction, type TransactionOptions } from './transact.js'

/** Opens a pool on a database, for the life of an application. `close` ends it. */
export const connect =
  (source: Source): TaskEither<DbError, Db> =>
  () =>
    openPool(source).then(E.right, toLeft)

/** Waits for the work in progress, then closes every connection. */
export const close =
  (db: Db): Task<void> =>
  async () => {
    if (db instanceof PoolSession) await db.close()
  }

/** Connects, runs `use`, and closes, even if `use` throws. */
export const using =
  <Err, A>(source: Source, use: (db: Db) => TaskEither<Err, A>): TaskEither<DbError | Err, A> =>
  async () => {
    const connected = await connect(source)()
    if (E.isLeft(connected)) return connected
    try {
      const task = use(connected.right)
      if (typeof task !== 'function')
        throw new TypeError('Db.using takes (db) => program({ db }), not an async function')
      return await task()
    } finally {
      await close(connected.right)()
    }
  }

/** Runs a program under other options, such as a timeout. The `db` that it was given is unchanged. */
export const withOptions =
  (options: Options) =>
  <R extends HasDb, Err, A>(program: ReaderTaskEither<R, Err, A>): ReaderTaskEither<R, DbError | Err, A> =>
  (environment) =>
  async () => {
    const db = attempt(() => {
      checkNames('withOptions', options, [...OPTION_NAMES, 'signal'])
      return sessionOf(environment).with({ ...options })
    })
    return E.isLeft(db) ? db : program({ ...environment, db: db.right })()
  }

/** The present state of each host's pool. The `db` of a transaction has none. */
export const poolFigures = (db: Db): ReadonlyArray<PoolFigures> =>
  db instanceof PoolSession ? db.cluster.figures() : []
