/**
 * The static types of queries. What a query selects, omits, includes and computes are each a union, so merging two
 * queries is the union of each, as it is at run time.
 */
import type { Mistake, Plain, types } from '../model/phantom.js'

/** What the type checker knows of the rows that a query reads. */
export interface Shape {
  readonly name: string
  readonly row: object
  // Were these two narrower, every check of a query would work them out.
  readonly insert: unknown
  readonly key: unknown
  readonly hidden: string
  readonly relations: object
}

export type Cardinality = 'one' | 'optional' | 'many'

export interface Link<
  Target extends Shape = Shape,
  Count extends Cardinality = Cardinality,
  Kind extends string = string,
  ForeignKey extends string = string,
> {
  readonly target: Target
  readonly count: Count
  readonly kind: Kind
  readonly foreignKey: ForeignKey
}

/** The shape of any model that has the fields of `Row`. */
export interface Over<Row extends object, Relations extends object = Record<never, never>> {
  readonly name: string
  readonly row: Row
  readonly insert: never
  readonly key: never
  readonly hidden: never
  readonly relations: Relations
}

/** An include or a join. */
export interface Nested<
  Name extends string = string,
  Q extends AnyQuery = AnyQuery,
  Count extends Cardinality = Cardinality,
  Target extends Shape = Shape,
> {
  readonly name: Name
  readonly query: Q
  readonly count: Count
  readonly target: Target
}

export interface Computed<Name extends string = string, A = unknown> {
  readonly name: Name
  readonly value: A
}

/** Among the omitted names, marks a query that has opted out of the default scope. */
export type Unscoped = '(unscoped)'

/** Among the selected names, marks a query whose rows are groups. */
export type Grouped = '(grouped)'

/** An immutable description of rows to read. `Result<typeof query>` is the type of one. */
export interface Query<
  M extends Shape,
  in out Selected extends string = never,
  in out Left extends string = never,
  in out Inner extends Nested = never,
  in out Extra extends Computed = never,
> {
  readonly [types]: {
    readonly shape: M
    readonly selected: Selected
    readonly omitted: Left
    readonly nested: Inner
    readonly computed: Extra
    readonly needs: (model: M['name'], fields: M['row']) => void
  }
}

/** Any query at all. */
export interface AnyQuery {
  readonly [types]: {
    readonly shape: Shape
    readonly selected: string
    readonly omitted: string
    readonly nested: Nested
    readonly computed: Computed
  }
}

/** A query that can apply to the model `Name` with the fields `Row`. */
export interface Fragment<Name, Row> extends AnyQuery {
  readonly [types]: AnyQuery[typeof types] & { readonly needs: (model: Name, fields: Row) => void }
}

/** The shape of a model or query, as in `Query<ShapeOf<typeof User>>`. */
export type ShapeOf<Q extends AnyQuery> = Q[typeof types]['shape']
export type Selected<Q extends AnyQuery> = Q[typeof types]['selected']
export type Omitted<Q extends AnyQuery> = Q[typeof types]['omitted']
export type NestedIn<Q extends AnyQuery> = Q[typeof types]['nested']
export type ComputedIn<Q extends AnyQuery> = Q[typeof types]['computed']

/** `Q` with more selected, omitted, nested or computed. */
export type Extend<
  Q extends AnyQuery,
  S extends string = never,
  O extends string = never,
  N extends Nested = never,
  C extends Computed = never,
> = Query<ShapeOf<Q>, Selected<Q> | S, Omitted<Q> | O, NestedIn<Q> | N, ComputedIn<Q> | C>

type ComputedRow<C extends Computed> = { readonly [Each in C as Each['name']]: Each['value'] }

/** The fields that a query can filter and order by: the model's and its computed ones. */
export type Fields<Q extends AnyQuery> = [ComputedIn<Q>] extends [never]
  ? ShapeOf<Q>['row']
  : Plain<ShapeOf<Q>['row'] & ComputedRow<ComputedIn<Q>>>

/** The name of a field of a model or query. */
export type FieldName<Q extends AnyQuery> = [Q] extends [unknown]
  ? // The condition makes a compile error list the names, rather than this alias.
    (keyof ShapeOf<Q>['row'] & string) | ComputedIn<Q>['name']
  : never

export type RelationsOf<Q extends AnyQuery> = ShapeOf<Q>['relations']

export type LinkOf<Q extends AnyQuery, Name extends keyof RelationsOf<Q>> = Extract<RelationsOf<Q>[Name], Link>

type Visible<M extends Shape, Q extends AnyQuery> = Exclude<
  ([Selected<Q>] extends [never] ? keyof M['row'] : Selected<Q> & keyof M['row']) | ComputedIn<Q>['name'],
  Omitted<Q> | (Unscoped extends Omitted<Q> ? never : M['hidden'])
>

interface Counted<in out Row> {
  readonly one: Row
  readonly optional: Row | null
  readonly many: ReadonlyArray<Row>
}

type NestedRow<N extends Nested> = {
  readonly [Each in N as Each['name']]: Counted<RowFor<Each['target'], Each['query']>>[Each['count']]
}

type Added<Q extends AnyQuery, Name> = Name extends ComputedIn<Q>['name']
  ? ComputedRow<ComputedIn<Q>>[Name]
  : NestedRow<NestedIn<Q>>[Name & keyof NestedRow<NestedIn<Q>>]

export type RowFor<M extends Shape, Q extends AnyQuery> = {
  readonly [K in Visible<M, Q> | NestedIn<Q>['name']]: K extends keyof M['row'] ? M['row'][K] : Added<Q, K>
} & {}

/** One row of a query's result. */
export type Result<Q extends AnyQuery> = RowFor<ShapeOf<Q>, Q>

type Lacking<Have, Need> = {
  [K in keyof Need & string]: K extends keyof Have ? (Have[K] extends Need[K] ? never : K) : K
}[keyof Need & string]

type Covers<Model extends AnyQuery, Part extends AnyQuery> = [Lacking<Fields<Model>, ShapeOf<Part>['row']>] extends [
  never,
]
  ? unknown
  : Mistake<`${ShapeOf<Model>['name']} has no field ${Lacking<Fields<Model>, ShapeOf<Part>['row']>} of the type that this fragment needs`>

type IsFragment<Q extends AnyQuery> = string extends ShapeOf<Q>['name'] ? true : false

export type Mergeable<A extends AnyQuery, B extends AnyQuery> =
  IsFragment<B> extends true
    ? IsFragment<A> extends true
      ? unknown
      : Covers<A, B>
    : IsFragment<A> extends true
      ? Covers<B, A>
      : ShapeOf<A>['name'] extends ShapeOf<B>['name']
        ? unknown
        : Mistake<`A query on ${ShapeOf<B>['name']} cannot merge into one on ${ShapeOf<A>['name']}`>

type MergedShape<A extends AnyQuery, B extends AnyQuery> =
  IsFragment<A> extends false
    ? ShapeOf<A>
    : IsFragment<B> extends false
      ? ShapeOf<B>
      : Over<Plain<ShapeOf<A>['row'] & ShapeOf<B>['row']>, RelationsOf<A> & RelationsOf<B>>

export type Merged<A extends AnyQuery, B extends AnyQuery> = Query<
  MergedShape<A, B>,
  Selected<A | B>,
  Omitted<A | B>,
  NestedIn<A | B>,
  ComputedIn<A | B>
>
