/** The parts that DDL statements are made of. */
import type { ColumnDescription, ConstraintDescription, DefaultValue } from '../../algebra/schema/description.js'
import type { IndexDescription, IndexPart, NameRef, TableDescription } from '../../algebra/schema/description.js'
import { findNamed, labelOf, primaryKeyOf, qualified } from '../../algebra/schema/description.js'
import { invalid, noSuch, unsupported } from '../../model/failure.js'
import { type Dialect, tableSql } from '../dialect.js'
import { constantOf } from './canonical.js'
import { inlineCondition, inlineValue, placeOf, valueSql } from './inline.js'
import type { ChangeContext, ColumnPlace, SchemaFeature } from './syntax.js'

export const has = ({ schema }: Dialect, feature: SchemaFeature): boolean => schema.features.includes(feature)

/** Joins the parts that are there. */
export const words = (...parts: ReadonlyArray<string | false | undefined>): string => parts.filter(Boolean).join(' ')

export const nameSql = (ref: NameRef, dialect: Dialect): string => tableSql(qualified(ref), dialect)

export const columnList = (columns: ReadonlyArray<string>, { quote }: Dialect): string =>
  `(${columns.map((column) => quote(column)).join(', ')})`

/** A setting that is written without quotes, such as an engine or an index method. */
export const bareWord = (what: string, word: string): string =>
  /^[\w.]+$/.test(word) ? word : invalid(`"${word}" is not the name of ${what}`)

export const alteredTable = ({ table }: { readonly table: NameRef }, { known }: ChangeContext): TableDescription =>
  findNamed(known.tables, table, known.ownSchema) ?? invalid(`There is no table "${labelOf(table)}"`)

export const columnIn = (table: TableDescription, name: string): ColumnDescription =>
  table.columns.find((column) => column.name === name) ??
  invalid(
    noSuch(
      `Table "${labelOf(table)}"`,
      'column',
      name,
      table.columns.map((column) => column.name),
    ),
  )

export const placeIn = (table: TableDescription, column: string): ColumnPlace => ({
  table: table.name,
  schema: table.schema,
  column,
  keyed:
    (table.constraints ?? []).some((each) => each.kind !== 'check' && each.columns.includes(column)) ||
    (table.indexes ?? []).some(
      ({ parts, method }) =>
        method?.toLowerCase() !== 'fulltext' &&
        parts.some((part) => part.column === column && part.length === undefined),
    ),
})

export const typeSql = (column: ColumnDescription, table: TableDescription, { schema }: Dialect): string =>
  column.typeText ?? schema.columnType(column.type, placeIn(table, column.name))

const NEEDS_NO_BRACKETS = /^(current_(timestamp|date|time)(\(\d*\))?|now\(\d*\))$/i

/** What follows DEFAULT. */
export const defaultSql = (given: DefaultValue, column: ColumnDescription, dialect: Dialect): string => {
  const text = valueSql(given, column, dialect)
  const isPlain = NEEDS_NO_BRACKETS.test(text) || (constantOf(text, dialect.name) !== undefined && !/^cast/i.test(text))
  return isPlain ? text : `(${text})`
}

const LARGE_TYPE = /^(\w*text|\w*blob|long|json|geometry)\b/i

/** The type as it is spelt decides whether a constant needs brackets, which make the catalogue show an expression. */
const defaultClause = (given: DefaultValue, column: ColumnDescription, type: string, dialect: Dialect): string => {
  const text = defaultSql(given, column, dialect)
  const needsBrackets = has(dialect, 'bracketed large defaults') && LARGE_TYPE.test(type) && !text.startsWith('(')
  return `DEFAULT ${needsBrackets ? `(${text})` : text}`
}

export const columnSql = (column: ColumnDescription, table: TableDescription, dialect: Dialect): string => {
  const { quote, schema } = dialect
  const { generated, collation, comment } = column
  const key = primaryKeyOf(table)
  if (column.autoIncrement === true && schema.sequenceIsKey && key.some((name) => name !== column.name)) {
    unsupported(`numbering column "${column.name}", which is not the whole primary key`, dialect)
  }
  const type = typeSql(column, table, dialect)
  return words(
    quote(column.name),
    type,
    collation !== undefined && `COLLATE ${quote(collation)}`,
    generated !== undefined && `GENERATED ALWAYS AS (${generated.sql}) ${generated.stored ? 'STORED' : 'VIRTUAL'}`,
    column.nullable !== true && 'NOT NULL',
    column.default !== undefined && defaultClause(column.default, column, type, dialect),
    column.autoIncrement === true && schema.sequence,
    comment !== undefined && has(dialect, 'inline comments') && `COMMENT ${schema.literal(comment)}`,
    column.extra,
  )
}

const ACTIONS = ['cascade', 'set null', 'set default', 'restrict', 'no action']

