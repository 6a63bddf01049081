/** The static types of what is written, and of what comes back. */
import type { Expression, ShapeRefs } from '../../algebra/filter-types.js'
import type { AnyQuery, Link, Omitted, Query, Result, Selected, Shape, ShapeOf } from '../../algebra/types.js'
import type { Mistake, Plain } from '../../model/phantom.js'

export type RowIn<Q extends AnyQuery> = ShapeOf<Q>['row']

export type FieldIn<Q extends AnyQuery> = keyof RowIn<Q> & string

/** New values for some fields, or expressions that give them. A field that is `undefined` is left as it is. */
export type Changes<Row> = { readonly [K in keyof Row]?: Row[K] | Expression<Row[K] | null> | undefined }

/** What an update of a model or query takes: a value or an expression for some of its fields. */
export type ChangesTo<Q extends AnyQuery> = Changes<RowIn<Q>>

/** A function's result is not checked for excess properties, so unknown names are refused by hand. */
export type KnownOnly<Given, Row, Name extends string> = {
  readonly [K in Exclude<keyof Given, keyof Row>]: Mistake<`${Name} has no field ${K & string}`>
}

export type StoredRefs<Q extends AnyQuery> = ShapeRefs<ShapeOf<Q>>

export type IncomingRefs<Q extends AnyQuery> = { readonly [K in keyof RowIn<Q>]-?: Expression<RowIn<Q>[K]> }

/** A written row: the model's fields that the query selects, without its includes and computed fields. */
export type Returned<Q extends AnyQuery> = Result<Query<ShapeOf<Q>, Selected<Q>, Omitted<Q>>>

/** The primary key of a row. */
export type KeyIn<Q extends AnyQuery> = Pick<RowIn<Q>, ShapeOf<Q>['key'] & keyof RowIn<Q>>

/** A row that was read earlier: its primary key, and its version if the model has one. */
export type InHand<Q extends AnyQuery> = KeyIn<Q> & Partial<RowIn<Q>>

type ParentKeys<M extends Shape> = {
  [K in keyof M['relations']]: M['relations'][K] extends Link<Shape, 'optional', 'belongsTo', infer Key> ? Key : never
}[keyof M['relations']]

type Loosened<Row, Names> = Omit<Row, Names & string> & Partial<Pick<Row, Names & keyof Row>>

type NestedValue<L> =
  L extends Link<infer Target, infer Count, infer Kind, infer Key>
    ? Kind extends 'through'
      ? Partial<Target['insert']>
      : Count extends 'many'
        ? ReadonlyArray<NestedInsert<Target, Kind extends 'hasMany' ? Key : never>>
        : NestedInsert<Target, Kind extends 'hasOne' ? Key : never>
    : never

/** A row to insert, with new rows for any of its relations. The keys between them are filled in. */
export type NestedInsert<M extends Shape, Supplied = never> = Loosened<M['insert'], Supplied | ParentKeys<M>> & {
  readonly [K in keyof M['relations']]?: NestedValue<M['relations'][K]> | undefined
}

type TargetOf<M extends Shape, K> = Extract<M['relations'][K & keyof M['relations']], Link>['target']

export type NothingUnknown<M extends Shape, Given> =
  Given extends ReadonlyArray<infer Item>
    ? ReadonlyArray<NothingUnknown<M, Item>>
    : {
        readonly [K in keyof Given]: K extends keyof M['row']
          ? unknown
          : K extends keyof M['relations']
            ? NothingUnknown<TargetOf<M, K>, Given[K]>
            : Mistake<`${M['name']} has no field or relation ${K & string}`>
      }

/** The stored rows of a nested insert, in the form that they were given. */
export type Created<M extends Shape, Given> = Given extends undefined
  ? undefined
  : Given extends ReadonlyArray<infer Item>
    ? ReadonlyArray<Created<M, Item>>
    : Plain<
        Result<Query<M>> & {
          readonly [K in keyof Given as K & keyof M['relations']]: Created<TargetOf<M, K>, Given[K]>
        }
      >
