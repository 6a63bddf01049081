/** Columns, constraints and indexes as SQL Server declares them. */
import type { ColumnDescription, ConstraintDescription, IndexDescription } from '../../algebra/schema/description.js'
import type { QualifiedName, TableDescription } from '../../algebra/schema/description.js'
import type { Dialect } from '../../compile/dialect.js'
import { bareWord, columnSql, constraintSql, typeSql, words } from '../../compile/schema/definitions.js'
import { inlineCondition, placeOf } from '../../compile/schema/inline.js'
import { alter, createIndexSql } from '../../compile/schema/standard.js'
import type { Statements } from '../../compile/schema/syntax.js'
import { unsupported } from '../../model/failure.js'
import { quote, textLiteral } from './names.js'
import { objectId, propertySql, separately, STANDS_FOR, tableName } from './properties.js'

/** A collation's name takes no quotes. */
export const collatedType = (column: ColumnDescription, table: TableDescription, dialect: Dialect): string =>
  words(
    typeSql(column, table, dialect),
    column.collation !== undefined && `COLLATE ${bareWord('a collation', column.collation)}`,
  )

export const columnLine = (column: ColumnDescription, table: TableDescription, dialect: Dialect): string => {
  const { name, generated, nullable } = column
  if (generated !== undefined) return words(quote(name), `AS (${generated.sql})`, generated.stored && 'PERSISTED')
  // Whether a column that does not say can be NULL depends on the session.
  const typeText = words(collatedType(column, table, dialect), nullable === true && 'NULL')
  return columnSql({ ...column, typeText, collation: undefined }, table, dialect)
}

const nullableAmong = (columns: ReadonlyArray<string | undefined>, table: TableDescription): ReadonlyArray<string> =>
  table.columns.filter(({ name, nullable }) => nullable === true && columns.includes(name)).map(({ name }) => name)

/** SQL Server takes two NULLs to be duplicates, so uniqueness of a column that can be NULL needs a filtered index. */
export const indexStatements = (
  index: IndexDescription,
  table: TableDescription,
  dialect: Dialect,
  standsFor: 'index' | 'constraint' = 'index',
): Statements => {
  if (index.parts.some(({ collation }) => collation !== undefined)) unsupported('a collation in an index', dialect)
  const nullable =
    index.unique === true
      ? nullableAmong(
          index.parts.map(({ column }) => column),
          table,
        )
      : []
  const create = (each: IndexDescription): string =>
    createIndexSql({ _tag: 'CreateIndex', table, index: each }, table, dialect)
  if (nullable.length === 0) return [create(index)]
  const own = index.where === undefined ? undefined : inlineCondition(index.where, placeOf(table), dialect)
  const where = [...nullable.map((name) => `${quote(name)} IS NOT NULL`), ...(own === undefined ? [] : [`(${own})`])]
  return [
    create({ ...index, where: where.join(' AND ') }),
    propertySql(table, ['INDEX', index.name], STANDS_FOR, own === undefined ? standsFor : `${standsFor} ${own}`),
  ]
}

export const needsIndex = (constraint: ConstraintDescription, table: TableDescription): boolean =>
  constraint.kind === 'unique' &&
  constraint.deferrable === undefined &&
  nullableAmong(constraint.columns, table).length > 0

export const addConstraint = (
  constraint: ConstraintDescription,
  table: TableDescription,
  dialect: Dialect,
): Statements => {
  if (constraint.kind !== 'unique' || !needsIndex(constraint, table)) {
    return [alter(table, dialect, `ADD ${constraintSql(constraint, table, dialect)}`)]
  }
  const { columns, name = `${table.name}_${columns.join('_')}_key`.slice(0, dialect.limits.identifier) } = constraint
  return indexStatements(
    { name, unique: true, parts: columns.map((column) => ({ column })) },
    table,
    dialect,
    'constraint',
  )
}

export const dropIndex = (name: string, table: QualifiedName, ifExists = false): string =>
  words('DROP INDEX', ifExists && 'IF EXISTS', `${quote(name)} ON ${tableName(table)}`)

/** Only the database knows whether a unique constraint was made as an index. */
export const dropConstraint = (name: string, kind: ConstraintDescription['kind'], table: QualifiedName): string => {
  const drop = `ALTER TABLE ${tableName(table)} DROP CONSTRAINT ${quote(name)}`
  const isIndex = `EXISTS (SELECT 1 FROM sys.indexes WHERE object_id = ${objectId(table)} AND name = ${textLiteral(name)} AND is_unique_constraint = 0)`
  return kind === 'unique' ? `IF ${isIndex} ${dropIndex(name, table)} ELSE ${drop}` : drop
}

/** A default is a constraint, under a name that the server made up. */
export const dropDefault = (column: string, table: QualifiedName): string => {
  const id = objectId(table)
  const found = `FROM sys.default_constraints WHERE parent_object_id = ${id} AND parent_column_id = COLUMNPROPERTY(${id}, ${textLiteral(column)}, 'ColumnId')`
  const drop = `${textLiteral(`ALTER TABLE ${tableName(table)} DROP CONSTRAINT `)} + QUOTENAME(name)`
  return separately(`DECLARE @drop nvarchar(max) = (SELECT ${drop} ${found}); IF @drop IS NOT NULL EXEC(@drop)`)
}
