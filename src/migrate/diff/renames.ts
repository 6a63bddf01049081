/** A rename looks like a drop and an add, so it has to be declared. */
import type { SchemaChange } from '../../algebra/schema/change.js'
import { type DatabaseDescription, findNamed, labelOf, refOf } from '../../algebra/schema/description.js'
import { invalid } from '../../model/failure.js'

/** A table's new name, or with `column`, a column's. Either of a renamed table's names finds its columns. */
export interface Rename {
  readonly table: string
  readonly column?: string | undefined
  readonly to: string
}

const checkNames = (
  what: string,
  { to }: Rename,
  name: string,
  before: ReadonlyArray<string>,
  after: ReadonlyArray<string>,
): void => {
  const refuse = (reason: string): never => invalid(`Cannot rename ${what} to ${to}: ${reason}`)
  if (!before.includes(name)) refuse(`there is no ${name} to rename (there is ${before.join(', ') || 'nothing'})`)
  if (!after.includes(to)) refuse(`the new schema has no ${to} (it has ${after.join(', ')})`)
  if (before.includes(to) || after.includes(name))
    refuse('both names are in use at once; free the name in a migration of its own')
}

const otherName = (table: string, renames: ReadonlyArray<Rename>, side: 'table' | 'to'): string =>
  renames.find((each) => each.column === undefined && [each.table, each.to].includes(table))?.[side] ?? table

export const renameChanges = (
  from: DatabaseDescription,
  to: DatabaseDescription,
  renames: ReadonlyArray<Rename>,
): ReadonlyArray<SchemaChange> => {
  const tablesFirst = renames.toSorted((a, b) => Number(a.column !== undefined) - Number(b.column !== undefined))
  return tablesFirst.map((rename): SchemaChange => {
    const old = findNamed(from.tables, otherName(rename.table, renames, 'table'))
    const table = findNamed(to.tables, otherName(rename.table, renames, 'to'))
    const { column } = rename
    if (column === undefined) {
      const labels = ({ tables }: DatabaseDescription): ReadonlyArray<string> => tables.map((each) => labelOf(each))
      checkNames(rename.table, rename, rename.table, labels(from), labels(to))
    }
    if (old === undefined || table === undefined) {
      return invalid(
        `Cannot rename ${rename.table}.${column}: table ${rename.table} is not in both the old and the new schema`,
      )
    }
    if (old.schema !== table.schema)
      invalid(`Cannot rename ${labelOf(old)} to ${labelOf(table)}: a rename stays within a schema`)
    if (column === undefined) return { _tag: 'RenameTable', table: refOf(old), to: refOf(table) }
    checkNames(
      `${rename.table}.${column}`,
      rename,
      column,
      old.columns.map(({ name }) => name),
      table.columns.map(({ name }) => name),
    )
    return { _tag: 'RenameColumn', table: refOf(table), column, to: rename.to }
  })
}

export const reversed = (renames: ReadonlyArray<Rename>): ReadonlyArray<Rename> =>
  renames.map(({ table, column, to }) =>
    column === undefined ? { table: to, to: table } : { table, column: to, to: column },
  )

/** The renames that would explain a drop and an add among `changes`. */
export const possibleRenames = (changes: ReadonlyArray<SchemaChange>): ReadonlyArray<Rename> =>
  changes.flatMap((drop) =>
    changes.flatMap((add): ReadonlyArray<Rename> => {
      if (drop._tag === 'DropTable' && add._tag === 'CreateTable')
        return [{ table: labelOf(drop.table), to: labelOf(add.table) }]
      const isPair =
        drop._tag === 'DropColumn' && add._tag === 'AddColumn' && labelOf(drop.table) === labelOf(add.table)
      return isPair ? [{ table: labelOf(drop.table), column: drop.column, to: add.column.name }] : []
    }),
  )
