/** The changes that MySQL and MariaDB spell in their own way. Each is one statement where it can be, as none rolls back. */
import type { ChangeOf } from '../../algebra/schema/change.js'
import type { ConstraintDescription, IndexDescription, TableDescription } from '../../algebra/schema/description.js'
import { foreignKeysIn } from '../../algebra/schema/description.js'
import type { Dialect } from '../../compile/dialect.js'
import { alteredTable, bareWord, columnIn, columnList, columnSql } from '../../compile/schema/definitions.js'
import { constraintSql, createTableSql, indexSql, nameSql, words } from '../../compile/schema/definitions.js'
import { involves, redefined, withColumnRenamed } from '../../compile/schema/evolve.js'
import { alter, droppedConstraint, tableWith } from '../../compile/schema/standard.js'
import type { ChangeContext, ChangeSpellings, Statements } from '../../compile/schema/syntax.js'
import { textLiteral } from './type-name.js'

type Part = ConstraintDescription | IndexDescription

const indexLine = (index: IndexDescription, table: TableDescription, dialect: Dialect): string => {
  const method = index.method === undefined ? undefined : bareWord('an index method', index.method).toUpperCase()
  const isKind = method === 'FULLTEXT' || method === 'SPATIAL'
  return words(
    isKind ? method : index.unique === true && 'UNIQUE',
    `INDEX ${dialect.quote(index.name)}`,
    !isKind && method !== undefined && `USING ${method}`,
    indexSql(index, table, dialect),
    index.parser !== undefined && `WITH PARSER ${bareWord('a parser', index.parser)}`,
  )
}

const dropAction = (part: Part, { quote }: Dialect): string => {
  const kind = 'kind' in part ? part.kind : 'unique'
  if (kind === 'primary') return 'DROP PRIMARY KEY'
  return `DROP ${{ unique: 'INDEX', foreign: 'FOREIGN KEY', check: 'CONSTRAINT' }[kind]} ${quote(part.name ?? '')}`
}

const startsWith = (part: Part, columns: ReadonlyArray<string>): boolean => {
  if (!('kind' in part))
    return columns.every(
      (column, place) => part.parts[place]?.column === column && part.parts[place].length === undefined,
    )
  return (
    (part.kind === 'primary' || part.kind === 'unique') &&
    columns.every((column, place) => part.columns[place] === column)
  )
}

/** A foreign key needs an index. One that was made for a key goes with it, and a key that loses its index gets one. */
const dropActions = (dropped: ReadonlyArray<Part>, table: TableDescription, dialect: Dialect): Statements => {
  const keys = foreignKeysIn(table).filter((key) => !dropped.includes(key))
  const parts = [...(table.constraints ?? []), ...(table.indexes ?? [])].filter((part) => !dropped.includes(part))
  const unused = parts.filter((part) => 'implied' in part && !keys.some((key) => startsWith(part, key.columns)))
  const bare = keys.filter(
    (key) =>
      !parts.some((part) => startsWith(part, key.columns)) && dropped.some((part) => startsWith(part, key.columns)),
  )
  return [
    ...[...dropped, ...unused].map((part) => dropAction(part, dialect)),
    ...bare.map((key) => `ADD INDEX ${dialect.quote(key.name ?? '')} ${columnList(key.columns, dialect)}`),
  ]
}

const dropIndex = (change: ChangeOf<'DropIndex'>, context: ChangeContext): Statements => {
  const table = alteredTable(change, context)
  const uniques = table.constraints?.filter(({ kind }) => kind === 'unique' || kind === 'primary') ?? []
  const found = [...(table.indexes ?? []), ...uniques].find(({ name }) => name === change.index)
  return [
    alter(table, context.dialect, ...dropActions([found ?? { name: change.index, parts: [] }], table, context.dialect)),
  ]
}

