/** The planner: from a query to one statement, plus one for each relation that cannot be joined. */
import { type Clauses, EMPTY, isPaged } from '../../algebra/clauses.js'
import { firstOf } from '../../algebra/summary.js'
import { invalid } from '../../model/failure.js'
import { isToMany, modelOf } from '../../model/model.js'
import type { Dialect } from '../dialect.js'
import { render, type Template } from '../render.js'
import { type Select, type Sql, sql } from '../sql.js'
import { wireOf } from '../wire.js'
import { orderOrAny, windowSql } from './aggregate.js'
import { type KeyReader, keyReader, type RowReader, rowReader } from './decode.js'
import { deferLoad, layOut, type PendingLoad, Selection } from './layout.js'
import { columnsOf, equalKeys, type Linked, openRelated, sourceFields } from './link.js'
import { joinSql, open } from './open.js'
import { lower } from './expression.js'
import { hasWindow } from './nesting.js'
import { lowerOrder, orderTerms } from './order.js'
import { Context, type Lowered, Names } from './scope.js'
import { limitOf, offsetOf, orderedSelect, unorderedSelect } from './select.js'
import { withCtes } from './source.js'
import { listOf } from './values.js'

export interface ReadPlan {
  /** In a relation's plan, the values end with one list for each part of the parents' key. */
  readonly statement: Template
  readonly reader: RowReader
  readonly loads: ReadonlyArray<Load>
}

export interface Load {
  readonly path: string
  readonly many: boolean
  /** The parts of the key in a parent's row, and in a row of this plan. */
  readonly keys: ReadonlyArray<KeyReader>
  readonly childKeys: ReadonlyArray<KeyReader>
  readonly plan: ReadPlan
}

const readable = (value: Sql, { type }: Lowered, dialect: Dialect): Sql => wireOf(type, dialect).read?.(value) ?? value

const labelled = ({ columns }: Selection, dialect: Dialect): ReadonlyArray<readonly [string, Lowered]> => {
  const labels = new Names(dialect)
  return columns.map(([label, value]) => [dialect.quote(labels.fresh(label)), value])
}

/** A column that already has its label as its name needs no AS. */
const as = (value: Sql, label: string): Sql =>
  Array.isArray(value) && value.length === 3 && value[1] === '.' && value[2] === label
    ? value
    : sql`${value} AS ${label}`

const wholeSelect = (selection: Selection, extraGroup?: ReadonlyArray<Sql>): Select => {
  const { dialect } = selection.root.scope.context
  const columns = labelled(selection, dialect).map(([label, value]) => as(readable(value.sql, value, dialect), label))
  return orderedSelect(selection.root, columns, extraGroup)
}

/** Numbers each parent's rows in the query's order. */
const numberedSelect = (selection: Selection, keys: ReadonlyArray<Sql>, rank: string): Select => {
  const { root } = selection
  const { query, scope, output } = root
  const { dialect, aliases } = scope.context
  const columns = labelled(selection, dialect)
  const shown = columns.map(([label, value]) => as(value.sql, label))
  const numbering = (partition: ReadonlyArray<Sql>, order: ReadonlyArray<Sql>): Sql =>
    sql`ROW_NUMBER()${windowSql(partition, orderOrAny(order, scope))} AS ${rank}`
  if (!hasWindow([query.computed, query.order])) {
    // Numbering comes before DISTINCT but after GROUP BY, so distinct rows are made by grouping.
    const grouping = query.distinct && !query.grouped ? { groupBy: columns.map(([, value]) => value.sql) } : {}
    const numbered = [...shown, numbering(keys, lowerOrder(query.order, output))]
    return { ...unorderedSelect(root, numbered, keys), distinct: false, ...grouping }
  }
  // One window cannot be ordered by another, so the rows are numbered one SELECT further out.
  const rows = dialect.quote(aliases.fresh('windowed'))
  const carried = (value: Sql): Sql => {
    const label = dialect.quote(`(key ${shown.length})`)
    shown.push(sql`${value} AS ${label}`)
    return `${rows}.${label}`
  }
  const order = query.order.flatMap((key) => {
    const value = lower(key.expr, output)
    return orderTerms({ ...value, sql: carried(value.sql) }, key, output)
  })
  return {
    _tag: 'Select',
    columns: [...columns.map(([label]) => `${rows}.${label}`), numbering(keys.map(carried), order)],
    from: sql`(${unorderedSelect(root, shown, keys)}) AS ${rows}`,
    where: [],
  }
}

