/** Associations, their options, and the methods that they add to instances. */
import type { Model } from '../model/model.js'
import type { Attributes, CreationAttributes, ModelStatic } from './attributes.js'
import type { ColumnOptions, DataType } from './definition.js'
import type { CountOptions, FindAttributeOptions, FindOptions } from './find.js'
import type { CreateOptions, SaveOptions } from './write.js'

export interface AssociationOf<S extends Model = Model, T extends Model = Model> {
  readonly associationType: string
  readonly source: ModelStatic<S>
  readonly target: ModelStatic<T>
  readonly as: string
  readonly foreignKey: string
  readonly isAliased: boolean
  readonly isSelfAssociation: boolean
  readonly isSingleAssociation: boolean
  readonly isMultiAssociation: boolean
}

export interface ForeignKeyOptions extends ColumnOptions {
  name?: string
  type?: DataType
  unique?: boolean | string
}

export type AssociationScope = Record<string, unknown>

export interface AssociationOptions {
  as?: string | { singular: string; plural: string }
  foreignKey?: string | ForeignKeyOptions
  onDelete?: string
  onUpdate?: string
  constraints?: boolean
  foreignKeyConstraint?: boolean
  hooks?: boolean
  scope?: AssociationScope
}

export interface BelongsToOptions extends AssociationOptions {
  targetKey?: string
  keyType?: DataType
}

export interface HasOneOptions extends AssociationOptions {
  sourceKey?: string
  keyType?: DataType
}

export type HasManyOptions = HasOneOptions

export interface ThroughOptions {
  model: ModelStatic | string
  scope?: AssociationScope
  unique?: boolean
  paranoid?: boolean
}

export interface BelongsToManyOptions extends AssociationOptions {
  through: ModelStatic | string | ThroughOptions
  otherKey?: string | ForeignKeyOptions
  sourceKey?: string
  targetKey?: string
  timestamps?: boolean
  uniqueKey?: string
}

interface Scoped {
  scope?: string | boolean
}

interface Linked {
  through?: Record<string, unknown>
}

type Get<T extends Model, Result, More = unknown> = (
  options?: FindOptions<Attributes<T>> & Scoped & More,
) => Promise<Result>
type Change<Given, More = unknown> = (related?: Given, options?: SaveOptions & More) => Promise<void>
type Create<T extends Model, Key extends PropertyKey, More = unknown> = (
  values?: Omit<CreationAttributes<T>, Key>,
  options?: CreateOptions & More,
) => Promise<T>
type Has<Given> = (related: Given, options?: FindOptions & Scoped) => Promise<boolean>
type Count = (options?: CountOptions & Scoped) => Promise<number>

export type BelongsToGetAssociationMixin<T extends Model> = Get<T, T>
export type BelongsToSetAssociationMixin<T, Key> = Change<T | Key | null, { save?: boolean }>
export type BelongsToCreateAssociationMixin<T extends Model> = Create<T, never>

export type HasOneGetAssociationMixin<T extends Model> = Get<T, T>
export type HasOneSetAssociationMixin<T, Key> = Change<T | Key | null>
export type HasOneCreateAssociationMixin<T extends Model, Omitted extends PropertyKey = never> = Create<T, Omitted>

export type HasManyGetAssociationsMixin<T extends Model> = Get<T, Array<T>>
export type HasManySetAssociationsMixin<T, Key> = Change<ReadonlyArray<T | Key> | null>
export type HasManyAddAssociationsMixin<T, Key> = Change<ReadonlyArray<T | Key>>
export type HasManyAddAssociationMixin<T, Key> = Change<T | Key>
export type HasManyCreateAssociationMixin<T extends Model, Omitted extends PropertyKey = never> = Create<T, Omitted>
export type HasManyRemoveAssociationMixin<T, Key> = Change<T | Key>
export type HasManyRemoveAssociationsMixin<T, Key> = Change<ReadonlyArray<T | Key>>
export type HasManyHasAssociationMixin<T, Key> = Has<T | Key>
export type HasManyHasAssociationsMixin<T, Key> = Has<ReadonlyArray<T | Key>>
export type HasManyCountAssociationsMixin = Count

export type BelongsToManyGetAssociationsMixin<T extends Model> = Get<
  T,
  Array<T>,
  { joinTableAttributes?: FindAttributeOptions; through?: object }
>
export type BelongsToManySetAssociationsMixin<T, Key> = Change<ReadonlyArray<T | Key> | null, Linked>
export type BelongsToManyAddAssociationsMixin<T, Key> = Change<ReadonlyArray<T | Key>, Linked>
export type BelongsToManyAddAssociationMixin<T, Key> = Change<T | Key, Linked>
export type BelongsToManyCreateAssociationMixin<T extends Model> = Create<T, never, Linked>
export type BelongsToManyRemoveAssociationMixin<T, Key> = Change<T | Key>
export type BelongsToManyRemoveAssociationsMixin<T, Key> = Change<ReadonlyArray<T | Key>>
export type BelongsToManyHasAssociationMixin<T, Key> = Has<T | Key>
export type BelongsToManyHasAssociationsMixin<T, Key> = Has<ReadonlyArray<T | Key>>
export type BelongsToManyCountAssociationsMixin = Count
