/** SQLite alters little in place. For the rest, a table is made again under another name, filled, and put in its place. */
import type { SchemaChange } from '../../algebra/schema/change.js'
import { labelOf, primaryKeyOf, type TableDescription } from '../../algebra/schema/description.js'
import type { Dialect } from '../../compile/dialect.js'
import { constantOf } from '../../compile/schema/canonical.js'
import { alteredTable, columnIn, createTableSql, nameSql, typeSql } from '../../compile/schema/definitions.js'
import { evolve, withoutDependents } from '../../compile/schema/evolve.js'
import { valueSql } from '../../compile/schema/inline.js'
import { alter, droppedConstraint, standardChanges, tableFittings } from '../../compile/schema/standard.js'
import type { ChangeContext, ChangeSpellings, Statements } from '../../compile/schema/syntax.js'
import { stringLiteral } from '../shared/syntax.js'

/** Without it, the rename would fail on every view and trigger that names the table just dropped. */
export const PLAIN_RENAMES = 'PRAGMA legacy_alter_table = ON'
export const USUAL_RENAMES = 'PRAGMA legacy_alter_table = OFF'

const isNumbered = ({ columns }: TableDescription): boolean =>
  columns.some(({ autoIncrement }) => autoIncrement === true)

/** Whether its rows have numbers that none of its columns holds. */
const hasHiddenRowid = (table: TableDescription, dialect: Dialect): boolean => {
  const [key, second] = primaryKeyOf(table)
  const isAlias =
    key !== undefined && second === undefined && /^integer$/i.test(typeSql(columnIn(table, key), table, dialect))
  const isShadowed = table.columns.some(({ name }) => name.toLowerCase() === '_rowid_')
  return !isAlias && !isShadowed && !isNumbered(table) && !/rowid/i.test(table.settings?.extra ?? '')
}

/** `computed` has the SQL for each column whose value is not simply copied. */
const rebuild = (
  old: TableDescription,
  table: TableDescription,
  dialect: Dialect,
  computed: ReadonlyMap<string, string> = new Map(),
): Statements => {
  const spare = { ...table, schema: undefined, name: `sequent_new_${labelOf(table)}` }
  const [from, to] = [nameSql(old, dialect), nameSql(spare, dialect)]
  const copied = table.columns
    .filter(
      ({ name, generated }) =>
        generated === undefined && (computed.has(name) || old.columns.some((each) => each.name === name)),
    )
    .map(({ name }) => [dialect.quote(name), computed.get(name) ?? dialect.quote(name)])
  if (hasHiddenRowid(old, dialect) && hasHiddenRowid(table, dialect)) copied.unshift(['_rowid_', '_rowid_'])
  // A number that was once given out is never given again, even if its row is gone.
  const counter = `INSERT INTO sqlite_sequence (name, seq) SELECT ${stringLiteral(spare.name)}, seq FROM sqlite_sequence WHERE name = ${stringLiteral(labelOf(old))} COLLATE NOCASE`
  return [
    createTableSql(spare, false, dialect),
    ...(isNumbered(old) && isNumbered(table) ? [counter] : []),
    // OR ABORT overrides a constraint's own ON CONFLICT, which could skip or replace rows.
    `INSERT OR ABORT INTO ${to} (${copied.map(([name]) => name).join(', ')}) SELECT ${copied.map(([, value]) => value).join(', ')} FROM ${from}`,
    `DROP TABLE ${from}`,
    PLAIN_RENAMES,
    `ALTER TABLE ${to} RENAME TO ${from}`,
    USUAL_RENAMES,
    ...tableFittings(table, false, dialect),
    ...(table.triggers ?? []),
  ]
}

type TableChange = Extract<SchemaChange, { _tag: 'AddColumn' | 'ChangeColumn' | 'AddConstraint' | 'DropConstraint' }>

const rebuildFor = (
  change: TableChange,
  context: ChangeContext,
  computed?: ReadonlyMap<string, string>,
): Statements => {
  const after = alteredTable(change, { ...context, known: evolve(context.known, change, context.dialect) })
  const old = alteredTable(change, context)
  const isSame = createTableSql(old, false, context.dialect) === createTableSql(after, false, context.dialect)
  return isSame && !computed?.size ? [] : rebuild(old, after, context.dialect, computed)
}

export const changes: Partial<ChangeSpellings> = {
  AddColumn: (change, context) => {
    const { dialect } = context
    const { column, fill, constraints = [] } = change
    const constant =
      column.default === undefined ? null : constantOf(valueSql(column.default, column, dialect), 'sqlite')
    const isFilled = fill !== undefined && column.default === undefined
    const fitsInPlace =
      constant !== undefined && (column.nullable === true || constant !== null) && column.generated?.stored !== true
    if (fitsInPlace && !isFilled && constraints.length === 0) return standardChanges.AddColumn(change, context)
    const clash = alteredTable(change, context).columns.some(({ name }) => name === column.name)
    if (clash) return standardChanges.AddColumn({ ...change, fill: undefined, constraints: [] }, context)
    return rebuildFor(change, context, new Map(isFilled ? [[column.name, valueSql(fill, column, dialect)]] : []))
  },
  ChangeColumn: (change, context) => {
    const { name } = columnIn(alteredTable(change, context), change.column.name)
    return rebuildFor(change, context, new Map(change.using === undefined ? [] : [[name, change.using]]))
  },
  // The column itself goes by ALTER TABLE, which refuses while a view or a trigger reads it.
  DropColumn: (change, context) => {
    const { dialect } = context
    const old = alteredTable(change, context)
    const { name } = columnIn(old, change.column)
    const freed = withoutDependents(old, name, dialect)
    const columns = old.columns.map((column) => (column.name === name ? { ...column, autoIncrement: false } : column))
    const indexes = old.indexes?.filter((index) => freed.indexes?.includes(index) !== true) ?? []
    return [
      ...(freed.constraints?.length === old.constraints?.length
        ? indexes.map((index) => `DROP INDEX ${dialect.quote(index.name)}`)
        : rebuild(old, { ...freed, columns }, dialect)),
      alter(old, dialect, `DROP COLUMN ${dialect.quote(name)}`),
    ]
  },
  AddConstraint: (change, context) => rebuildFor(change, context),
  DropConstraint: (change, context) => {
    const old = alteredTable(change, context)
    const dropped = droppedConstraint(change, context)
    const columns =
      dropped.kind === 'primary' ? old.columns.map((column) => ({ ...column, autoIncrement: false })) : old.columns
    return rebuild(
      old,
      { ...old, columns, constraints: old.constraints?.filter((each) => each !== dropped) },
      context.dialect,
    )
  },
  CreateSchema: () => [],
  DropSchema: () => [],
}
