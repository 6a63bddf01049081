/** The schema changes that SQL Server spells in its own way. */
import type { ConstraintDescription, IndexDescription } from '../../algebra/schema/description.js'
import { labelOf, qualified, type TableDescription } from '../../algebra/schema/description.js'
import type { Dialect } from '../../compile/dialect.js'
import { alteredTable, columnIn, constraintSql, defaultSql, words } from '../../compile/schema/definitions.js'
import { involves } from '../../compile/schema/evolve.js'
import { isSameDefault, typeKey } from '../../compile/schema/identity.js'
import { alter, commentSql, droppedConstraint, tableFittings, tableWith } from '../../compile/schema/standard.js'
import type { ChangeSpellings, Statements } from '../../compile/schema/syntax.js'
import { invalid, unsupported } from '../../model/failure.js'
import { addConstraint, collatedType, columnLine, dropConstraint, dropDefault, dropIndex } from './definitions.js'
import { indexStatements, needsIndex } from './definitions.js'
import { quote, textLiteral } from './names.js'
import { objectId, separately, tableName } from './properties.js'

const createTable = (table: TableDescription, dialect: Dialect): Statements => {
  const { columns, constraints = [], indexes = [] } = table
  const lines = [
    ...columns.map((column) => columnLine(column, table, dialect)),
    ...constraints.filter((each) => !needsIndex(each, table)).map((each) => constraintSql(each, table, dialect)),
  ]
  return [
    `CREATE TABLE ${tableName(table)} (${lines.join(', ')})`,
    ...constraints.filter((each) => needsIndex(each, table)).flatMap((each) => addConstraint(each, table, dialect)),
    ...indexes.flatMap((index) => indexStatements(index, table, dialect)),
    ...tableFittings({ ...table, indexes: [] }, false, dialect),
  ]
}

interface Dependants {
  readonly constraints: ReadonlyArray<ConstraintDescription>
  readonly indexes: ReadonlyArray<IndexDescription>
}

/** What has to go before a column can be altered or dropped. Foreign keys come first, as they may rest on the rest. */
const dependantsOf = (name: string, table: TableDescription, dialect: Dialect): Dependants => ({
  constraints: (table.constraints ?? [])
    .filter((each) => involves(each, name, table, dialect))
    .toSorted((a, b) => Number(b.kind === 'foreign') - Number(a.kind === 'foreign')),
  indexes: (table.indexes ?? []).filter((each) => involves(each, name, table, dialect)),
})

const dropNamed = ({ name, kind }: ConstraintDescription, table: TableDescription): string =>
  dropConstraint(
    name ?? invalid(`The name of a constraint of "${labelOf(table)}" is not known until the database has made it`),
    kind,
    table,
  )

const dropAll = ({ constraints, indexes }: Dependants, table: TableDescription): Statements => [
  ...constraints.map((each) => dropNamed(each, table)),
  ...indexes.map(({ name }) => dropIndex(name, table)),
]

const changeColumn: ChangeSpellings['ChangeColumn'] = (change, context) => {
  const { dialect } = context
  const { column } = change
  const before = alteredTable(change, context)
  const old = columnIn(before, column.name)
  const after = { ...before, columns: before.columns.map((each) => (each === old ? column : each)) }
  if (change.using !== undefined) unsupported('an expression that converts a column', dialect)
  if ((old.autoIncrement === true) !== (column.autoIncrement === true))
    unsupported('adding or removing the numbering of a column', dialect)
  if (old.generated?.sql !== column.generated?.sql) unsupported('changing what a column is computed from', dialect)
  const isAltered =
    typeKey(old, before, dialect) !== typeKey(column, after, dialect) ||
    (old.nullable === true) !== (column.nullable === true) ||
    old.collation !== column.collation
  const redefaults = isAltered || !isSameDefault(old, column, dialect)
  const dependants = isAltered ? dependantsOf(column.name, before, dialect) : { constraints: [], indexes: [] }
  const declared = `${quote(column.name)} ${collatedType(column, after, dialect)} ${column.nullable === true ? 'NULL' : 'NOT NULL'}`
  return [
    ...(redefaults ? [dropDefault(column.name, before)] : []),
    ...dropAll(dependants, before),
    ...(isAltered ? [alter(after, dialect, `ALTER COLUMN ${declared}`)] : []),
    ...dependants.indexes.flatMap((index) => indexStatements(index, after, dialect)),
    ...dependants.constraints.toReversed().flatMap((each) => addConstraint(each, after, dialect)),
    ...(redefaults && column.default !== undefined
      ? [alter(after, dialect, `ADD DEFAULT ${defaultSql(column.default, column, dialect)} FOR ${quote(column.name)}`)]
      : []),
    ...(old.comment === column.comment ? [] : commentSql(after, column.name, column.comment, dialect)),
  ]
}

