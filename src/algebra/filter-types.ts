/** The static types of expressions, operators and filters. */
import type { types } from '../model/phantom.js'
import type { AnyQuery, Fields, Link, Nested, NestedIn, RelationsOf, RowFor, Shape } from './types.js'

/** Something that the database computes, of type `A`. */
export interface Expression<out A> {
  readonly [types]: { readonly value: A }
}

/** A value, or an expression of its type. */
export type Operand<A> = A | Expression<A | null>

/** A test of one value. It mentions values of type `A`, and applies to a `Subject` that can have what it `Needs`. */
export interface Operator<out A, in Subject = unknown, out Needs extends Content = never> {
  readonly [types]: { readonly mentions: A; readonly appliesTo: (subject: Subject) => void; readonly needs: Needs }
}

/** What a value can have inside it. A string has `parts`, as a network is one. */
export type Content = 'members' | 'parts'

type ContentOf<A> = unknown extends A
  ? Content
  : A extends string
    ? 'parts'
    : A extends number | bigint | boolean | Date | Uint8Array | null | undefined
      ? never
      : Content

/** `and`, `or` or `not` of filters, or of tests of one field. */
export interface Combined<out Part, out Row = never, out Relations = never> {
  readonly [types]: { readonly parts: Part; readonly row: Row; readonly relations: Relations }
}

/** What can be combined. A filter is spelt out, as only in that form can a nested call learn a field's type. */
export type PartOf<Part, Row, Relations> =
  | (FieldTests<NoInfer<Row>, NoInfer<Relations>> & ([Row] extends [never] ? never : unknown))
  | NoInfer<Combined<Part, Row, Relations>>
  | ([Row] extends [never] ? NoInfer<Part> : Expression<boolean | null>)

/** `some`, `none` or `every` row of a relation. */
export interface Quantifier<in out Target extends Shape> {
  readonly [types]: { readonly target: Target }
}

/** What a filter gives for a field of type `A`: a value or an expression to equal, an operator, or a combination. */
export type Test<A> = A | Expression<A | null> | Operator<A, NonNullable<A>, ContentOf<A>> | Combined<Test<A>>

export type RelationTest<Target extends Shape> = Quantifier<Target> | Combined<RelationTest<Target>>

export type FieldTests<Row, Relations> = {
  readonly [K in keyof Row | keyof Relations]?: K extends keyof Row
    ? Test<Row[K]>
    : RelationTest<Extract<Relations[K & keyof Relations], Link>['target']>
}

export type FilterOn<Row, Relations> =
  FieldTests<Row, Relations> | Combined<FilterOn<Row, Relations>, Row, Relations> | Expression<boolean | null>

/** A condition on the rows of a model or query: an object with a test for each field, or a combination of such. */
export type Filter<Q extends AnyQuery> = FilterOn<Fields<Q>, RelationsOf<Q>>

/** A relation of the current row, for aggregates over its rows. */
export interface Related<in out Target extends Shape> {
  readonly [types]: { readonly related: Target }
}

type FieldRefs<Row, Absent> = { readonly [K in keyof Row]-?: Expression<Row[K] | Absent> }

type RelationRefs<Relations, Absent> = {
  readonly [K in keyof Relations]: Relations[K] extends Link<infer Target, infer Count>
    ? Count extends 'many'
      ? Related<Target>
      : ShapeRefs<Target, Absent | (Count extends 'one' ? never : null)>
    : never
}

export type ShapeRefs<M extends Shape, Absent = never> = FieldRefs<M['row'], Absent> &
  RelationRefs<M['relations'], Absent>

type JoinRefs<N extends Nested> = {
  readonly [Each in N as Each['name']]: FieldRefs<
    Each['target']['row'] & RowFor<Each['target'], Each['query']>,
    Each['count'] extends 'one' ? never : null
  >
}

/** What a callback is given: an expression for each field of the current row, its joins and its relations. */
export type Refs<Q extends AnyQuery> = FieldRefs<Fields<Q>, never> &
  RelationRefs<RelationsOf<Q>, never> &
  JoinRefs<Exclude<NestedIn<Q>, { readonly name: keyof RelationsOf<Q> }>>

/** The type of a value or of an expression. */
export type ValueIn<T> = T extends Expression<infer A> ? A : T

export type NullIn<T> = Extract<ValueIn<T>, null>
