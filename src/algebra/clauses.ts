/** A query as data: a flat record with one entry for each clause. `merge.ts` says how each one merges. */
import { kindOf } from '../model/failure.js'
import { ModelDefinition } from '../model/model.js'
import { QUERY } from '../model/phantom.js'
import { both, type Expr, invalidExpr, NONE } from './expr.js'

export interface OrderKey {
  readonly _tag: 'OrderKey'
  readonly expr: Expr
  /** Absent only when `expr` is SQL that gives its own. */
  readonly direction: 'asc' | 'desc' | undefined
  readonly nulls: 'first' | 'last' | undefined
}

export interface Include {
  readonly _tag: 'Include'
  readonly name: string
  readonly query: Clauses
}

export interface NamedExpr {
  readonly _tag: 'Named'
  readonly name: string
  readonly expr: Expr
}

/** `on` holds only a filter. It is read in the joined query, so the query that joins is one level out. */
export interface Join {
  readonly _tag: 'Join'
  readonly name: string
  readonly kind: 'inner' | 'left' | 'right'
  readonly query: Clauses
  readonly on: Clauses
}

export interface Lock {
  readonly _tag: 'Lock'
  readonly strength: 'update' | 'no key update' | 'share' | 'key share'
  readonly wait: 'nowait' | 'skip locked' | undefined
  /** The aliases of the tables to lock, when not all of them. */
  readonly of?: ReadonlyArray<string>
}

export interface Cte {
  readonly _tag: 'Cte'
  readonly name: string
  readonly query: Clauses
  /** For a recursive one, the query that finds further rows from a `CteSelf`. */
  readonly step: Clauses | undefined
  readonly distinct: boolean
}

export interface SetOperation {
  readonly _tag: 'SetOperation'
  readonly operator: 'union' | 'union all' | 'intersect' | 'except'
  readonly left: Clauses
  readonly right: Clauses
}

/** Where rows come from, when that is not the model's table. */
export type Source =
  | Cte
  | SetOperation
  | { readonly _tag: 'Derived'; readonly query: Clauses }
  | { readonly _tag: 'CteSelf'; readonly name: string }

export interface Clauses {
  readonly _tag: 'Query'
  readonly [QUERY]: true
  /** None in a fragment that fits many models. More than one is an error, as for `sources`. */
  readonly models: ReadonlyArray<ModelDefinition>
  readonly sources: ReadonlyArray<Source>
  readonly where: Expr | undefined
  readonly order: ReadonlyArray<OrderKey>
  readonly limit: number | undefined
  readonly offset: Expr | undefined
  readonly select: ReadonlyArray<string>
  readonly omit: ReadonlyArray<string>
  readonly includes: ReadonlyArray<Include>
  readonly computed: ReadonlyArray<NamedExpr>
  readonly joins: ReadonlyArray<Join>
  /** True with no `group` keys makes all rows one group. */
  readonly grouped: boolean
  readonly group: ReadonlyArray<Expr>
  readonly having: Expr | undefined
  readonly distinct: boolean
  readonly lock: Lock | undefined
  readonly unscoped: boolean
  readonly withDeleted: boolean
  readonly allRows: boolean
  /** The table's alias in SQL, for callers whose own SQL refers to it. */
  readonly alias: string | undefined
  /** Exactly these columns, in place of what the other clauses select. The caller answers for their grouping. */
  readonly projection: ReadonlyArray<NamedExpr>
}

export const EMPTY: Clauses = Object.freeze<Clauses>({
  _tag: 'Query',
  [QUERY]: true,
  models: NONE,
  sources: NONE,
  where: undefined,
  order: NONE,
  limit: undefined,
  offset: undefined,
  select: NONE,
  omit: NONE,
  includes: NONE,
  computed: NONE,
  joins: NONE,
  grouped: false,
  group: NONE,
  having: undefined,
  distinct: false,
  lock: undefined,
  unscoped: false,
  withDeleted: false,
  allRows: false,
  alias: undefined,
  projection: NONE,
})

type Draft = { -readonly [Name in keyof Clauses]: Clauses[Name] }

/** A copy to change. A spread would give each sequence of steps its own hidden class, and slow all that reads queries. */
const draftOf = (query: Clauses): Draft => ({
  _tag: 'Query',
  models: query.models,
  sources: query.sources,
  where: query.where,
  order: query.order,
  limit: query.limit,
  offset: query.offset,
  select: query.select,
  omit: query.omit,
  includes: query.includes,
  computed: query.computed,
  joins: query.joins,
  grouped: query.grouped,
  group: query.group,
  having: query.having,
  distinct: query.distinct,
  lock: query.lock,
  unscoped: query.unscoped,
  withDeleted: query.withDeleted,
  allRows: query.allRows,
  alias: query.alias,
  projection: query.projection,
  [QUERY]: true,
})

export const withClause = <Name extends keyof Clauses>(query: Clauses, name: Name, value: Clauses[Name]): Clauses => {
  const draft = draftOf(query)
  draft[name] = value
  return draft
}

/** The query with a further filter. */
export const narrowed = (query: Clauses, condition: Expr | undefined): Clauses => {
  const draft = draftOf(query)
  draft.where = both(query.where, condition)
  return draft
}

const everyRowOf = (model: ModelDefinition): Clauses => {
  const draft = draftOf(EMPTY)
  draft.models = [model]
  return draft
}

export const named = (name: string, expr: Expr): NamedExpr => ({ _tag: 'Named', name, expr })

export const orderKey = (expr: Expr, direction: OrderKey['direction'], nulls?: OrderKey['nulls']): OrderKey => ({
  _tag: 'OrderKey',
  expr,
  direction,
  nulls,
})

export const invalidQuery = (message: string): Clauses => ({ ...EMPTY, where: invalidExpr(message) })

export const isQuery = (value: unknown): value is Clauses =>
  typeof value === 'object' && value !== null && (value as Partial<Clauses>)[QUERY] === true

/** The boundary from a typed query, or a model standing for one, to its data. */
export const clausesOf = (query: unknown): Clauses => {
  if (isQuery(query)) return query
  if (query instanceof ModelDefinition) return everyRowOf(query)
  return invalidQuery(`expected a query or a model, but got ${kindOf(query)}`)
}

/** A query, or a function that builds one from the empty query. */
export const fragmentOf = (query: unknown): Clauses =>
  clausesOf(typeof query === 'function' ? (query as (empty: Clauses) => unknown)(EMPTY) : query)

/** Whether nothing is set but `models` and `where`. It may say no of an empty list that was made afresh. */
export const isOnlyFiltered = (query: Clauses): boolean => {
  return (
    query.order === NONE &&
    query.limit === undefined &&
    query.offset === undefined &&
    query.select === NONE &&
    query.includes === NONE &&
    query.sources === NONE &&
    query.omit === NONE &&
    query.computed === NONE &&
    query.joins === NONE &&
    query.grouped === false &&
    query.group === NONE &&
    query.having === undefined &&
    query.distinct === false &&
    query.lock === undefined &&
    query.unscoped === false &&
    query.withDeleted === false &&
    query.allRows === false &&
    query.alias === undefined &&
    query.projection === NONE
  )
}

export const isPaged = (query: Clauses): boolean => query.limit !== undefined || query.offset !== undefined

/** Whether each row of the result stands for several of the source. */
export const collapsesRows = (query: Clauses): boolean => query.grouped || query.distinct || query.having !== undefined
