import { clausesOf, EMPTY, fragmentOf } from '../clauses.js'
import * as X from '../expr.js'
import type { Expression, Quantifier } from '../filter-types.js'
import { term } from '../term.js'
import type { AnyQuery, Fragment, Query, Shape } from '../types.js'

/** A query on a relation's target, or a function that builds one from the target's empty query. */
export type Narrowing<Target extends Shape> =
  Fragment<Target['name'], Target['row']> | ((all: Query<Target>) => AnyQuery)

const quantified = (quantifier: X.Exists['quantifier'], query: ReadonlyArray<unknown>): X.Expr => ({
  _tag: 'Exists',
  quantifier,
  relation: X.SUBJECT,
  query: query.length === 0 ? EMPTY : fragmentOf(query[0]),
})

/** At least one related row is in the query; with no query, there is a related row. */
export const some = <Target extends Shape>(...query: [query?: NoInfer<Narrowing<Target>>]): Quantifier<Target> =>
  term(quantified('some', query))

/** No related row is in the query; with no query, there is no related row. */
export const none = <Target extends Shape>(...query: [query?: NoInfer<Narrowing<Target>>]): Quantifier<Target> =>
  term(X.not(quantified('some', query)))

/** Every related row passes the query's filter, which is so when there are none. */
export const every = <Target extends Shape>(query: NoInfer<Narrowing<Target>>): Quantifier<Target> =>
  term(quantified('every', [query]))

/** The query has a row. It may refer to the row of the callback that it is built in. */
export const exists = (query: AnyQuery): Expression<boolean> =>
  term({ _tag: 'Exists', quantifier: 'some', relation: undefined, query: clausesOf(query) })
