import type { Either } from 'fp-ts/lib/Either.js'
import { type Clauses, clausesOf } from '../algebra/clauses.js'
import type { FilterFor } from '../algebra/query/filtering.js'
import { split } from '../algebra/shape.js'
import { conditionOf, exprWithRow } from '../algebra/term.js'
import type { AnyQuery, Result } from '../algebra/types.js'
import type { DbError } from '../model/errors.js'
import { attempt } from '../model/failure.js'
import { modelOf } from '../model/model.js'
import type { AnyModel, Row } from '../model/schema-types.js'
import { predicateOf } from './interpreter/condition.js'
import { read } from './interpreter/reading.js'
import { answerOf } from './interpreter/result.js'
import { type Tables, World } from './interpreter/world.js'

/** How the interpreter settles what differs between databases. */
export interface EvaluateOptions {
  /** Where NULLs go in an order that does not say. They are `largest` on PostgreSQL, and `smallest` elsewhere. */
  readonly nulls?: 'smallest' | 'largest'
}

/** The interpreter recurses, so it keeps to the limits on a query's size. */
export const bounded = (query: unknown): Clauses => {
  const clauses = clausesOf(query)
  split(clauses)
  return clauses
}

/** The rows of a query over plain arrays, keyed by model name. Rows that the order leaves tied keep the data's order. */
export const evaluate = <Q extends AnyQuery>(
  query: Q,
  data: Tables,
  { nulls }: EvaluateOptions = {},
): Either<DbError, ReadonlyArray<Result<Q>>> =>
  attempt(() => answerOf(bounded(query), new World(data, nulls !== 'largest')).rows as ReadonlyArray<Result<Q>>)

/** Whether a filter holds for one row, whatever the model's own scopes. Its relations are looked up in `data`. */
export const holds = <M extends AnyModel>(
  model: M,
  filter: NoInfer<FilterFor<M>>,
  row: NoInfer<Row<M>>,
  data: Tables = {},
): Either<DbError, boolean> =>
  attempt(() => {
    const definition = modelOf(model)
    const condition = exprWithRow(filter, conditionOf)
    split(condition)
    const { scope } = read(clausesOf(model), { world: new World(data) })
    const [cells = {}] = new World({ [definition.name]: [row] }).tableOf(definition).rows(undefined)
    return predicateOf(condition, scope)({ cells, joined: {}, outer: undefined })
  })