/** Keeps the rows that are in each parent's page. */
const perParentSelect = (selection: Selection, keys: ReadonlyArray<Sql>): Select => {
  const { root } = selection
  const { query, scope } = root
  const { dialect, aliases } = scope.context
  if (query.lock !== undefined) invalid(`${scope.name}: an include cannot both lock its rows and page them`)
  const columns = labelled(selection, dialect)
  const [ranked, rank] = [dialect.quote(aliases.fresh('ranked')), dialect.quote('(rank)')]
  const inner = numberedSelect(selection, keys, rank)
  const [limit, offset] = [limitOf(root), offsetOf(root)]
  const place: Sql = offset === undefined ? `${ranked}.${rank}` : sql`${ranked}.${rank} - ${offset}`
  return {
    _tag: 'Select',
    columns: columns.map(([label, value]) => as(readable([ranked, '.', label], value, dialect), label)),
    from: sql`(${inner}) AS ${ranked}`,
    where: [
      ...(offset === undefined ? [] : [sql`${place} > 0`]),
      ...(limit === undefined ? [] : [sql`${place} <= ${String(limit)}`]),
    ],
    orderBy: [`${ranked}.${rank}`],
  }
}

/** Where unlike strings can be equal, a child's key may not be spelt as its parent's is, so the parent's is read. */
const parentSpelling = ({ relation }: PendingLoad, { opened, keys }: Linked): ReadonlyArray<Lowered> => {
  const { context } = opened.scope
  const fields = sourceFields(relation)
  const isLoose = ({ type }: Lowered): boolean =>
    type.sql.kind === 'citext' || (type.sql.kind === 'text' && context.dialect.syntax.looseTextEquality)
  if (!keys.some(isLoose) || !relation.source.table.isUnique(fields.map(({ name }) => name))) return keys
  const everyRow = { ...EMPTY, unscoped: true, withDeleted: true }
  const parent = open(everyRow, { context, model: relation.source })
  const parentKeys = columnsOf(fields, parent.scope)
  opened.joins.push(joinSql('inner', parent, equalKeys(parentKeys, keys)))
  return parentKeys
}

const planLoad = (load: PendingLoad, parent: Selection): Load => {
  const { dialect } = parent.root.scope.context
  const { relation, path, depth } = load
  const many = isToMany(relation)
  if (load.query.grouped && load.query.group.length === 0) {
    invalid(`${path}: an include needs a field to group by; to sum up all of a relation's rows, use Expr.across`)
  }
  const query = many || !isPaged(load.query) ? load.query : firstOf(load.query)
  const linked = openRelated(relation, query, { context: new Context(dialect), depth })
  const { opened } = linked
  const keys = parentSpelling(load, linked)
  const types = load.keyColumns.map((column, part) => parent.columns[column]?.[1].type ?? keys[part]!.type)
  // One list for each part of a composite key can match more rows than are wanted. Those find no parent.
  for (const [part, key] of keys.entries()) {
    const list = listOf(
      (values) => values[values.length - keys.length + part],
      wireOf(key.type, dialect).encode,
      key.type,
      dialect,
    )
    opened.filters.push(dialect.syntax.inList(key.sql, list))
    opened.scope.partition.push(key.sql)
  }
  const selection = new Selection(opened)
  const layout = layOut(selection, opened, '')
  const childColumns = keys.map((key) => selection.need('(parent)', key))
  const partition = keys.map((key) => key.sql)
  const select = isPaged(query) ? perParentSelect(selection, partition) : wholeSelect(selection, partition)
  const readers = (columns: ReadonlyArray<number>): ReadonlyArray<KeyReader> =>
    types.map((type, part) => keyReader(columns[part] ?? 0, type, dialect))
  return {
    path,
    many,
    keys: readers(load.keyColumns),
    childKeys: readers(childColumns),
    plan: finish(selection, layout, select, `${path}.`),
  }
}

const finish = (
  selection: Selection,
  layout: Parameters<typeof rowReader>[0],
  select: Select,
  prefix: string,
): ReadPlan => {
  const { context } = selection.root.scope
  return {
    statement: render(withCtes(select, context), context.dialect),
    reader: rowReader(layout, selection.columns, context.dialect),
    loads: selection.loads.map((load) => planLoad({ ...load, path: prefix + load.path }, selection)),
  }
}

export const planRead = (query: Clauses, dialect: Dialect): ReadPlan => {
  const selection = new Selection(open(query, { context: new Context(dialect) }))
  const layout = layOut(selection, selection.root, '')
  return finish(selection, layout, wholeSelect(selection), '')
}

/** Plans a query's includes alone, for parents that are in hand. Their keys are given decoded, part by part. */
export const planLoads = (query: Clauses, dialect: Dialect): ReadonlyArray<Load> => {
  const selection = new Selection(open(query, { context: new Context(dialect) }))
  const { scope } = selection.root
  for (const { name, query: related } of query.includes) {
    deferLoad(selection, scope, modelOf(scope.model).relation(name), related, name)
  }
  return selection.loads
    .map((load) => planLoad(load, selection))
    .map((load) => ({ ...load, keys: load.keys.map((_, part) => (key) => key[part]) }))
}