const addColumn: ChangeSpellings['AddColumn'] = (change, context) => {
  const { dialect } = context
  const { column, fill, constraints = [] } = change
  const table = tableWith(change, context)
  const filled = { ...column, default: column.default ?? fill }
  // Without WITH VALUES, the rows already there get NULL wherever that is allowed.
  const line = columnLine(
    { ...filled, extra: words(filled.default !== undefined && 'WITH VALUES', column.extra) },
    table,
    dialect,
  )
  return [
    alter(table, dialect, `ADD ${line}`),
    ...(filled.default === column.default ? [] : [dropDefault(column.name, table)]),
    ...constraints.flatMap((each) => addConstraint(each, table, dialect)),
    ...(column.comment === undefined ? [] : commentSql(table, column.name, column.comment, dialect)),
  ]
}

/** sp_rename takes the new name as it is, so brackets would become part of it. */
const rename = (from: string, to: string, kind: string): string =>
  `EXEC sp_rename ${textLiteral(from)}, ${textLiteral(to)}, N'${kind}'`

const renameTable: ChangeSpellings['RenameTable'] = (change) => {
  const [from, to] = [qualified(change.table), qualified(change.to)]
  const schema = to.schema === undefined ? 'SCHEMA_NAME()' : textLiteral(to.schema)
  const renamed = { ...from, name: to.name }
  const transfer = `N'ALTER SCHEMA ' + QUOTENAME(${schema}) + ${textLiteral(` TRANSFER ${tableName(renamed)}`)}`
  return [
    ...(from.name === to.name ? [] : [rename(tableName(from), to.name, 'OBJECT')]),
    ...(from.schema === to.schema ? [] : [separately(`DECLARE @move nvarchar(max) = ${transfer}; EXEC(@move)`)]),
  ]
}

export const changes: Partial<ChangeSpellings> = {
  CreateTable: ({ table, ifNotExists }, { dialect }) => {
    const statements = createTable(table, dialect)
    return ifNotExists === true ? [`IF ${objectId(table)} IS NULL BEGIN ${statements.join('; ')} END`] : statements
  },
  RenameTable: renameTable,
  AddColumn: addColumn,
  ChangeColumn: changeColumn,
  DropColumn: (change, context) => {
    const table = alteredTable(change, context)
    const { name } = columnIn(table, change.column)
    return [
      dropDefault(name, table),
      ...dropAll(dependantsOf(name, table, context.dialect), table),
      alter(table, context.dialect, `DROP COLUMN ${quote(name)}`),
    ]
  },
  RenameColumn: ({ table, column, to }) => [rename(`${tableName(qualified(table))}.${quote(column)}`, to, 'COLUMN')],
  CreateIndex: (change, context) => indexStatements(change.index, alteredTable(change, context), context.dialect),
  DropIndex: ({ table, index, ifExists }) => [dropIndex(index, qualified(table), ifExists)],
  AddConstraint: (change, context) => addConstraint(change.constraint, alteredTable(change, context), context.dialect),
  DropConstraint: (change, context) => [dropNamed(droppedConstraint(change, context), alteredTable(change, context))],
  // CREATE SCHEMA has to be the first statement of its batch.
  CreateSchema: ({ schema, ifNotExists }) => [
    words(
      ifNotExists === true && `IF SCHEMA_ID(${textLiteral(schema)}) IS NULL`,
      separately(`CREATE SCHEMA ${quote(schema)}`),
    ),
  ],
}