const actionSql = (event: string, action: string | undefined, dialect: Dialect): string | false => {
  if (action === undefined) return false
  if (!ACTIONS.includes(action)) invalid(`"${action}" is not one of ${ACTIONS.join(', ')}`)
  if (action === 'set default' && !has(dialect, 'SET DEFAULT')) unsupported(`ON ${event} SET DEFAULT`, dialect)
  const isUnknown = action === 'restrict' && dialect.name === 'mssql'
  return `ON ${event} ${isUnknown ? 'NO ACTION' : action.toUpperCase()}`
}

const constraintBody = (constraint: ConstraintDescription, table: TableDescription, dialect: Dialect): string => {
  if (constraint.kind === 'check') return `CHECK (${inlineCondition(constraint.condition, placeOf(table), dialect)})`
  const columns = columnList(constraint.columns, dialect)
  if (constraint.kind !== 'foreign') {
    return `${constraint.kind === 'primary' ? 'PRIMARY KEY' : 'UNIQUE'} ${constraint.definition ?? columns}`
  }
  return words(
    `FOREIGN KEY ${columns} REFERENCES ${nameSql(constraint.parent, dialect)}`,
    constraint.references.length > 0 && columnList(constraint.references, dialect),
    actionSql('DELETE', constraint.onDelete, dialect),
    actionSql('UPDATE', constraint.onUpdate, dialect),
  )
}

export const constraintSql = (constraint: ConstraintDescription, table: TableDescription, dialect: Dialect): string => {
  const { name, deferrable, kind } = constraint
  const feature = kind === 'foreign' ? 'deferrable constraints' : 'deferrable keys'
  if (deferrable !== undefined && !has(dialect, feature)) unsupported(feature, dialect)
  return words(
    name !== undefined && `CONSTRAINT ${dialect.quote(name)}`,
    constraintBody(constraint, table, dialect),
    deferrable !== undefined && `DEFERRABLE INITIALLY ${deferrable === 'deferred' ? 'DEFERRED' : 'IMMEDIATE'}`,
  )
}

const needing = <A>(value: A | undefined, feature: SchemaFeature, dialect: Dialect): value is A =>
  value !== undefined && (has(dialect, feature) || unsupported(feature, dialect))

const partSql = (part: IndexPart, table: TableDescription, dialect: Dialect): string => {
  const { column, expression, length, collation, operatorClass, order, nulls } = part
  if ((column === undefined) === (expression === undefined)) {
    invalid(`Each part of an index on "${labelOf(table)}" needs either a column or an expression`)
  }
  return words(
    needing(expression, 'expression indexes', dialect)
      ? `(${inlineValue(expression, placeOf(table), dialect)})`
      : dialect.quote(column ?? '') + (needing(length, 'index prefix lengths', dialect) ? `(${Number(length)})` : ''),
    collation !== undefined && `COLLATE ${dialect.quote(collation)}`,
    needing(operatorClass, 'operator classes', dialect) && bareWord('an operator class', operatorClass),
    order !== undefined && (order === 'desc' ? 'DESC' : 'ASC'),
    needing(nulls, 'NULLS FIRST or LAST in an index', dialect) && `NULLS ${nulls === 'first' ? 'FIRST' : 'LAST'}`,
  )
}

/** What follows the table's name, and the method, in CREATE INDEX. */
export const indexSql = (index: IndexDescription, table: TableDescription, dialect: Dialect): string => {
  if (index.parts.length === 0) invalid(`Index "${index.name}" needs a column or an expression`)
  return words(
    `(${index.parts.map((part) => partSql(part, table, dialect)).join(', ')})`,
    needing(index.include, 'included index columns', dialect) && `INCLUDE ${columnList(index.include, dialect)}`,
    needing(index.where, 'partial indexes', dialect) &&
      `WHERE ${inlineCondition(index.where, placeOf(table), dialect)}`,
  )
}

/** `more` are further lines, such as MySQL's indexes. */
export const createTableSql = (
  table: TableDescription,
  ifNotExists: boolean | undefined,
  dialect: Dialect,
  more: ReadonlyArray<string> = [],
): string => {
  const keyIsInline = dialect.schema.sequenceIsKey && table.columns.some((column) => column.autoIncrement === true)
  const lines = [
    ...table.columns.map((column) => columnSql(column, table, dialect)),
    ...(table.constraints ?? [])
      .filter(({ kind }) => kind !== 'primary' || !keyIsInline)
      .map((constraint) => constraintSql(constraint, table, dialect)),
    ...more,
  ]
  return words(
    'CREATE TABLE',
    ifNotExists === true && 'IF NOT EXISTS',
    `${nameSql(table, dialect)} (${lines.join(', ')})`,
    dialect.schema.tableSuffix?.(table),
  )
}
