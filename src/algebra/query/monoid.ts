/** Queries form a monoid: `merge` is associative and `from(model)` is its identity. */
import type { Eq as EqOf } from 'fp-ts/lib/Eq.js'
import type { Monoid } from 'fp-ts/lib/Monoid.js'
import type { Show as ShowOf } from 'fp-ts/lib/Show.js'
import type { AnyModel } from '../../model/schema-types.js'
import type { types } from '../../model/phantom.js'
import { clausesOf, EMPTY } from '../clauses.js'
import { isSameTree } from '../equality.js'
import { mergeClauses } from '../merge.js'
import { showTree } from '../show.js'
import type { AnyQuery, Mergeable, Merged, Over, Query } from '../types.js'
import { step, typed } from './builder.js'

/** Every row of a model. */
export const from = <M extends AnyModel>(model: M): Query<M[typeof types]['shape']> => typed(clausesOf(model))

/** The start of a fragment that merges into a query on any model with the fields of `Row`. */
export const over = <Row extends object>(): Query<Over<Row>> => typed(EMPTY)

/** Adds the clauses of `later` to a query. Filters only ever narrow, and a later order only breaks ties. */
export const merge = <B extends AnyQuery>(
  later: B,
): (<A extends AnyQuery>(query: A & Mergeable<A, B>) => Merged<A, B>) =>
  step<never>((query) => mergeClauses(query, clausesOf(later)))

/** The queries on a model that leave its row type alone, under `merge`. */
export const getMonoid = <M extends AnyModel>(model: M): Monoid<Query<M[typeof types]['shape']>> => ({
  empty: from(model),
  concat: (a, b) => typed(mergeClauses(clausesOf(a), clausesOf(b))),
})

/** Equality of queries as written, up to the bracketing of `and` and `or`. */
export const Eq: EqOf<AnyQuery> = { equals: (a, b) => isSameTree(clausesOf(a), clausesOf(b)) }

/** A query as one line of text, values included. */
export const Show: ShowOf<AnyQuery> = { show: (query) => showTree(clausesOf(query)) }
