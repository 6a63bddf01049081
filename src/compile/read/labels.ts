/** The columns of a statement's result, under their labels. */
import type { Dialect } from '../dialect.js'
import { type Sql, sql } from '../sql.js'
import { wireOf } from '../wire.js'
import type { Selection } from './layout.js'
import { type Lowered, Names } from './scope.js'

export const labelled = ({ columns, root }: Selection): ReadonlyArray<readonly [string, Lowered]> => {
  const { dialect } = root.scope.context
  const labels = new Names(dialect)
  return columns.map(([label, value]) => [dialect.quote(labels.fresh(label)), value])
}

/** A column that already has its label as its name needs no AS. */
export const as = (value: Sql, label: string): Sql =>
  Array.isArray(value) && value.length === 3 && value[1] === '.' && value[2] === label
    ? value
    : sql`${value} AS ${label}`

const readable = (value: Sql, { type }: Lowered, dialect: Dialect): Sql => wireOf(type, dialect).read?.(value) ?? value

/** The columns as the driver is to get them. With `table`, they are read from a subquery that gives them by label. */
export const resultColumns = (selection: Selection, table?: string): ReadonlyArray<Sql> => {
  const { dialect } = selection.root.scope.context
  return labelled(selection).map(([label, value]) =>
    as(readable(table === undefined ? value.sql : [table, '.', label], value, dialect), label),
  )
}

/** Passes values out of the subquery `table`, by adding them to its columns. */
export const carrier =
  (table: string, columns: Array<Sql>, { quote }: Dialect) =>
  (value: Sql): Sql => {
    const label = quote(`(key ${columns.length})`)
    columns.push(sql`${value} AS ${label}`)
    return `${table}.${label}`
  }
