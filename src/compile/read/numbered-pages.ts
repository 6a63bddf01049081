/** Pages each parent's rows by numbering them all, which any database can do for any query. */
import { invalid } from '../../model/failure.js'
import { type Select, type Sql, sql } from '../sql.js'
import { orderOrAny, rankSql, windowSql } from './aggregate.js'
import { as, carrier, labelled, resultColumns } from './labels.js'
import type { Selection } from './layout.js'
import { hasWindow } from './nesting.js'
import { lowerOrder } from './order.js'
import { limitOf, offsetOf, unorderedSelect } from './select.js'

/** Numbers each parent's rows in the query's order. */
const numberedSelect = (selection: Selection, keys: ReadonlyArray<Sql>, rank: string): Select => {
  const { root } = selection
  const { query, scope, output } = root
  const { dialect, aliases } = scope.context
  const columns = labelled(selection)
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

export const numberedPages = (selection: Selection, keys: ReadonlyArray<Sql>): Select => {
  const { root } = selection
  const { query, scope } = root
  const { dialect, aliases } = scope.context
  if (query.lock !== undefined) invalid(`${scope.name}: an include cannot both lock its rows and page them`)
  const [ranked, rank] = [dialect.quote(aliases.fresh('ranked')), dialect.quote('(rank)')]
  const inner = numberedSelect(selection, keys, rank)
  const [limit, offset] = [limitOf(root), offsetOf(root)]
  const place: Sql = offset === undefined ? `${ranked}.${rank}` : sql`${ranked}.${rank} - ${offset}`
  return {
    _tag: 'Select',
    columns: resultColumns(selection, ranked),
    from: sql`(${inner}) AS ${ranked}`,
    where: [
      ...(offset === undefined ? [] : [sql`${place} > 0`]),
      ...(limit === undefined ? [] : [sql`${place} <= ${String(limit)}`]),
    ],
    orderBy: [`${ranked}.${rank}`],
  }
}
