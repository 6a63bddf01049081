/**
 * The rows of a finder's own model, each once, however many rows its joins make of it. A page of them is the first
 * so many that the whole result would give, so it is chosen after every filter and order.
 */
import {
  type Clauses,
  EMPTY,
  type Join,
  named,
  type NamedExpr,
  type OrderKey,
  orderKey,
} from '../../algebra/clauses.js'
import { aggregate, apply, both, compare, type Expr, fieldRef, junction, valueOf } from '../../algebra/expr.js'
import { fieldIn, type PlacedContext } from './context.js'
import { contextAt, type Finder, rowsOf } from './finder.js'
import { hasMatch, type Joined, joinsOf, whereOf } from './joins.js'
import { isToMany, type Table } from './tables.js'

export interface Paging {
  readonly limit: number | undefined
  readonly offset: number | undefined
  /** The column for each of whose values there is a page of its own. */
  readonly per?: readonly [table: Table, attribute: string] | undefined
}

export interface Parents {
  readonly query: Clauses
  readonly context: PlacedContext
  /** Whether the query still gives a row more than once. */
  readonly repeats: boolean
}

const isWithin = (table: Table | undefined, ancestor: Table): boolean =>
  table !== undefined && (table === ancestor || isWithin(table.parent, ancestor))

const isRequired = ({ include, parent }: Table): boolean =>
  parent === undefined || (include?.required !== false && isRequired(parent))

/** The tables that decide which rows come back, given those that are mentioned. */
const neededTables = (finder: Finder, all: Joined, mentioned: Iterable<Table>): Set<Table> => {
  const needed = new Set([finder.root, ...mentioned])
  for (const table of finder.tables) if (isRequired(table) || table.include?.['right']) needed.add(table)
  for (const table of needed) {
    if (table.parent !== undefined) needed.add(table.parent)
    for (const other of all.mentions.get(table) ?? []) needed.add(other)
    for (const child of table.children) if (child.include.required) needed.add(child)
  }
  return needed
}

/** `mentioned` has the tables that the finder's filter and order need. Other required includes are only tested. */
export const parentsOf = (finder: Finder, all: Joined, mentioned: ReadonlySet<Table>): Parents => {
  const { root, tables } = finder
  const needed = neededTables(finder, all, mentioned)
  const isSelfContained = (child: Table): boolean =>
    [...needed].every((table) => {
      const others = [...(all.mentions.get(table) ?? [])]
      if (!isWithin(table, child)) return !others.some((other) => isWithin(other, child))
      return (
        isRequired(table) && !mentioned.has(table) && others.every((other) => other === root || isWithin(other, child))
      )
    })
  const repeatsIn = (child: Table): boolean =>
    tables.some((table) => needed.has(table) && isToMany(table) && isWithin(table, child))
  const tested = root.children.filter((child) => child.include.required && repeatsIn(child) && isSelfContained(child))
  const keep = (table: Table): boolean => needed.has(table) && !tested.some((child) => isWithin(table, child))
  const { joins, positions } = joinsOf(finder, keep)
  const context = contextAt(finder, root, positions)
  const where = tested.reduce((filter, child) => both(filter, hasMatch(child, finder)), whereOf(finder, context))
  return {
    query: { ...rowsOf(root, finder), joins, where },
    context,
    repeats: tables.some((table) => keep(table) && isToMany(table)),
  }
}

const PAGE = '(page)'
const RANK = '(rank)'
const GROUP = '(group)'

const keyName = (index: number): string => `(key ${index})`

const keysOf = ({ model }: Finder): Array<NamedExpr> =>
  model.primaryKeyAttributes.map((attribute: string, index: number) => named(keyName(index), fieldRef(attribute)))

const from = (query: Clauses): Clauses => ({ ...EMPTY, sources: [{ _tag: 'Derived', query }] })

const numbered = (partition: ReadonlyArray<Expr>, order: ReadonlyArray<OrderKey>): NamedExpr =>
  named(RANK, { _tag: 'Window', operand: apply('rowNumber', []), partition, order, frame: undefined })

/** The keys of one page. `extra` has the computed values that the order's own SQL names. */
export const pageOf = (
  finder: Finder,
  { query, context, repeats }: Parents,
  order: ReadonlyArray<OrderKey>,
  { limit, offset, per }: Paging,
  extra: ReadonlyArray<NamedExpr>,
): Clauses => {
  const paged = { limit, offset: offset === undefined ? undefined : valueOf(offset) }
  const keys = keysOf(finder)
  if (per === undefined && !repeats) return { ...query, ...paged, order, projection: [...keys, ...extra] }
  const group = per === undefined ? [] : [named(GROUP, fieldIn(per[0], per[1], context.place))]
  const outputs = [...keys, ...group].map(({ name }) => named(name, fieldRef(name)))
  const ties = keys.map(({ expr }) => orderKey(expr, 'asc'))
  const ranked = from({
    ...query,
    projection: [
      ...keys,
      ...group,
      numbered(
        group.map(({ expr }) => expr),
        [...order, ...ties],
      ),
    ],
  })
  const once: Clauses = { ...ranked, grouped: true, group: outputs.map(({ expr }) => expr), projection: outputs }
  const byFirstRow = [orderKey(aggregate('min', fieldRef(RANK)), 'asc')]
  if (per === undefined) return { ...once, ...paged, order: byFirstRow }
  const bounds = [
    compare('>', fieldRef(RANK), valueOf(offset ?? 0)),
    ...(limit === undefined ? [] : [compare('<=', fieldRef(RANK), valueOf((offset ?? 0) + limit))]),
  ]
  const source = repeats ? from({ ...once, projection: [...outputs, numbered([fieldRef(GROUP)], byFirstRow)] }) : ranked
  return { ...source, where: junction('And', bounds), projection: outputs }
}

/** The keys of all the rows. */
export const distinctKeys = (finder: Finder, { query }: Parents): Clauses => ({
  ...query,
  distinct: true,
  projection: keysOf(finder),
})

/** Keeps the rows whose keys `page` gives. */
export const joinToKeys = (page: Clauses, { model }: Finder): Join => ({
  _tag: 'Join',
  name: PAGE,
  kind: 'inner',
  query: from(page),
  on: {
    ...EMPTY,
    where: junction(
      'And',
      model.primaryKeyAttributes.map((attribute: string, index: number) =>
        compare('=', fieldRef(keyName(index)), fieldRef(attribute, [], 1)),
      ),
    ),
  },
})

export const isInPageGroup = (column: Expr): Expr => compare('=', column, fieldRef(GROUP, [PAGE]))