/** MySQL refuses to rename a column that an expression names, unless the same statement writes the expression anew. */
const rewrittenExpressions = (table: TableDescription, from: string, to: string, dialect: Dialect): Statements => {
  const renamed = withColumnRenamed(table, from, to, dialect)
  const affected = <A extends Part>(before: ReadonlyArray<A> = [], after: ReadonlyArray<A> = []): ReadonlyArray<A> =>
    after.filter((_, place) => involves(before[place] as A, from, table, dialect))
  const checks = affected(table.constraints, renamed.constraints).filter(({ kind }) => kind === 'check')
  const indexes = affected(table.indexes, renamed.indexes).filter(({ parts }) => parts.some((part) => part.expression))
  const formulas = renamed.columns.filter(
    ({ generated }, place) => generated?.sql !== table.columns[place]?.generated?.sql,
  )
  return [
    ...[...checks, ...indexes].map((part) => dropAction(part, dialect)),
    ...formulas.map((column) => `MODIFY COLUMN ${columnSql(column, renamed, dialect)}`),
    ...checks.map((check) => `ADD ${constraintSql(check, renamed, dialect)}`),
    ...indexes.map((index) => `ADD ${indexLine(index, renamed, dialect)}`),
  ]
}

const renameColumn = (change: ChangeOf<'RenameColumn'>, context: ChangeContext): Statements => {
  const { dialect } = context
  const table = alteredTable(change, context)
  const names = `${dialect.quote(change.column)} TO ${dialect.quote(change.to)}`
  // An index that the server made for a foreign key is known by having its column's name.
  const isImplied = table.indexes?.some(({ name, implied }) => implied === true && name === change.column) === true
  const rewritten = dialect.title === 'MySQL' ? rewrittenExpressions(table, change.column, change.to, dialect) : []
  return [
    alter(table, dialect, `RENAME COLUMN ${names}`, ...(isImplied ? [`RENAME INDEX ${names}`] : []), ...rewritten),
  ]
}

export const changes: Partial<ChangeSpellings> = {
  CreateTable: ({ table, ifNotExists }, { dialect }) => [
    createTableSql(
      table,
      ifNotExists,
      dialect,
      table.indexes?.filter(({ implied }) => implied !== true).map((index) => indexLine(index, table, dialect)),
    ),
  ],
  CommentTable: ({ table, comment = '' }, { dialect }) => [alter(table, dialect, `COMMENT ${textLiteral(comment)}`)],
  RenameTable: ({ table, to }, { dialect }) => [`RENAME TABLE ${nameSql(table, dialect)} TO ${nameSql(to, dialect)}`],
  AddColumn: (change, context) => {
    const { dialect } = context
    const { column, fill, first, after, constraints = [] } = change
    const table = tableWith(change, context)
    const fills = fill !== undefined && column.default === undefined
    const place = first === true ? 'FIRST' : after !== undefined && `AFTER ${dialect.quote(after)}`
    const added = words('ADD COLUMN', columnSql(fills ? { ...column, default: fill } : column, table, dialect), place)
    return [
      alter(table, dialect, added, ...constraints.map((each) => `ADD ${constraintSql(each, table, dialect)}`)),
      ...(fills ? [alter(table, dialect, `MODIFY COLUMN ${columnSql(column, table, dialect)}`)] : []),
    ]
  },
  ChangeColumn: (change, context) => {
    const { dialect } = context
    const table = alteredTable(change, context)
    const column = redefined(columnIn(table, change.column.name), change.column)
    const modify = alter(table, dialect, `MODIFY COLUMN ${columnSql(column, table, dialect)}`)
    if (change.using === undefined) return [modify]
    return [`UPDATE ${nameSql(table, dialect)} SET ${dialect.quote(column.name)} = ${change.using}`, modify]
  },
  // Left to itself, the server would keep an index over the other columns, and refuse for a key or a check.
  DropColumn: (change, context) => {
    const { dialect } = context
    const table = alteredTable(change, context)
    const { name } = columnIn(table, change.column)
    const dependents = [...(table.constraints ?? []), ...(table.indexes ?? [])].filter((part) =>
      involves(part, name, table, dialect),
    )
    return [alter(table, dialect, ...dropActions(dependents, table, dialect), `DROP COLUMN ${dialect.quote(name)}`)]
  },
  RenameColumn: renameColumn,
  CreateIndex: (change, context) => [
    alter(
      change.table,
      context.dialect,
      `ADD ${indexLine(change.index, alteredTable(change, context), context.dialect)}`,
    ),
  ],
  DropIndex: dropIndex,
  DropConstraint: (change, context) => {
    const table = alteredTable(change, context)
    return [alter(table, context.dialect, ...dropActions([droppedConstraint(change, context)], table, context.dialect))]
  },
}
