import type * as E from 'fp-ts/lib/Either.js'
import { clausesOf } from '../algebra/clauses.js'
import { split, templateOf } from '../algebra/shape.js'
import type { AnyQuery } from '../algebra/types.js'
import type { DbError } from '../model/errors.js'
import { attempt } from '../model/failure.js'
import type { Dialect } from './dialect.js'
import { planRead, type ReadPlan } from './read/plan.js'
import type { Statement } from './render.js'
import type { Values } from './sql.js'

/** The statement that loads a relation. Its keys come from its parents' rows, so it is shown for none. */
export interface CompiledInclude extends Statement {
  /** The relation's path from the query's model, such as `posts.comments`. */
  readonly path: string
}

/** A query's statement, and one more for each relation that is not joined. */
export interface Compiled extends Statement {
  readonly includes: ReadonlyArray<CompiledInclude>
}

const includesOf = (plan: ReadPlan, values: Values): ReadonlyArray<CompiledInclude> =>
  plan.loads.flatMap((load) => [
    { path: load.path, ...load.plan.statement([...values, ...load.keys.map(() => [])]) },
    ...includesOf(load.plan, values),
  ])

/** The SQL and parameters of a query. It is pure, and needs no driver. */
export const compile =
  (dialect: Dialect) =>
  (query: AnyQuery): E.Either<DbError, Compiled> =>
    attempt(() => {
      const clauses = clausesOf(query)
      const { values } = split(clauses)
      const plan = planRead(templateOf(clauses), dialect)
      return { ...plan.statement(values), includes: includesOf(plan, values) }
    })
