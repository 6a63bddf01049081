/** The static types that `Model.schema` infers. */
import type { AnyQuery, Link, Query, Shape } from '../algebra/types.js'
import type { Mistake, types } from './phantom.js'
import type { RelationSpec } from './relation.js'
import type { InsertOf, KeyOf, RowOf, Table } from './table.js'

export type Tables = Readonly<Record<string, Table>>

export type Relations = Readonly<Record<string, Readonly<Record<string, RelationSpec>> | undefined>>

type ColumnsOf<T extends Tables, Name extends keyof T> = T[Name][typeof types]['columns']

type SpecsOf<R, Name> = Name extends keyof R ? NonNullable<R[Name]> : Record<never, never>

/** What the type checker knows of one model. Its members are worked out only when they are used. */
export interface ModelShape<in out Name extends keyof T & string, in out T extends Tables, in out R> {
  readonly name: Name
  readonly row: RowOf<ColumnsOf<T, Name>>
  readonly insert: InsertOf<ColumnsOf<T, Name>>
  readonly key: KeyOf<ColumnsOf<T, Name>>
  readonly hidden: T[Name][typeof types]['hidden']
  readonly relations: { readonly [K in keyof SpecsOf<R, Name>]: LinkOf<T, R, SpecsOf<R, Name>[K]> }
}

/** The target of a many-to-many relation, from which the join table's row can be included. */
export interface Linked<in out Target extends Shape, in out Through extends Shape> {
  readonly name: Target['name']
  readonly row: Target['row']
  readonly insert: Target['insert']
  readonly key: Target['key']
  readonly hidden: Target['hidden']
  readonly relations: Target['relations'] & { readonly through: Link<Through, 'one', 'through'> }
}

type LinkOf<T extends Tables, R, Spec> = Spec extends RelationSpec
  ? Spec['kind'] extends 'belongsToMany'
    ? Link<Linked<ModelShape<Spec['target'], T, R>, ModelShape<Spec['through'] & string, T, R>>, 'many', Spec['kind']>
    : Link<
        ModelShape<Spec['target'], T, R>,
        Spec['kind'] extends 'hasMany' ? 'many' : 'optional',
        Spec['kind'],
        KeyNames<Spec['foreignKey']>
      >
  : never

type KeyNames<K> = K extends string ? K : never

/** A table with a name and relations. Where a query is expected, it stands for all of its rows. */
export interface Model<M extends Shape = Shape> extends Query<M> {
  readonly name: M['name']
}

/** Any model at all. */
export interface AnyModel extends AnyQuery {
  readonly name: string
}

/** Any models by name, such as a schema or a part of one. */
export type AnySchema = Readonly<Record<string, AnyModel>>

/** Models by name. */
export type Schema<T extends Tables, R> = { readonly [Name in keyof T & string]: Model<ModelShape<Name, T, R>> }

/** The model that has a relation's foreign keys. */
type Holder<Source, Spec extends RelationSpec> = Spec['kind'] extends 'belongsTo'
  ? Source & string
  : Spec['kind'] extends 'belongsToMany'
    ? NonNullable<Spec['through']>
    : Spec['target']

type NoModel<Name extends string, Models> = Name extends Models ? never : `There is no model ${Name}`

type NoField<Name, Owner extends string, Fields> = Name extends Fields
  ? never
  : `${Owner} has no field ${Name & string}`

type KeyFault<T extends Tables, Models, Target extends string, Owner extends string, Keys> =
  Target | Owner extends Models
  ? NoField<KeyNames<Keys>, Owner, keyof ColumnsOf<T, Owner>>
  : NoModel<Target | Owner, Models>

/** What is wrong with a relation, or `never`. `Models` is `keyof T`, which the checker would work out at each mention. */
type Fault<T extends Tables, Models, Source, Spec> = Spec extends RelationSpec
  ? KeyFault<T, Models, Spec['target'], Holder<Source, Spec>, Spec['foreignKey'] | Spec['otherKey']>
  : never

type ValuesOf<Specs> = NonNullable<Specs>[keyof NonNullable<Specs>]

type Faults<T extends Tables, Models, R, Source extends keyof R> = Source extends Models
  ? Fault<T, Models, Source, ValuesOf<R[Source]>>
  : Source

type Refused<Message extends string> = [Message] extends [never] ? unknown : Mistake<Message>

type Explained<T extends Tables, R> = {
  readonly [Source in keyof R]: Source extends keyof T
    ? { readonly [K in keyof R[Source]]: Refused<Fault<T, keyof T, Source, R[Source][K]>> }
    : Mistake<`There is no model ${Source & string}`>
}

/** Places each mistake on its relation. That is costly, so it is done only when there is one. */
export type CheckedRelations<T extends Tables, R> = [Faults<T, keyof T, R, keyof R>] extends [never]
  ? unknown
  : Explained<T, R>

/** A whole row of a model. */
export type Row<M extends AnyModel> = M[typeof types]['shape']['row']

/** What an insert into a model takes: fields that are nullable or have a default may be left out. */
export type Insert<M extends AnyModel> = M[typeof types]['shape']['insert']
