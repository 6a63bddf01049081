/** When two descriptions mean the same to a database. Each function gives a text that is equal exactly then. */
import { isDeepStrictEqual } from 'node:util'
import type { ColumnDescription, ConstraintDescription, IndexDescription } from '../../algebra/schema/description.js'
import { compact, labelOf, type SchemaSql, type TableDescription } from '../../algebra/schema/description.js'
import { BadValue } from '../../model/failure.js'
import type { EnumType, SqlType } from '../../model/sql-type.js'
import type { Dialect } from '../dialect.js'
import { canonical, constantOf } from './canonical.js'
import { has, placeIn, typeSql } from './definitions.js'
import { inlineCondition, inlineValue, placeOf, valueSql } from './inline.js'
import type { ColumnPlace } from './syntax.js'

export const enumIn = (type: SqlType): EnumType | undefined =>
  type.kind === 'enum' ? type : type.kind === 'array' ? enumIn(type.of) : undefined

export const enumName = (type: EnumType, { table, column }: Pick<ColumnPlace, 'table' | 'column'>): string =>
  type.name ?? `enum_${table}_${column}`

export const isSameType = (a: SqlType, b: SqlType): boolean => isDeepStrictEqual(compact(a), compact(b))

export const typeKey = (column: ColumnDescription, table: TableDescription, dialect: Dialect): string => {
  const { columnType, typeOf } = dialect.schema
  const place = { ...placeIn(table, column.name), schema: undefined, keyed: false }
  if (enumIn(column.type) !== undefined) return columnType(column.type, place)
  const respelt = (text: string): string => {
    const type = typeOf(text)
    return type.kind === 'native' ? type.name.toLowerCase().replace(/\s*([(),])\s*/g, '$1') : columnType(type, place)
  }
  // The second pass joins a type to the one that stands in for it, as CHAR(36) does for MariaDB's UUID.
  return respelt(respelt(typeSql(column, table, dialect)))
}

/** A constant with members has many spellings, so it is read and written again. */
const structureKey = (constant: string, type: SqlType, dialect: Dialect): string | undefined => {
  if (!['array', 'range', 'hstore'].includes(type.kind)) return undefined
  const { encode, decode } = dialect.wire(type)
  try {
    return String(encode(decode(constant)))
  } catch (thrown) {
    if (thrown instanceof BadValue) return undefined
    throw thrown
  }
}

const defaultKey = (column: ColumnDescription, dialect: Dialect): string | undefined => {
  if (column.default === undefined) return undefined
  const text = valueSql(column.default, column, dialect)
  const constant = constantOf(text, dialect.name)
  if (constant === null) return undefined
  return (constant !== undefined && structureKey(constant, column.type, dialect)) || canonical(text, dialect.name)
}

/** In a column of text, `1.0` and `1.00` are different constants. */
export const isSameDefault = (a: ColumnDescription, b: ColumnDescription, dialect: Dialect): boolean => {
  const constant = (column: ColumnDescription): unknown =>
    column.default && (constantOf(valueSql(column.default, column, dialect), dialect.name) ?? undefined)
  return defaultKey(a, dialect) === defaultKey(b, dialect) && (b.type.kind !== 'text' || constant(a) === constant(b))
}

const conditionKey = (condition: SchemaSql, table: TableDescription, dialect: Dialect): string =>
  canonical(inlineCondition(condition, placeOf(table), dialect), dialect.name)

/** Names are left out, as a database chooses its own. */
export const constraintKey = (
  constraint: ConstraintDescription,
  table: TableDescription,
  dialect: Dialect,
  ownSchema?: string,
): string => {
  const { kind, deferrable } = constraint
  if (kind === 'check') return JSON.stringify([kind, conditionKey(constraint.condition, table, dialect)])
  if (kind !== 'foreign') return JSON.stringify([kind, constraint.columns, deferrable])
  const actions = [constraint.onDelete, constraint.onUpdate].map((action = 'no action') =>
    action === 'restrict' && !has(dialect, 'restrict') ? 'no action' : action,
  )
  const { columns, parent, references } = constraint
  return JSON.stringify([kind, columns, labelOf(parent, ownSchema), references, actions, deferrable])
}

export const indexKey = (index: IndexDescription, table: TableDescription, dialect: Dialect): string =>
  JSON.stringify([
    index.name,
    index.unique === true,
    index.method?.toLowerCase() ?? 'btree',
    index.where === undefined ? null : conditionKey(index.where, table, dialect),
    index.include ?? [],
    index.parts.map(({ column, expression, order = 'asc', nulls, collation, length, operatorClass }) => [
      column ?? canonical(inlineValue(expression ?? '', placeOf(table), dialect), dialect.name),
      order,
      nulls ?? (order === 'asc' ? 'last' : 'first'),
      [collation?.toLowerCase(), length, operatorClass],
    ]),
  ])

/** The constraint that a name or a description stands for. */
export const findConstraint = (
  table: TableDescription,
  wanted: string | ConstraintDescription,
  dialect: Dialect,
  ownSchema?: string,
): ConstraintDescription | undefined => {
  const all = table.constraints ?? []
  if (typeof wanted === 'string') return all.find(({ name }) => name === wanted)
  const key = constraintKey(wanted, table, dialect, ownSchema)
  const alike = all.filter((each) => constraintKey(each, table, dialect, ownSchema) === key)
  const named = (each: ConstraintDescription): boolean => wanted.name !== undefined && each.name === wanted.name
  return alike.find(named) ?? alike[0] ?? all.find(named)
}
