import * as E from 'fp-ts/lib/Either.js'
import type { ReaderTaskEither } from 'fp-ts/lib/ReaderTaskEither.js'
import type { Task } from 'fp-ts/lib/Task.js'
import type { TaskEither } from 'fp-ts/lib/TaskEither.js'
import type { DbError } from '../../model/errors.js'
import { toLeft } from '../../model/failure.js'
import type { Source, TransactionOptions } from '../driver.js'
import { type Db, type HasDb, sessionOf } from '../session.js'
import { openPool, PoolSession } from './pool.js'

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
      return await use(connected.right)()
    } finally {
      await close(connected.right)()
    }
  }

/** Runs a program with a `db` that is one transaction. A `Right` has committed; a `Left` or a throw rolls back. */
export const transaction =
  <R extends HasDb, Err, A>(
    program: ReaderTaskEither<R, Err, A>,
    options: TransactionOptions = {},
  ): ReaderTaskEither<R, DbError | Err, A> =>
  (environment) =>
  async () => {
    try {
      const { session, commit, rollback } = await sessionOf(environment).begin(options)
      let outcome: E.Either<Err, A> | undefined
      try {
        return (outcome = await program({ ...environment, db: session })())
      } finally {
        await (outcome?._tag === 'Right' ? commit() : rollback())
      }
    } catch (thrown) {
      return toLeft(thrown)
    }
  }
