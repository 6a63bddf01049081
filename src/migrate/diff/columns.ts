/** The changes to the columns of a table that stays. */
import type { SchemaChange } from '../../algebra/schema/change.js'
import type { ColumnDescription, ConstraintDescription, TableDescription } from '../../algebra/schema/description.js'
import { compact, labelOf, primaryKeyOf, refOf } from '../../algebra/schema/description.js'
import type { Dialect } from '../../compile/dialect.js'
import { has } from '../../compile/schema/definitions.js'
import { isSameDefault, isSameType, typeKey } from '../../compile/schema/identity.js'
import { blankOf, isWidening, showType } from './types.js'

/** One table before and after. */
export interface Pair {
  readonly from: TableDescription
  readonly to: TableDescription
}

export const keepsComments = (dialect: Dialect): boolean =>
  has(dialect, 'inline comments') || dialect.schema.comment !== undefined

const columnNamed = ({ columns }: TableDescription, name: string): ColumnDescription | undefined =>
  columns.find((column) => column.name === name)

/** A live database tells only how a type is stored. Two models can differ in more than that. */
export const isRetyped = ({ from, to }: Pair, name: string, dialect: Dialect): boolean => {
  const [old, column] = [columnNamed(from, name), columnNamed(to, name)]
  if (old === undefined || column === undefined) return false
  if (old.typeText === undefined && column.typeText === undefined) return !isSameType(old.type, column.type)
  return typeKey(old, from, dialect) !== typeKey(column, to, dialect)
}

const isNullable = (column: ColumnDescription, table: TableDescription): boolean =>
  column.nullable === true && !primaryKeyOf(table).includes(column.name)

const changed = (
  pair: Pair,
  old: ColumnDescription,
  column: ColumnDescription,
  dialect: Dialect,
): ReadonlyArray<SchemaChange> => {
  const retyped = isRetyped(pair, column.name, dialect)
  const [was, is] = [isNullable(old, pair.from), isNullable(column, pair.to)]
  const isSame =
    !retyped &&
    was === is &&
    (old.autoIncrement === true) === (column.autoIncrement === true) &&
    isSameDefault(old, column, dialect) &&
    (!keepsComments(dialect) || (old.comment ?? '') === (column.comment ?? ''))
  if (isSame) return []
  const place = `${labelOf(pair.to)}.${column.name}`
  const narrows = retyped && !isWidening(old.type, column.type)
  const change: SchemaChange = {
    _tag: 'ChangeColumn',
    table: refOf(pair.to),
    column,
    using: retyped ? dialect.schema.conversion?.(dialect.quote(column.name), old.type, column.type) : undefined,
    loses: narrows
      ? `the values of ${place} that fit ${showType(old.type)} but not ${showType(column.type)}`
      : undefined,
    caution: was && !is ? `${place} can no longer be null, so this fails while a row has null there` : undefined,
  }
  return [compact(change)]
}

const added = (
  table: TableDescription,
  column: ColumnDescription,
  key: ConstraintDescription | undefined,
  dialect: Dialect,
): SchemaChange => {
  const isBlank =
    column.nullable !== true &&
    column.default === undefined &&
    column.autoIncrement !== true &&
    column.generated === undefined
  const fill = isBlank ? blankOf(column.type, dialect) : undefined
  const outcome =
    fill === undefined ? 'this fails if the table has rows' : 'the rows already there get the value in "fill"'
  return compact({
    _tag: 'AddColumn',
    table: refOf(table),
    column,
    fill,
    constraints: key && [key],
    caution: isBlank ? `${labelOf(table)}.${column.name} cannot be null and has no default, so ${outcome}` : undefined,
  })
}

export interface ColumnChanges {
  /** Before the old primary key goes: a numbered column has to be a key. */
  readonly unnumbering: ReadonlyArray<SchemaChange>
  readonly changes: ReadonlyArray<SchemaChange>
  /** After the new primary key is there. */
  readonly numbering: ReadonlyArray<SchemaChange>
  /** Whether `changes` add the primary key, together with its numbered column. */
  readonly addsKey: boolean
}

export const columnChanges = (pair: Pair, rekeyed: boolean, dialect: Dialect): ColumnChanges => {
  const { from, to } = pair
  const table = refOf(to)
  const plain = (column: ColumnDescription): ColumnDescription =>
    rekeyed ? compact({ ...column, autoIncrement: false }) : column
  const numbered = to.columns.find(({ autoIncrement }) => autoIncrement === true)
  const addsKey =
    numbered !== undefined &&
    columnNamed(from, numbered.name) === undefined &&
    primaryKeyOf(to).join() === numbered.name
  const key = to.constraints?.find(({ kind }) => kind === 'primary')
  const redefine = (column: ColumnDescription): SchemaChange => ({ _tag: 'ChangeColumn', table, column })
  const fresh = to.columns.filter(({ name }) => columnNamed(from, name) === undefined)
  const gone = from.columns.filter(({ name }) => columnNamed(to, name) === undefined)
  return {
    unnumbering: from.columns
      .filter((column) => rekeyed && column.autoIncrement === true)
      .map(plain)
      .map(redefine),
    changes: [
      ...fresh.map((column) => added(to, column, addsKey && column === numbered ? key : undefined, dialect)),
      ...to.columns.flatMap((column) => {
        const old = columnNamed(from, column.name)
        return old === undefined ? [] : changed(pair, plain(old), plain(column), dialect)
      }),
      ...gone.map(({ name }): SchemaChange => ({
        _tag: 'DropColumn',
        table,
        column: name,
        loses: `every value of ${labelOf(to)}.${name}`,
      })),
    ],
    numbering: rekeyed && numbered !== undefined && !fresh.includes(numbered) ? [redefine(numbered)] : [],
    addsKey,
  }
}
