/** From attributes to the core's descriptions of columns, keys and tables. */
import type { Expr } from '../../algebra/expr.js'
import type {
  ColumnDescription,
  ConstraintDescription,
  ForeignKeyConstraint,
} from '../../algebra/schema/description.js'
import type { DefaultValue, TableDescription } from '../../algebra/schema/description.js'
import { literalSql } from '../../compile/commands.js'
import type { TableName } from '../../compile/dialect.js'
import { enumIn } from '../../compile/schema/identity.js'
import { storedEncoder } from '../../compile/wire.js'
import type { ReferentialAction } from '../../model/relation.js'
import { ABSTRACT, columnTypeOf, type DataType, defaultValueSchemable, normalizeType } from '../data-types/index.js'
import { type Deferrable, timingOf } from '../deferrable.js'
import { Literal, SequelizeMethod } from '../expressions.js'
import { ownDefinition } from '../model/definition/attributes.js'
import { valueToExpr } from '../query/where.js'
import type { Sequelize } from '../sequelize.js'
import { hasSchemas, tableOf, type TableReference } from '../table-name.js'

export interface ColumnOptions {
  type: DataType
  field?: string | undefined
  allowNull?: boolean | undefined
  defaultValue?: unknown
  unique?: boolean | string | { name?: string; msg?: string } | undefined
  primaryKey?: boolean | undefined
  autoIncrement?: boolean | undefined
  autoIncrementIdentity?: boolean | undefined
  comment?: string | null | undefined
  values?: ReadonlyArray<string> | undefined
  references?:
    | string
    | { model?: TableReference | undefined; key?: string | undefined; deferrable?: Deferrable | undefined }
    | undefined
  onDelete?: string | undefined
  onUpdate?: string | undefined
  after?: string | undefined
  first?: boolean | undefined
}

export type ColumnDefinition = DataType | ColumnOptions

export interface TableOptions {
  schema?: string | null | undefined
  comment?: string | undefined
  engine?: string | undefined
  charset?: string | undefined
  collate?: string | undefined
  rowFormat?: string | undefined
  initialAutoIncrement?: string | number | undefined
  uniqueKeys?: Readonly<Record<string, { fields: ReadonlyArray<string>; customIndex?: boolean }>> | undefined
}

export const normalizeAttribute = (definition: ColumnDefinition, sequelize: Sequelize): ColumnOptions => {
  const attribute = ownDefinition(definition) as ColumnOptions
  return { ...attribute, type: normalizeType(attribute.type, sequelize) }
}

/** MySQL takes no plain default for these, so there a model's default is only the model's. */
const LARGE = /^((TINY|MEDIUM|LONG)?(BLOB|TEXT)|JSON|GEOMETRY)$/

const defaultOf = (
  name: string,
  { type, defaultValue: value }: ColumnOptions,
  sequelize: Sequelize,
): DefaultValue | undefined => {
  const dialect = sequelize.coreDialect
  if (!defaultValueSchemable(value)) return undefined
  if (value instanceof Literal) return { sql: String(value.val) }
  if (value instanceof SequelizeMethod) return { sql: valueToExpr(value, { sequelize }) as Expr }
  const columnType = columnTypeOf(type, sequelize)
  const isLarge = type instanceof ABSTRACT && LARGE.test(type.toSql(dialect.name))
  if ((isLarge && sequelize.getDialect() === 'mysql') || columnType.sql.kind === 'geometry') return undefined
  return { sql: literalSql(storedEncoder(columnType, dialect, 'The default of column', name)(value), dialect) }
}

const SERIALS: Readonly<Record<string, string>> = { SMALLINT: 'SMALLSERIAL', INTEGER: 'SERIAL', BIGINT: 'BIGSERIAL' }

/** PostgreSQL knows SERIAL only for a new column. One that exists has the plain type, and is numbered. */
export const asExisting = (column: ColumnDescription): ColumnDescription => {
  const plain = Object.keys(SERIALS).find((name) => SERIALS[name] === column.typeText)
  return plain === undefined ? column : { ...column, typeText: plain, autoIncrement: true }
}

const columnOf = (name: string, attribute: ColumnOptions, sequelize: Sequelize): ColumnDescription => {
  const dialect = sequelize.coreDialect
  const { type, autoIncrement, primaryKey, allowNull, comment } = attribute
  if (typeof type !== 'string' && typeof (type as Partial<ABSTRACT> | undefined)?.toSql !== 'function') {
    throw new Error(`Unrecognized datatype for attribute "${name}"`)
  }
  const { sql } = columnTypeOf(type, sequelize)
  const typeText = typeof type === 'string' ? type : (type as ABSTRACT).toSql(dialect.name)
  const serial =
    dialect.name === 'postgres' && autoIncrement && !attribute.autoIncrementIdentity ? SERIALS[typeText] : undefined
  if (serial !== undefined) return { name, type: sql, typeText: serial, comment: comment || undefined }
  // SQLite numbers only a column that is its whole primary key and is declared INTEGER.
  const isRowId = dialect.name === 'sqlite' && autoIncrement && primaryKey
  return {
    name,
    type: sql,
    typeText: isRowId ? 'INTEGER' : enumIn(sql) === undefined ? typeText : undefined,
    nullable:
      (allowNull !== false || Boolean(isRowId)) &&
      !(primaryKey && dialect.name !== 'sqlite') &&
      !(autoIncrement && dialect.name === 'postgres'),
    default: autoIncrement ? undefined : defaultOf(name, attribute, sequelize),
    autoIncrement: Boolean(dialect.name === 'sqlite' ? isRowId : autoIncrement),
    comment: comment || undefined,
  }
}

