/** What the finders take. */
import type { Col, Fn, Literal, SequelizeMethod } from '../expressions.js'
import type { Loose } from '../model/internal.js'
import type { Transaction } from '../transaction.js'
import type { AssociationOf } from './associations.js'
import type { ModelStatic } from './attributes.js'

export interface Logging {
  logging?: boolean | ((sql: string, timing?: number) => void) | undefined
  benchmark?: boolean | undefined
}

export interface Transactionable {
  transaction?: Transaction | null | undefined
}

/** Where and how a statement runs. */
export interface RunOptions extends Logging, Transactionable {
  searchPath?: string
  useMaster?: boolean
  retry?: object
  replacements?: Record<string, unknown> | ReadonlyArray<unknown>
  bind?: Record<string, unknown> | ReadonlyArray<unknown>
}

/** An object whose keys are members of `Op`. */
export type WhereOperators = { [operator: symbol]: unknown } & object

export type WhereValue<T = Loose> =
  T | ReadonlyArray<T> | null | SequelizeMethod | (WhereOperators & { length?: never })

export type WhereAttributeHash<A = Loose> = { [K in keyof A]?: WhereValue<A[K]> } & {
  [path: `$${string}$` | `${string}.${string}`]: unknown
  [operator: symbol]: unknown
}

export type WhereOptions<A = Loose> =
  WhereAttributeHash<A> | SequelizeMethod | ReadonlyArray<WhereAttributeHash<A> | SequelizeMethod>

export interface Filterable<A = Loose> {
  where?: WhereOptions<A> | undefined
}

export interface Paranoid {
  /** False takes in soft-deleted rows. */
  paranoid?: boolean | undefined
}

export type ProjectionAlias = readonly [string | SequelizeMethod, string]

export type FindAttributeOptions =
  | ReadonlyArray<string | ProjectionAlias | Literal>
  | { exclude?: ReadonlyArray<string>; include?: ReadonlyArray<string | ProjectionAlias> }

export interface Projectable {
  attributes?: FindAttributeOptions | undefined
}

type OrderStep = string | SequelizeMethod | ModelStatic | AssociationOf | { model: ModelStatic; as?: string }

export type OrderItem = string | SequelizeMethod | ReadonlyArray<OrderStep>

export type Order = SequelizeMethod | ReadonlyArray<OrderItem>

export type GroupOption = string | Fn | Col | Literal | ReadonlyArray<string | Fn | Col | Literal>

export interface IncludeThroughOptions extends Filterable, Projectable, Paranoid {
  as?: string
}

export interface IncludeOptions extends Filterable, Projectable, Paranoid {
  model?: ModelStatic
  as?: string
  association?: AssociationOf | string
  on?: WhereOptions
  or?: boolean
  required?: boolean
  right?: boolean
  separate?: boolean
  duplicating?: boolean
  subQuery?: boolean
  limit?: number
  order?: Order
  through?: IncludeThroughOptions
  include?: Includeable | ReadonlyArray<Includeable>
}

export type Includeable =
  ModelStatic | AssociationOf | IncludeOptions | { all: true | string; nested?: boolean } | string

export interface FindOptions<A = Loose> extends RunOptions, Filterable<A>, Projectable, Paranoid {
  include?: Includeable | ReadonlyArray<Includeable> | undefined
  order?: Order | undefined
  group?: GroupOption | undefined
  having?: WhereOptions | undefined
  limit?: number | undefined
  offset?: number | undefined
  lock?: boolean | string | { level: string; of: ModelStatic }
  skipLocked?: boolean
  raw?: boolean
  nest?: boolean
  plain?: boolean
  subQuery?: boolean
  hooks?: boolean
  rejectOnEmpty?: boolean | Error
}

export interface NonNullFindOptions<A = Loose> extends FindOptions<A> {
  rejectOnEmpty: true | Error
}

export interface CountOptions<A = Loose> extends RunOptions, Filterable<A>, Projectable, Paranoid {
  include?: Includeable | ReadonlyArray<Includeable> | undefined
  distinct?: boolean
  col?: string
  group?: GroupOption | undefined
  hooks?: boolean
}

export interface FindAndCountOptions<A = Loose> extends FindOptions<A> {
  distinct?: boolean
  col?: string
}

export interface GroupedCountResultItem {
  [key: string]: unknown
  count: number
}

export interface AggregateOptions<A = Loose> extends CountOptions<A> {
  dataType?: unknown
  plain?: boolean
}
