/** Pages each parent's rows by numbering them all, which any database can do for any query. */
import { invalid } from '../../model/failure.js'
import { type Select, type Sql, sql } from '../sql.js'
import { orderOrAny, rankSql, windowSql } from './aggregate.js'
import { as, carrier, labelled, resultColumns } from './labels.js'
import type { Selection } from './layout.js'
import { columnsOf } from './link.js'
import { hasWindow, readsPlainRows } from './nesting.js'
import { fromSql, type Opened } from './open.js'
import { lowerOrder } from './order.js'
import type { Lowered } from './scope.js'
import { limitOf, offsetOf, unorderedSelect } from './select.js'

/** Numbers each parent's rows in the query's order. */
const numberedSelect = (
  root: Opened,
  columns: ReadonlyArray<readonly [string, Lowered]>,
  keys: ReadonlyArray<Sql>,
  rank: string,
): Select => {
  const { query, scope, output } = root
  const { dialect, aliases } = scope.context
  const shown = columns.map(([label, value]) => as(value.sql, label))
  const numbering = (partition: ReadonlyArray<Sql>, order: ReadonlyArray<Sql>): Sql =>
    as(rankSql(sql`ROW_NUMBER()${windowSql(partition, orderOrAny(order, scope))}`, scope), rank)
  if (!hasWindow([query.computed, query.order])) {
    // Numbering comes before DISTINCT but after GROUP BY, so distinct rows are made by grouping.
    const grouping = query.distinct && !query.grouped ? { groupBy: columns.map(([, value]) => value.sql) } : {}
    const numbered = [...shown, numbering(keys, lowerOrder(query.order, output))]
    return { ...unorderedSelect(root, numbered, keys), distinct: false, ...grouping }
  }
  // One window cannot be ordered by another, so the rows are numbered one SELECT further out.
  const rows = dialect.quote(aliases.fresh('windowed'))
  const carried = carrier(rows, shown, dialect)
  const order = lowerOrder(query.order, output, carried)
  return {
    _tag: 'Select',
    columns: [...columns.map(([label]) => `${rows}.${label}`), numbering(keys.map(carried), order)],
    from: sql`(${unorderedSelect(root, shown, keys)}) AS ${rows}`,
    where: [],
  }
}

/** The key by which numbered rows are read again, where that is faster. Only a generated one is sure to be unique. */
export const rereadKey = (opened: Opened): Lowered | undefined => {
  const { model, context } = opened.scope
  const key = model?.table.primaryKey ?? []
  const isGenerated = key.length === 1 && key[0]?.default !== undefined
  return context.dialect.syntax.slowWideWindows === true && isGenerated && readsPlainRows(opened)
    ? columnsOf(key, opened.scope)[0]
    : undefined
}

/** With `reread`, only that is numbered. The subquery's tables then hide those of the same aliases outside it. */
export const numberedPages = (selection: Selection, keys: ReadonlyArray<Sql>, reread: Lowered | undefined): Select => {
  const { root } = selection
  const { query, scope } = root
  const { dialect, aliases } = scope.context
  if (query.lock !== undefined) invalid(`${scope.name}: an include cannot both lock its rows and page them`)
  const [ranked, rank] = [dialect.quote(aliases.fresh('ranked')), dialect.quote('(rank)')]
  const id = dialect.quote('(id)')
  const inner = numberedSelect(root, reread === undefined ? labelled(selection) : [[id, reread]], keys, rank)
  const [limit, offset] = [limitOf(root), offsetOf(root)]
  const place: Sql = offset === undefined ? `${ranked}.${rank}` : sql`${ranked}.${rank} - ${offset}`
  return {
    _tag: 'Select',
    columns: resultColumns(selection, reread === undefined ? ranked : undefined),
    from: [sql`(${inner}) AS ${ranked}`, reread === undefined ? '' : [' CROSS JOIN ', fromSql(root)]],
    where: [
      ...(reread === undefined ? [] : [sql`${reread.sql} = ${ranked}.${id}`]),
      ...(offset === undefined ? [] : [sql`${place} > 0`]),
      ...(limit === undefined ? [] : [sql`${place} <= ${String(limit)}`]),
    ],
    orderBy: [`${ranked}.${rank}`],
  }
}
