import type { AnyQuery } from '../algebra/types.js'

export type RelationKind = 'hasOne' | 'hasMany' | 'belongsTo' | 'belongsToMany'

export type ReferentialAction = 'cascade' | 'set null' | 'set default' | 'restrict' | 'no action'

/** One field, or the fields of a composite key in order. */
export type Key<Name extends string = string> = Name | ReadonlyArray<Name>

/** How a relation is keyed, narrowed and enforced. */
export interface RelationOptions {
  /** The fields that the foreign key refers to, when they are not the primary key. */
  readonly references?: Key
  /** Fixed values beside the foreign key, such as the type column of a polymorphic relation. */
  readonly match?: Readonly<Record<string, unknown>>
  /** A filter and an order on the related rows. */
  readonly scope?: AnyQuery
  readonly onDelete?: ReferentialAction
  readonly onUpdate?: ReferentialAction
  /** Whether the database enforces the foreign key. It does, unless the relation has a `match`. */
  readonly constraint?: boolean
}

/** The options of a many-to-many relation. */
export interface JoinTableOptions extends RelationOptions {
  /** The target's fields that the second foreign key refers to, when they are not its primary key. */
  readonly targetReferences?: Key
}

/** A relation as declared, before `Model.schema` resolves its names. Its members are not promised. */
export interface RelationSpec<
  Kind extends RelationKind = RelationKind,
  Target extends string = string,
  ForeignKey extends string = string,
  Through extends string = string,
  OtherKey extends string = string,
> {
  readonly kind: Kind
  readonly target: Target
  readonly foreignKey: Key<ForeignKey>
  readonly through?: Through
  readonly otherKey?: Key<OtherKey>
  readonly options: JoinTableOptions
}

const direct =
  <Kind extends RelationKind>(kind: Kind) =>
  <const Target extends string, const ForeignKey extends string>(
    target: Target,
    foreignKey: Key<ForeignKey>,
    options: RelationOptions = {},
  ): RelationSpec<Kind, NoInfer<Target>, NoInfer<ForeignKey>, never, never> => ({ kind, target, foreignKey, options })

/** The row of `target` whose `foreignKey` points here; the first in the include's order, if several do. */
export const hasOne = direct('hasOne')

/** The rows of `target` whose `foreignKey` points here. */
export const hasMany = direct('hasMany')

/** The row of `target` that this model's `foreignKey` points to. */
export const belongsTo = direct('belongsTo')

/** The rows of `target` linked by the model `through`, whose `foreignKey` points here and `otherKey` there. */
export const belongsToMany = <
  const Target extends string,
  const Through extends string,
  const ForeignKey extends string,
  const OtherKey extends string,
>(
  target: Target,
  through: Through,
  foreignKey: Key<ForeignKey>,
  otherKey: Key<OtherKey>,
  options: JoinTableOptions = {},
): RelationSpec<'belongsToMany', NoInfer<Target>, NoInfer<ForeignKey>, NoInfer<Through>, NoInfer<OtherKey>> => ({
  kind: 'belongsToMany',
  target,
  through,
  foreignKey,
  otherKey,
  options,
})
