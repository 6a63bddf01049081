/** Aggregates skip NULLs. Over no values a count is 0, and the others are NULL. */
import { clausesOf, collapsesRows, EMPTY, fragmentOf, isPaged, named } from '../clauses.js'
import { aggregate, type AggregateName, invalidExpr, NONE } from '../expr.js'
import type { Expression, Related, ShapeRefs } from '../filter-types.js'
import { VALUE } from '../summary.js'
import { argumentOf, exprOf, exprWithRow, term } from '../term.js'
import type { AnyQuery, Result, Shape } from '../types.js'
import type { Narrowing } from '../where/relations.js'

/** The number of rows. */
export const count = (): Expression<number> => term(aggregate('count'))

/** The number of values that are not NULL, or of different such values. */
export const countOf = (value: Expression<unknown>, options?: { readonly distinct?: boolean }): Expression<number> =>
  term(aggregate('count', argumentOf(value), options?.distinct === true))

const keepingType =
  <Allowed>(name: AggregateName) =>
  <A extends Allowed>(value: Expression<A>): Expression<A | null> =>
    term(aggregate(name, argumentOf(value)))

/** The total, which is exact unless the values are floats. */
export const sum = keepingType<number | bigint | string | null>('sum')

/** The least value. */
export const min = keepingType<unknown>('min')

/** The greatest value. */
export const max = keepingType<unknown>('max')

/** The mean, as a float. */
export const avg = (value: Expression<number | bigint | string | null>): Expression<number | null> =>
  term(aggregate('avg', argumentOf(value)))

/** An aggregate over the rows of a relation, or over those in `only`: `across(user.posts, count)`. */
export const across = <Target extends Shape, A>(
  relation: Related<Target>,
  summary: (row: ShapeRefs<NoInfer<Target>>) => Expression<A>,
  only?: NoInfer<Narrowing<Target>>,
): Expression<A> => {
  const reference = exprOf(relation)
  const rows = only === undefined ? EMPTY : fragmentOf(only)
  if (reference?._tag !== 'Field') return term(invalidExpr('"across" needs a relation of the row, such as user.posts'))
  if (isPaged(rows) || collapsesRows(rows)) return term(invalidExpr('"across" takes a filter, not paging or grouping'))
  const projection = [named(VALUE, exprWithRow(summary, argumentOf))]
  return term({ _tag: 'Scalar', relation: reference, query: { ...rows, order: NONE, grouped: true, projection } })
}

/** The one field of a query's first row, or NULL. The query may refer to the row of the callback that it is built in. */
export const scalar = <Q extends AnyQuery>(query: Q): Expression<Result<Q>[keyof Result<Q>] | null> =>
  term({ _tag: 'Scalar', relation: undefined, query: clausesOf(query) })
