/** Pages each parent's rows with a query of its own, which needs an index to find them but sorts only the page. */
import type { Clauses } from '../../algebra/clauses.js'
import type { Relation } from '../../model/model.js'
import type { TableDefinition } from '../../model/table.js'
import { type Select, type Sql, sql } from '../sql.js'
import type { BoundList, ParentTable } from '../syntax.js'
import { as, carrier, labelled, resultColumns } from './labels.js'
import type { Selection } from './layout.js'
import { columnsOf, targetFields } from './link.js'
import { readsPlainRows } from './nesting.js'
import { fromSql, type Opened } from './open.js'
import { lowerOrder } from './order.js'
import { orderedSelect } from './select.js'

type Fields = ReadonlyArray<string | undefined>

/** The declared indexes that hold every row in order. A part that is an expression has no name. */
const orderedIndexes = ({ uniqueKeys, structure: { indexes = [] } }: TableDefinition): ReadonlyArray<Fields> => [
  ...uniqueKeys,
  ...indexes
    .filter(({ where, method = 'btree' }) => where === undefined && method === 'btree')
    .map(({ fields }) => fields.map((part) => (typeof part === 'string' ? part : part.field))),
]

/** What follows `key` in each index that reaches it through nothing but `matched` fields. */
const afterKey = (indexes: ReadonlyArray<Fields>, key: string, matched: Fields): Fields =>
  indexes.flatMap((index) => {
    const [first, next] = index.filter((field) => !matched.includes(field))
    return first === key ? [next] : []
  })

const orderedFields = ({ order }: Clauses, { fields }: TableDefinition): Fields =>
  order.map(({ expr, direction }) =>
    expr._tag === 'Field' && expr.depth + expr.via.length === 0 && direction !== undefined && fields.has(expr.name)
      ? expr.name
      : undefined,
  )

/** Two keys of these kinds that differ as they are sent are never equal in the database, so no page comes twice. */
const EXACT_KINDS = ['integer', 'bigint', 'uuid']

export const hasIndexedPages = (relation: Relation, opened: Opened, { lateral }: ParentTable): boolean => {
  const { query } = opened
  const { table } = relation.target
  const [key, secondKey] = targetFields(relation)
  const order = orderedFields(query, table)
  const isPlain = readsPlainRows(opened) && query.limit !== undefined && order.length > 0 && !order.includes(undefined)
  if (!isPlain || key === undefined || secondKey !== undefined || !EXACT_KINDS.includes(key.type.sql.kind)) return false
  if (!lateral && table.primaryKey.length !== 1) return false
  const indexes = orderedIndexes(table)
  const following = afterKey(indexes, key.name, relation.kind === 'belongsTo' ? [] : Object.keys(relation.key.match))
  // A database that has an index of the order alone may walk all of it for a parent with few rows.
  return following.includes(order[0]) || (following.length > 0 && !indexes.some(([first]) => first === order[0]))
}

const lateralPages = (selection: Selection, parents: Sql): Select => {
  const { root } = selection
  const { dialect, aliases } = root.scope.context
  const page = dialect.quote(aliases.fresh('page'))
  const shown = labelled(selection).map(([label, value]) => as(value.sql, label))
  const orderBy = lowerOrder(root.query.order, root.output, carrier(page, shown, dialect))
  return {
    _tag: 'Select',
    columns: resultColumns(selection, page),
    from: sql`${parents} CROSS JOIN LATERAL (${orderedSelect(root, shown)}) AS ${page}`,
    orderBy,
  }
}

/** The subquery reads the same tables under the same aliases, which hide those outside it. */
const pagesByKey = (selection: Selection, parents: Sql): Select => {
  const { root } = selection
  const key = columnsOf(root.scope.model?.table.primaryKey ?? [], root.scope).map((part) => part.sql)
  const page = orderedSelect(root, key)
  return {
    _tag: 'Select',
    columns: resultColumns(selection),
    from: sql`${parents} CROSS JOIN ${fromSql(root)}`,
    where: [sql`${key} IN (${page})`],
    orderBy: page.orderBy ?? [],
  }
}

export const indexedPages = (selection: Selection, key: Sql, list: BoundList, table: ParentTable): Select => {
  const { root } = selection
  const { dialect, aliases } = root.scope.context
  const [alias, column] = [dialect.quote(aliases.fresh('parents')), dialect.quote('(member)')]
  root.filters.push(sql`${key} = ${alias}.${column}`)
  return (table.lateral ? lateralPages : pagesByKey)(selection, sql`(${table.select(list, column)}) AS ${alias}`)
}
