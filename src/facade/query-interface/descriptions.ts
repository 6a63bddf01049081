/** The core's description of a table, in the forms that Sequelize gives for each database. */
import type {
  ColumnDescription,
  ConstraintDescription,
  IndexPart,
  TableDescription,
} from '../../algebra/schema/description.js'
import { foreignKeysIn, primaryKeyOf, qualified } from '../../algebra/schema/description.js'
import type { Dialect } from '../../compile/dialect.js'
import { constantOf } from '../../compile/schema/canonical.js'
import { valueSql } from '../../compile/schema/inline.js'
import { Deferrable } from '../deferrable.js'

export interface DescribedColumn {
  type: string
  allowNull: boolean
  defaultValue: unknown
  primaryKey: boolean
  autoIncrement?: boolean
  comment?: string | null
  unique?: boolean
  special?: ReadonlyArray<string>
  references?: { model: string; key: string | undefined }
}

export type ColumnsDescription = Record<string, DescribedColumn>

const typeNameOf = ({ type, typeText = '' }: ColumnDescription, { name, title }: Dialect): string => {
  if (title === 'MariaDB' && type.kind === 'json') return 'LONGTEXT'
  if (name === 'sqlite') return typeText
  if (name !== 'postgres') return typeText.replace(/^[^']*/, (words) => words.toUpperCase())
  if (typeText.endsWith('[]')) return 'ARRAY'
  if (['enum', 'citext', 'geometry'].includes(type.kind)) return 'USER-DEFINED'
  return (type.kind === 'text' ? typeText : typeText.replace(/\(.*?\)/, '')).toUpperCase()
}

const defaultValueOf = (column: ColumnDescription, table: TableDescription, dialect: Dialect): unknown => {
  if (column.autoIncrement && dialect.name === 'postgres') {
    const sequence = `${table.name}_${column.name}_seq`
    return `nextval(${/^[a-z_][a-z\d_]*$/.test(sequence) ? sequence : dialect.quote(sequence)}::regclass)`
  }
  if (column.default === undefined) return dialect.name === 'sqlite' ? undefined : null
  const sql = valueSql(column.default, column, dialect)
  const constant = constantOf(sql, dialect.name)
  const isBoolean = dialect.name !== 'mysql' && /^(boolean|tinyint\(1\))$/i.test(column.typeText ?? '')
  if (constant === undefined) return sql
  return isBoolean && constant !== null ? /^(1|t|true)$/i.test(constant) : constant
}

export const columnsOf = (table: TableDescription, dialect: Dialect): ColumnsDescription => {
  const indexes = indexesOf(table, dialect)
  const extrasOf = ({ name, comment, type, autoIncrement }: ColumnDescription): Partial<DescribedColumn> => {
    if (dialect.name === 'postgres')
      return { comment: comment ?? null, special: type.kind === 'enum' ? type.values : [] }
    if (dialect.name !== 'sqlite') return { autoIncrement: autoIncrement === true, comment: comment ?? null }
    const key = foreignKeysIn(table).find(({ columns }) => columns.join() === name)
    const unique = indexes.some((index) => index.unique && index.fields.map((field) => field.attribute).join() === name)
    return { unique, ...(key && { references: { model: qualified(key.parent).name, key: key.references[0] } }) }
  }
  return Object.fromEntries(
    table.columns.map((column) => [
      column.name,
      {
        type: typeNameOf(column, dialect),
        // SQLite takes NULL for a numbered column, as a request for the next number.
        allowNull: column.nullable === true || (dialect.name === 'sqlite' && column.autoIncrement === true),
        defaultValue: defaultValueOf(column, table, dialect),
        primaryKey: primaryKeyOf(table).includes(column.name),
        ...extrasOf(column),
      },
    ]),
  )
}

export interface DescribedIndex {
  name: string
  tableName: string
  primary: boolean
  unique: boolean
  type?: string
  fields: Array<{
    attribute: string | undefined
    length: number | undefined
    order: string | undefined
    collate?: string | undefined
  }>
}

export const indexesOf = (table: TableDescription, { name: dialect }: Dialect): Array<DescribedIndex> => {
  // MySQL gives no order for an index that keeps none.
  const isSortedByDefault = (method: string): boolean => dialect === 'mysql' && !/^(fulltext|hash)$/i.test(method)
  const describe = (
    name: string,
    parts: ReadonlyArray<IndexPart>,
    unique: boolean,
    primary: boolean,
    method = 'btree',
  ): DescribedIndex => ({
    name,
    tableName: table.name,
    primary,
    unique,
    ...(dialect === 'mysql' && { type: method.toUpperCase() }),
    fields: parts.map(({ column, length, order = isSortedByDefault(method) ? 'asc' : undefined, collation }) => ({
      attribute: column,
      length,
      order: dialect === 'sqlite' ? undefined : order?.toUpperCase(),
      ...(dialect === 'postgres' && { collate: collation }),
    })),
  })
  const isRowId = (columns: ReadonlyArray<string>): boolean =>
    dialect === 'sqlite' &&
    table.columns.some(({ name, typeText }) => name === columns.join() && typeText?.toUpperCase() === 'INTEGER')
  const keys = (table.constraints ?? [])
    .flatMap((each) => (each.kind === 'unique' || (each.kind === 'primary' && !isRowId(each.columns)) ? [each] : []))
    .map(({ name, kind, columns }, index) =>
      describe(
        dialect === 'sqlite' ? `sqlite_autoindex_${table.name}_${index + 1}` : (name ?? 'PRIMARY'),
        columns.map((column) => ({ column })),
        true,
        kind === 'primary' && dialect !== 'sqlite',
      ),
    )
  const all = [
    ...keys,
    ...(table.indexes ?? []).map(({ name, parts, unique, method }) =>
      describe(name, parts, unique === true, false, method),
    ),
  ]
  return all.toSorted((a, b) =>
    dialect === 'postgres' ? (a.name < b.name ? -1 : 1) : Number(b.primary) - Number(a.primary),
  )
}

/** The database and the schema that a table is in. */
export interface Whereabouts {
  readonly catalog: string | undefined
  readonly schema: string | undefined
}

const CONSTRAINT_TYPES = { primary: 'PRIMARY KEY', unique: 'UNIQUE', foreign: 'FOREIGN KEY', check: 'CHECK' }

export interface DescribedConstraint {
  constraintName: string | undefined
  constraintType: string
  tableName: string
  [detail: string]: unknown
}

const describeConstraint = (
  table: TableDescription,
  each: ConstraintDescription,
  { catalog, schema }: Whereabouts,
): DescribedConstraint => ({
  constraintName: each.name ?? (each.kind === 'primary' && schema !== undefined ? 'PRIMARY' : undefined),
  constraintType: CONSTRAINT_TYPES[each.kind],
  tableName: table.name,
  ...(schema !== undefined && {
    constraintCatalog: catalog,
    constraintSchema: schema,
    tableCatalog: catalog,
    tableSchema: schema,
  }),
})

export const constraintsOf = (table: TableDescription, place: Whereabouts): Array<DescribedConstraint> =>
  (table.constraints ?? [])
    .map((each) => ({
      ...describeConstraint(table, each, place),
      isDeferrable: each.deferrable === undefined ? 'NO' : 'YES',
      initiallyDeferred: each.deferrable === 'deferred' ? 'YES' : 'NO',
    }))
    .filter(({ constraintName }) => constraintName !== undefined)

const TIMINGS = { deferred: Deferrable.INITIALLY_DEFERRED, immediate: Deferrable.INITIALLY_IMMEDIATE }

export const referencesOf = (table: TableDescription, place: Whereabouts): Array<DescribedConstraint> =>
  foreignKeysIn(table).flatMap((key) =>
    key.columns.map((columnName, index) => ({
      ...describeConstraint(table, key, place),
      columnName,
      referencedTableCatalog: place.catalog,
      referencedTableSchema: qualified(key.parent).schema ?? place.schema,
      referencedTableName: qualified(key.parent).name,
      referencedColumnName: key.references[index],
      deferrable: key.deferrable === undefined ? Deferrable.NOT : TIMINGS[key.deferrable],
    })),
  )
