/** The static type of a facade model in the core. */
import type { Link } from '../../algebra/types.js'
import type { Model as Typed } from '../../model/schema-types.js'
import type { Model } from '../model/model.js'
import type { Attributes, CreationAttributes } from './attributes.js'

type Related<T> = T extends ReadonlyArray<infer Each> ? Each : T

type Own<M extends Model> = Exclude<keyof M, keyof Model | keyof Attributes<M>>

/** The properties that a model declares for its included instances name its relations. */
type RelationsOf<M extends Model> = {
  readonly [K in Own<M> as Related<NonNullable<M[K]>> extends Model ? K : never]-?: Link<
    ShapeOf<Extract<Related<NonNullable<M[K]>>, Model>>,
    NonNullable<M[K]> extends ReadonlyArray<unknown> ? 'many' : 'optional'
  >
}

interface ShapeOf<M extends Model> {
  readonly name: 'a Sequelize model'
  readonly row: Readonly<Attributes<M>>
  readonly insert: CreationAttributes<M>
  readonly key: keyof Attributes<M> & 'id'
  readonly hidden: never
  readonly relations: RelationsOf<M>
}

export type CoreModel<M extends Model> = Typed<ShapeOf<M>>
