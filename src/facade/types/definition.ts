/** What `init` and `define` take. */
import type { Loose } from '../model/internal.js'
import type { Model } from '../model/model.js'
import type { Sequelize } from '../sequelize.js'
import type { Attributes, ModelStatic } from './attributes.js'
import type { FindOptions, WhereOptions } from './find.js'
import type { ModelHooks } from './hooks.js'

/** A member of `DataTypes`, called or not, or the database's own name for a type. */
export type DataType = string | { readonly key: string }

type Rule<Args> = Args | { msg: string; args?: Args }

type Flag =
  | 'isEmail'
  | 'isUrl'
  | 'isIP'
  | 'isIPv4'
  | 'isIPv6'
  | 'isAlpha'
  | 'isAlphanumeric'
  | 'isNumeric'
  | 'isInt'
  | 'isFloat'
  | 'isDecimal'
  | 'isLowercase'
  | 'isUppercase'
  | 'notNull'
  | 'isNull'
  | 'notEmpty'
  | 'isDate'
  | 'isCreditCard'

export type ModelValidateOptions = { [Name in Flag]?: Rule<boolean | object> } & {
  is?: Rule<string | RegExp | ReadonlyArray<string | RegExp>>
  not?: Rule<string | RegExp | ReadonlyArray<string | RegExp>>
  isIn?: Rule<ReadonlyArray<ReadonlyArray<unknown>>>
  notIn?: Rule<ReadonlyArray<ReadonlyArray<unknown>>>
  len?: Rule<readonly [number, number?]>
  min?: Rule<number | readonly [number]>
  max?: Rule<number | readonly [number]>
  [name: string]: unknown
}

export interface ModelAttributeColumnReferencesOptions {
  model?: string | { tableName: string; schema?: string } | ModelStatic
  key?: string
  deferrable?: unknown
}

export interface ColumnOptions {
  allowNull?: boolean
  field?: string
  defaultValue?: unknown
}

export interface ModelAttributeColumnOptions<M extends Model = Model> extends ColumnOptions {
  type: DataType
  unique?: boolean | string | { name?: string; msg: string }
  primaryKey?: boolean
  autoIncrement?: boolean
  autoIncrementIdentity?: boolean
  comment?: string
  references?: string | ModelAttributeColumnReferencesOptions
  onUpdate?: string
  onDelete?: string
  validate?: ModelValidateOptions
  values?: ReadonlyArray<string>
  get?(this: M): unknown
  set?(this: M, value: Loose): void
}

export type ModelAttributes<M extends Model = Model, A = Loose> = {
  [K in keyof A]: DataType | ModelAttributeColumnOptions<M>
}

export interface ModelIndexesOptions {
  name?: string
  unique?: boolean
  type?: string
  using?: string
  operator?: string
  parser?: string | null
  prefix?: string
  concurrently?: boolean
  where?: WhereOptions
  fields?: ReadonlyArray<string | object>
}

export type ModelScopeOptions<A = Loose> = Record<string, FindOptions<A> | ((...args: Array<Loose>) => FindOptions<A>)>

export interface ScopeOptions {
  method: string | readonly [string, ...Array<unknown>]
}

export interface ModelOptions<M extends Model = Model> {
  modelName?: string
  tableName?: string
  freezeTableName?: boolean
  name?: { singular?: string; plural?: string }
  schema?: string
  schemaDelimiter?: string
  underscored?: boolean
  timestamps?: boolean
  paranoid?: boolean
  createdAt?: string | boolean
  updatedAt?: string | boolean
  deletedAt?: string | boolean
  /** Turns on optimistic locking. A string names the attribute. */
  version?: boolean | string
  omitNull?: boolean
  rejectOnEmpty?: boolean | Error
  defaultScope?: FindOptions<Attributes<M>>
  scopes?: ModelScopeOptions<Attributes<M>>
  whereMergeStrategy?: 'and' | 'overwrite'
  indexes?: ReadonlyArray<ModelIndexesOptions>
  engine?: string
  charset?: string
  collate?: string
  comment?: string
  initialAutoIncrement?: string
  hasTrigger?: boolean
  hooks?: { [Name in keyof ModelHooks]?: ModelHooks<M>[Name] | ReadonlyArray<ModelHooks<M>[Name]> }
  validate?: Record<string, (this: M, ...args: Array<Loose>) => unknown>
  getterMethods?: Record<string, (this: M) => unknown>
  setterMethods?: Record<string, (this: M, value: Loose) => void>
}

export interface InitOptions<M extends Model = Model> extends ModelOptions<M> {
  sequelize: Sequelize
}
