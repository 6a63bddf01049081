/** Each change as the SQL standard and PostgreSQL spell it. A dialect replaces those that it spells otherwise. */
import type { AddColumn, ChangeOf } from '../../algebra/schema/change.js'
import type { ConstraintDescription, NameRef, TableDescription } from '../../algebra/schema/description.js'
import { labelOf, qualified } from '../../algebra/schema/description.js'
import { invalid, noSuch, unsupported } from '../../model/failure.js'
import type { Dialect } from '../dialect.js'
import { alteredTable, bareWord, columnIn, columnSql, constraintSql, createTableSql } from './definitions.js'
import { has, indexSql, nameSql, words } from './definitions.js'
import { findConstraint } from './identity.js'
import type { ChangeContext, ChangeSpellings, Statements } from './syntax.js'

export const alter = (table: NameRef, dialect: Dialect, ...actions: ReadonlyArray<string>): string =>
  `ALTER TABLE ${nameSql(table, dialect)} ${actions.join(', ')}`

export const commentSql = (
  table: NameRef,
  column: string | undefined,
  text: string | undefined,
  dialect: Dialect,
): Statements => dialect.schema.comment?.(qualified(table), column, text, dialect) ?? []

/** The table as it is once the column and its constraints are there. */
export const tableWith = (change: AddColumn, context: ChangeContext): TableDescription => {
  const table = alteredTable(change, context)
  const constraints = [...(table.constraints ?? []), ...(change.constraints ?? [])]
  return { ...table, columns: [...table.columns, change.column], constraints }
}

export const droppedConstraint = (
  change: ChangeOf<'DropConstraint'>,
  context: ChangeContext,
): ConstraintDescription => {
  const table = alteredTable(change, context)
  const { constraint } = change
  const found = findConstraint(table, constraint, context.dialect, context.known.ownSchema)
  if (found !== undefined) return found
  const owner = `Table "${labelOf(table)}"`
  if (typeof constraint !== 'string') {
    return invalid(`${owner} has no constraint ${constraintSql(constraint, table, context.dialect)}`)
  }
  return invalid(noSuch(owner, 'constraint', constraint, table.constraints?.flatMap(({ name }) => name ?? []) ?? []))
}

export const createIndexSql = (change: ChangeOf<'CreateIndex'>, table: TableDescription, dialect: Dialect): string => {
  const { index } = change
  const method = index.method?.toLowerCase()
  const hasMethods = has(dialect, 'index methods')
  if (method !== undefined && method !== 'btree' && !hasMethods) unsupported('index methods', dialect)
  if (index.parser !== undefined) unsupported('full-text parsers', dialect)
  return words(
    index.unique === true ? 'CREATE UNIQUE INDEX' : 'CREATE INDEX',
    change.concurrently === true && has(dialect, 'concurrent indexes') && 'CONCURRENTLY',
    change.ifNotExists === true && 'IF NOT EXISTS',
    `${dialect.quote(index.name)} ON ${nameSql(table, dialect)}`,
    method !== undefined && hasMethods && `USING ${bareWord('an index method', method)}`,
    indexSql(index, table, dialect),
  )
}

interface Dropping {
  readonly ifExists?: boolean | undefined
  readonly cascade?: boolean | undefined
}

export const dropSql = (kind: string, name: string, { ifExists, cascade }: Dropping, dialect: Dialect): string =>
  words('DROP', kind, ifExists === true && 'IF EXISTS', name, cascade === true && has(dialect, 'cascade') && 'CASCADE')

/** What follows CREATE TABLE: its indexes and comments. */
export const tableFittings = (
  table: TableDescription,
  ifNotExists: boolean | undefined,
  dialect: Dialect,
): Statements => [
  ...(table.indexes ?? []).map((index) =>
    createIndexSql({ _tag: 'CreateIndex', table, index, ifNotExists }, table, dialect),
  ),
  ...(table.comment === undefined ? [] : commentSql(table, undefined, table.comment, dialect)),
  ...table.columns.flatMap(({ name, comment }) =>
    comment === undefined ? [] : commentSql(table, name, comment, dialect),
  ),
]

const noEnums = (_: unknown, { dialect }: ChangeContext): never => unsupported('enums as types of their own', dialect)

export const standardChanges: ChangeSpellings = {
  CreateTable: ({ table, ifNotExists }, { dialect }) => [
    createTableSql(table, ifNotExists, dialect),
    ...tableFittings(table, ifNotExists, dialect),
  ],
  DropTable: (change, { dialect }) => [dropSql('TABLE', nameSql(change.table, dialect), change, dialect)],
  RenameTable: ({ table, to }, { dialect }) => [alter(table, dialect, `RENAME TO ${nameSql(to, dialect)}`)],
  CommentTable: ({ table, comment }, { dialect }) => commentSql(table, undefined, comment, dialect),
  AddColumn: (change, context) => {
    const { dialect } = context
    const { column, fill, constraints = [] } = change
    const table = tableWith(change, context)
    const fills = fill !== undefined && column.default === undefined
    const added = `ADD COLUMN ${columnSql(fills ? { ...column, default: fill } : column, table, dialect)}`
    return [
      alter(table, dialect, added, ...constraints.map((each) => `ADD ${constraintSql(each, table, dialect)}`)),
      ...(fills ? [alter(table, dialect, `ALTER COLUMN ${dialect.quote(column.name)} DROP DEFAULT`)] : []),
      ...(column.comment === undefined ? [] : commentSql(table, column.name, column.comment, dialect)),
    ]
  },
  ChangeColumn: (_, { dialect }) => unsupported('changing a column', dialect),
  DropColumn: (change, context) => {
    const { dialect } = context
    const { name } = columnIn(alteredTable(change, context), change.column)
    return [alter(change.table, dialect, dropSql('COLUMN', dialect.quote(name), { cascade: change.cascade }, dialect))]
  },
  RenameColumn: ({ table, column, to }, { dialect }) => [
    alter(table, dialect, `RENAME COLUMN ${dialect.quote(column)} TO ${dialect.quote(to)}`),
  ],
  CreateIndex: (change, context) => [createIndexSql(change, alteredTable(change, context), context.dialect)],
  DropIndex: (change, { dialect }) => {
    const schema = dialect.syntax.schemas ? qualified(change.table).schema : undefined
    const kind = change.concurrently === true && has(dialect, 'concurrent indexes') ? 'INDEX CONCURRENTLY' : 'INDEX'
    return [dropSql(kind, nameSql({ name: change.index, schema }, dialect), change, dialect)]
  },
  AddConstraint: (change, context) => [
    alter(
      change.table,
      context.dialect,
      `ADD ${constraintSql(change.constraint, alteredTable(change, context), context.dialect)}`,
    ),
  ],
  DropConstraint: (change, context) => {
    const { dialect } = context
    const name =
      droppedConstraint(change, context).name ??
      invalid(`The name of a constraint of "${labelOf(change.table)}" is not known until the database has made it`)
    return [
      alter(change.table, dialect, dropSql('CONSTRAINT', dialect.quote(name), { cascade: change.cascade }, dialect)),
    ]
  },
  CreateEnum: noEnums,
  DropEnum: noEnums,
  RenameEnum: noEnums,
  AddEnumValue: noEnums,
  CreateSchema: ({ schema, ifNotExists }, { dialect }) => [
    words('CREATE SCHEMA', ifNotExists === true && 'IF NOT EXISTS', dialect.quote(schema)),
  ],
  DropSchema: (change, { dialect }) => [dropSql('SCHEMA', dialect.quote(change.schema), change, dialect)],
}
