import type { ReaderTaskEither } from 'fp-ts/lib/ReaderTaskEither.js'
import type { HasDb } from '../../effects/session.js'
import type { DbError } from '../../model/errors.js'
import { Failure } from '../../model/failure.js'
import { withSession } from '../execute.js'
import type { StatementOptions } from '../options.js'
import type { Sequelize } from '../sequelize.js'

const isDbError = (error: unknown): error is DbError =>
  typeof error === 'object' && error !== null && '_tag' in error && 'retryable' in error && 'message' in error

/**
 * Runs a core effect on a Sequelize's connection, inside the transaction that `options` or `useCLS` gives.
 * A `DbError` rejects as one of Sequelize's errors, and an error of the program's own as it is.
 */
export const runEffect = <Err, A>(
  sequelize: Sequelize,
  effect: ReaderTaskEither<HasDb, Err, A>,
  options: StatementOptions = {},
): Promise<A> =>
  withSession(sequelize, options, async (db) => {
    if (typeof effect !== 'function') throw new TypeError('sequelize.run needs an effect, such as Db.findAll(query)')
    const outcome = await effect({ db })()
    if (outcome._tag === 'Right') return outcome.right
    throw isDbError(outcome.left) ? new Failure(outcome.left) : outcome.left
  })