export const deferrableOf = (given: unknown, sequelize: Sequelize): ForeignKeyConstraint['deferrable'] => {
  const key = sequelize.getDialect() === 'postgres' ? timingOf(given)?.key : undefined
  return key === 'INITIALLY_DEFERRED' ? 'deferred' : key === 'INITIALLY_IMMEDIATE' ? 'immediate' : undefined
}

export const actionOf = (action: string | null | undefined): ReferentialAction | undefined =>
  action ? (action.toLowerCase() as ReferentialAction) : undefined

/** A table that is named with no schema is taken to be in `schema`. */
const foreignKeyOf = (
  name: string,
  attribute: ColumnOptions,
  schema: string | null | undefined,
  sequelize: Sequelize,
): ReadonlyArray<ForeignKeyConstraint> => {
  const { references, onDelete, onUpdate } = attribute
  const { model, key, deferrable } =
    typeof references === 'string' ? { model: references, key: 'id', deferrable: undefined } : (references ?? {})
  if (!model) return []
  return [
    {
      kind: 'foreign',
      columns: [name],
      parent: tableOf(model, sequelize, { schema }),
      references: [key ?? 'id'],
      onDelete: actionOf(onDelete),
      onUpdate: actionOf(onUpdate),
      deferrable: deferrableOf(deferrable, sequelize),
    },
  ]
}

const uniqueKeysOf = (
  columns: ReadonlyArray<readonly [string, ColumnOptions]>,
  options: TableOptions,
  sequelize: Sequelize,
): ReadonlyArray<ConstraintDescription> => {
  const single = columns.filter(([, { unique, primaryKey }]) => unique === true && !primaryKey).map(([name]) => name)
  const named = new Map<string, ReadonlyArray<string>>()
  for (const [name, { unique }] of options.uniqueKeys === undefined ? columns : []) {
    const key = typeof unique === 'object' ? unique.name : unique
    if (typeof key === 'string') named.set(key, [...(named.get(key) ?? []), name])
  }
  for (const [key, { fields, customIndex }] of Object.entries(options.uniqueKeys ?? {})) {
    if (customIndex !== false || !single.includes(fields.join())) named.set(key, fields)
  }
  // Sequelize leaves the name to the database on these two, and migrations refer to the name that it chose.
  const keepsNames = !['postgres', 'sqlite'].includes(sequelize.getDialect())
  return [
    ...single.map((name) => ({ kind: 'unique' as const, columns: [name] })),
    ...[...named].map(([name, fields]) => ({
      kind: 'unique' as const,
      name: keepsNames ? name : undefined,
      columns: fields,
    })),
  ]
}

export const describeAttributes = (
  table: TableName,
  attributes: Readonly<Record<string, ColumnDefinition>>,
  options: TableOptions,
  sequelize: Sequelize,
): TableDescription => {
  // Several attributes may be stored in one column.
  const byColumn = new Map<string, ColumnOptions>()
  for (const [name, definition] of Object.entries(attributes)) {
    const attribute = normalizeAttribute(definition, sequelize)
    byColumn.set(attribute.field ?? name, { ...byColumn.get(attribute.field ?? name), ...attribute })
  }
  const columns = [...byColumn]
  const key = columns.filter(([, { primaryKey }]) => primaryKey).map(([name]) => name)
  const isCompositeOnSqlite = key.length > 1 && sequelize.getDialect() === 'sqlite'
  const { engine = 'InnoDB', charset, collate, rowFormat, initialAutoIncrement } = options
  return {
    ...table,
    columns: columns.map(([name, each]) =>
      columnOf(
        name,
        isCompositeOnSqlite && each.primaryKey ? { ...each, allowNull: false, autoIncrement: false } : each,
        sequelize,
      ),
    ),
    constraints: [
      ...uniqueKeysOf(columns, options, sequelize),
      ...(key.length === 0 ? [] : [{ kind: 'primary' as const, columns: key }]),
      ...columns.flatMap(([name, attribute]) =>
        foreignKeyOf(name, attribute, hasSchemas(sequelize) ? options.schema : undefined, sequelize),
      ),
    ],
    comment: options.comment || undefined,
    settings: { engine, charset, collation: collate, rowFormat, firstNumber: initialAutoIncrement },
  }
}
