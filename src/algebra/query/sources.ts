/** Queries that read from other queries. An order inside one serves only its own paging. */
import { type Clauses, clausesOf, EMPTY, invalidQuery, type SetOperation, type Source } from '../clauses.js'
import type { AnyQuery, ComputedIn, Omitted, Query, Result, RowFor, Selected, Shape, ShapeOf } from '../types.js'
import { step, typed } from './builder.js'

type OwnRow<Q extends AnyQuery> = RowFor<ShapeOf<Q>, Query<ShapeOf<Q>, Selected<Q>, Omitted<Q>, never, ComputedIn<Q>>>

/** The rows of a query as a table of their own. The model's relations still apply, where their keys are selected. */
export interface Derived<in out M extends Shape, in out Row extends object> {
  readonly name: M['name']
  readonly row: Row
  readonly insert: never
  readonly key: M['key']
  readonly hidden: never
  readonly relations: M['relations']
}

type Table<Q extends AnyQuery> = Query<Derived<ShapeOf<Q>, OwnRow<Q>>>

const reading = (source: Source, { models }: Clauses): Clauses => ({ ...EMPTY, models, sources: [source] })

/** Reads a query's rows as a table, so that later steps apply after its paging, grouping and windows. */
export const subquery = <Q extends AnyQuery>(query: Q): Table<Q> => {
  const inner = clausesOf(query)
  return typed(reading({ _tag: 'Derived', query: inner }, inner))
}

type SameRows<A extends AnyQuery, B extends AnyQuery> = [keyof Result<A>, keyof Result<B>] extends [
  keyof Result<B>,
  keyof Result<A>,
]
  ? unknown
  : { readonly mistake: 'Combined queries need the same fields' }

type Either<A extends AnyQuery, B extends AnyQuery> = {
  readonly [K in keyof OwnRow<A>]: OwnRow<A>[K] | OwnRow<B>[K & keyof OwnRow<B>]
} & {}

const combining =
  (operator: SetOperation['operator']) =>
  <B extends AnyQuery>(
    other: B,
  ): (<A extends AnyQuery>(query: A & SameRows<A, B>) => Query<Derived<ShapeOf<A>, Either<A, B>>>) =>
    step<never>((left) => reading({ _tag: 'SetOperation', operator, left, right: clausesOf(other) }, left))

/** The different rows that are in either query. */
export const union = combining('union')

/** The rows of both queries, repeats included. */
export const unionAll = combining('union all')

/** The different rows that are in both queries. */
export const intersect = combining('intersect')

/** The different rows that are not in the other query. */
export const except = combining('except')

const withName = (name: unknown, build: () => Clauses): Clauses =>
  typeof name === 'string' && name !== '' ? build() : invalidQuery('a common table expression needs a name')

/** Names a query in the statement's WITH. However often the result is used, the query is written once. */
export const cte = (name: string): (<Q extends AnyQuery>(query: Q) => Table<Q>) =>
  step<never>((query) =>
    withName(name, () => reading({ _tag: 'Cte', name, query, step: undefined, distinct: false }, query)),
  )

/**
 * A query's rows, then those that `next` finds from them, and so on until it finds none.
 * With `distinct`, a row that was already found is dropped, which ends a cycle.
 */
export const recursive = <Q extends AnyQuery>(
  name: string,
  next: (found: NoInfer<Table<Q>>) => AnyQuery,
  options?: { readonly distinct?: boolean },
): ((start: Q) => Table<Q>) =>
  step((query) =>
    withName(name, () => {
      const further = clausesOf(next(typed(reading({ _tag: 'CteSelf', name }, query))))
      return reading({ _tag: 'Cte', name, query, step: further, distinct: options?.distinct === true }, query)
    }),
  )
