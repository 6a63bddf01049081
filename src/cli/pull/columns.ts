/** The source text of a column. */
import type { ColumnDescription, TableDescription } from '../../algebra/schema/description.js'
import { primaryKeyOf } from '../../algebra/schema/description.js'
import type { Dialect } from '../../compile/dialect.js'
import { constantOf } from '../../compile/schema/canonical.js'
import type { SqlType } from '../../model/sql-type.js'
import { literalText, stringText } from '../source-text.js'

const optionsText = (options: object): string => literalText(options).replace(/^\{\}$/, '')

const plainTypeText = (type: SqlType): string => {
  switch (type.kind) {
    case 'text':
    case 'binary':
      return `C.${type.kind}(${type.length || ''})`
    case 'integer':
      return `C.integer(${type.bits === 32 ? '' : type.bits})`
    case 'float':
      return `C.float(${type.bits === 64 ? '' : type.bits})`
    case 'decimal':
      return `C.decimal(${type.precision}, ${type.scale})`
    case 'timestamp':
      return `C.timestamp(${optionsText({ precision: type.precision === 3 ? undefined : type.precision, zoned: type.zoned && undefined })})`
    case 'enum':
      return `C.enumOf([${type.values.map(stringText).join(', ')}]${type.name === undefined ? '' : `, ${stringText(type.name)}`})`
    case 'json':
      return type.textual === true ? 'C.textual(C.json())' : 'C.json()'
    case 'array':
    case 'range':
      return `C.${type.kind}(${typeText(type.of)})`
    case 'geometry':
      return `C.${type.geography === true ? 'geography' : 'geometry'}(${optionsText({ shape: type.shape, srid: type.srid })})`
    case 'native':
      return `C.native(${stringText(type.name)})`
    default:
      return `C.${type.kind}()`
  }
}

const typeText = (type: SqlType): string => {
  const display =
    'zerofill' in type && type.zerofill === true
      ? 'zerofill'
      : 'unsigned' in type && type.unsigned === true && 'unsigned'
  return display === false ? plainTypeText(type) : `C.${display}(${plainTypeText(type)})`
}

/** The value of a constant, for the types where it is sure to pass the column's own checks. */
const constantValue = (constant: string, type: SqlType): unknown => {
  switch (type.kind) {
    case 'text':
      return constant.length <= (type.length ?? Infinity) ? constant : undefined
    case 'enum':
      return type.values.find((value) => value === constant)
    case 'boolean':
      return { true: true, 1: true, false: false, 0: false }[constant]
    case 'integer':
    case 'bigint':
      return /^-?\d{1,15}$/.test(constant) ? (type.kind === 'bigint' ? BigInt : Number)(constant) : undefined
    case 'float':
      return type.bits === 64 && /^-?[\d.]+$/.test(constant) ? Number(constant) : undefined
    default:
      return undefined
  }
}

const defaultText = (column: ColumnDescription, table: TableDescription, dialect: Dialect): string | undefined => {
  if (column.autoIncrement === true) return 'C.autoIncrement'
  const sql = column.default !== undefined && 'sql' in column.default ? String(column.default.sql) : undefined
  // SQLite numbers an INTEGER PRIMARY KEY without being told to.
  const isRowid =
    dialect.schema.sequenceIsKey &&
    primaryKeyOf(table).join() === column.name &&
    /^integer$/i.test(column.typeText ?? '')
  if (sql === undefined) return isRowid || column.generated !== undefined ? 'C.databaseDefault()' : undefined
  const constant = constantOf(sql, dialect.name)
  if (constant === null) return undefined
  const value = constant === undefined ? undefined : constantValue(constant, column.type)
  return value === undefined ? `C.databaseDefault(${stringText(sql)})` : `C.withDefault(${literalText(value)})`
}

export const columnText = (
  column: ColumnDescription,
  field: string,
  isUnique: boolean,
  table: TableDescription,
  dialect: Dialect,
): string => {
  const isKey = primaryKeyOf(table).includes(column.name)
  const isId = isKey && column.autoIncrement === true && typeText(column.type) === 'C.integer()'
  const steps = [
    isId ? 'C.id()' : typeText(column.type),
    isKey ? !isId && 'C.primaryKey' : column.nullable === true && 'C.nullable',
    isUnique && 'C.unique',
    !isId && defaultText(column, table, dialect),
    field !== column.name && `C.named(${stringText(column.name)})`,
    column.comment !== undefined && `C.comment(${stringText(column.comment)})`,
  ].filter((step) => typeof step === 'string')
  const [base = '', only = '', ...more] = steps
  if (only === '') return base
  return more.length === 0 && !only.endsWith(')') ? `${only}(${base})` : `pipe(${steps.join(', ')})`
}
