/** Models and instances as the facade's own code sees them. `types/` holds what applications see. */
import type { Sequelize } from '../sequelize.js'
import type { Layout } from './definition/layout.js'

/** What applications pass is checked when it is used, as most of them are JavaScript. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Loose = any

export type Options = Record<string, Loose>

export type Values = Record<string, Loose>

export interface Attribute extends Options {
  type: Loose
  field: string
  fieldName: string
}

export interface UniqueKey {
  name: string
  /** Column names. */
  fields: Array<string>
  msg: string | null
  column: string
  /** Whether the application chose the name. */
  customIndex: boolean
}

export interface IndexOptions extends Options {
  name: string
  fields: Array<Loose>
}

export interface TimestampAttributes {
  createdAt?: string
  updatedAt?: string
  deletedAt?: string
}

export interface SchemaTableName {
  tableName: string
  table: string
  name: string
  schema: string
  delimiter: string
}

export interface ModelClass {
  new (values?: Values, options?: Options): Instance
  readonly name: string
  readonly prototype: Instance
  sequelize: Sequelize
  options: Options
  tableName: string
  associations: Record<string, Loose>
  rawAttributes: Record<string, Attribute>
  tableAttributes: Record<string, Attribute>
  fieldRawAttributesMap: Record<string, Attribute>
  primaryKeys: Record<string, Attribute>
  primaryKeyAttributes: Array<string>
  /** Undefined, despite its type, in a model with no key. */
  primaryKeyAttribute: string
  primaryKeyField: string
  autoIncrementAttribute: string | null
  uniqueKeys: Record<string, UniqueKey>
  _schema: string | null
  _schemaDelimiter: string
  _indexes: Array<IndexOptions>
  _timestampAttributes: TimestampAttributes
  _versionAttribute: string | undefined
  _virtualAttributes: Set<string>
  /** @internal */
  _layout: Layout
  getTableName(): string | SchemaTableName
  [member: string]: Loose
}

export interface Instance {
  dataValues: Values
  isNewRecord: boolean
  _previousDataValues: Values
  /** Made on the first change, as most instances are only read. */
  _changes: Set<string> | undefined
  _options: Options
  [member: string]: Loose
}

export const IS_INSTANCE = Symbol('model instance')

export const isInstance = (value: unknown): value is Instance =>
  typeof value === 'object' && value !== null && IS_INSTANCE in value

export const isModelClass = (value: unknown): value is ModelClass =>
  typeof value === 'function' && isInstance(value.prototype)

export const classOf = (instance: Instance): ModelClass => instance.constructor as ModelClass

/** A copy of `options` in which a default stands for each one that is undefined. */
export const withDefaults = (options: Options | null | undefined, defaults: Options): Options => {
  const result = { ...options }
  for (const name in defaults) if (result[name] === undefined) result[name] = defaults[name]
  return result
}

export const pick = (values: Values, names: Iterable<string>): Values => {
  const picked: Values = {}
  for (const name of names) if (values[name] !== undefined) picked[name] = values[name]
  return picked
}

/** The options that say where and how a statement runs, which the statements that it causes share. */
export const runOptionsOf = (options: Options): Options =>
  pick(options, ['transaction', 'logging', 'benchmark', 'searchPath', 'retry'])
