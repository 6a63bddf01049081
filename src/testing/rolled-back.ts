import * as E from 'fp-ts/lib/Either.js'
import type { ReaderTaskEither } from 'fp-ts/lib/ReaderTaskEither.js'
import { transaction } from '../effects/runtime/api.js'
import type { HasDb } from '../effects/session.js'
import type { DbError } from '../model/errors.js'

class Finished<Err, A> {
  constructor(readonly outcome: E.Either<Err, A>) {}
}

/** Runs a program in a transaction that is always rolled back, and gives the program's own outcome. */
export const rolledBack =
  <R extends HasDb, Err, A>(program: ReaderTaskEither<R, Err, A>): ReaderTaskEither<R, DbError | Err, A> =>
  (environment) =>
  async () => {
    const failing: ReaderTaskEither<R, Finished<Err, A>, never> = (inside) => async () =>
      E.left(new Finished(await program(inside)()))
    const ended = E.toUnion(await transaction(failing)(environment)())
    return ended instanceof Finished ? ended.outcome : E.left(ended)
  }
