import type { Filter, Refs } from '../filter-types.js'
import { conditionOf, exprWithRow } from '../term.js'
import type { AnyQuery, Extend, Unscoped } from '../types.js'
import { clausesOf, narrowed, withClause } from '../clauses.js'
import { typed } from './builder.js'

// Inside `NoInfer` it would hide each field's type from the calls in a filter, such as `some`.
/** A filter, or a function that builds one from references to the row. */
export type FilterFor<Q extends AnyQuery> = Filter<Q> | ((row: Refs<Q>) => Filter<Q>)

/** Keeps the rows that pass a filter, as well as every filter before it. */
export const where = <Q extends AnyQuery>(filter: FilterFor<Q>): ((query: Q) => Extend<Q>) => {
  const condition = exprWithRow(filter, conditionOf)
  return (query) => typed(narrowed(clausesOf(query), condition))
}

/** Opts out of the model's default scope. Soft-deleted rows stay hidden. */
export const unscoped = <Q extends AnyQuery>(query: Q): Extend<Q, never, Unscoped> =>
  typed(withClause(clausesOf(query), 'unscoped', true))

/** Reads soft-deleted rows too. */
export const withDeleted = <Q extends AnyQuery>(query: Q): Extend<Q> =>
  typed(withClause(clausesOf(query), 'withDeleted', true))

/** Says that an update or delete with no filter really is meant for all rows. */
export const allRows = <Q extends AnyQuery>(query: Q): Extend<Q> => typed(withClause(clausesOf(query), 'allRows', true))
