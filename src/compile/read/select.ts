/** Puts an opened query's clauses together as one SELECT. */
import { checkGrouping } from './grouping.js'
import { collapsesRows, isPaged } from '../../algebra/clauses.js'
import { fieldRef, isBound } from '../../algebra/expr.js'
import { SAFE_INTEGER } from '../../model/builtin-types.js'
import { invalid, noSuch } from '../../model/failure.js'
import { type Select, type Sql, sql } from '../sql.js'
import { lowerFilter } from './condition.js'
import { lower } from './expression.js'
import { fromSql, type Opened, whereOf } from './open.js'
import { lowerOrder } from './order.js'
import { type Lowered, Names, type OutputColumn, type Outputs } from './scope.js'

export type NamedColumn = readonly [name: string, value: Lowered]

/** What a query gives, by name, leaving out its includes and joins. */
export const visibleColumns = ({ query, output: scope }: Opened): ReadonlyArray<NamedColumn> => {
  if (query.projection.length > 0) return query.projection.map(({ name, expr }) => [name, lower(expr, scope)])
  const known = [...scope.fields.keys(), ...scope.computed.keys()]
  for (const name of [...query.select, ...query.omit]) {
    if (!known.includes(name)) invalid(noSuch(scope.name, 'field', name, known))
  }
  const everything = query.select.length === 0 && !query.grouped
  return known
    .filter(
      (name) => (everything || query.select.includes(name) || scope.computed.has(name)) && !query.omit.includes(name),
    )
    .map((name) => [name, lower(fieldRef(name), scope)])
}

export const limitOf = ({ query: { limit }, scope }: Opened): number | undefined =>
  limit === undefined || (Number.isSafeInteger(limit) && limit >= 0)
    ? limit
    : invalid(`${scope.name}: the limit must be an integer of 0 or more`)

export const offsetOf = ({ query: { offset }, scope }: Opened): Sql | undefined =>
  offset &&
  lower(
    offset,
    scope,
    isBound(offset) ? { sql: '', type: SAFE_INTEGER, nullable: false, place: 'the offset' } : undefined,
  ).sql

/** Every clause but the order and the paging. */
export const unorderedSelect = (
  opened: Opened,
  columns: ReadonlyArray<Sql>,
  extraGroup: ReadonlyArray<Sql> = [],
): Select => {
  const { query, scope } = opened
  const where = whereOf(opened)
  const groupBy = query.grouped ? [...extraGroup, ...query.group.map((key) => lower(key, scope).sql)] : []
  checkGrouping(query, scope)
  if (query.lock !== undefined && collapsesRows(query))
    invalid(`${scope.name}: grouped or distinct rows cannot be locked`)
  return {
    _tag: 'Select',
    distinct: query.distinct,
    columns:
      columns.length === 0
        ? [sql`${query.grouped ? 'COUNT(*)' : '1'} AS ${scope.context.dialect.quote('_')}`]
        : columns,
    where,
    groupBy,
    having: lowerFilter(query.having, opened.output),
    from: fromSql(opened),
    lock: query.lock,
  }
}

export const orderedSelect = (
  opened: Opened,
  columns: ReadonlyArray<Sql>,
  extraGroup?: ReadonlyArray<Sql>,
): Select => ({
  ...unorderedSelect(opened, columns, extraGroup),
  orderBy: lowerOrder(opened.query.order, opened.output),
  limit: limitOf(opened),
  offset: offsetOf(opened),
})

/** A SELECT inside another statement, where an order matters only to paging. */
export const innerSelect = (opened: Opened, columns: ReadonlyArray<Sql>): Select => {
  const select = orderedSelect(opened, columns)
  return isPaged(opened.query) ? select : { ...select, orderBy: [] }
}

export interface Table {
  readonly sql: Sql
  readonly outputs: Outputs
}

/** A query as a table for another to read. With `names`, it must have just those columns, and gives them in that order. */
export const tableOf = (opened: Opened, names?: ReadonlyArray<string>, wrap?: (column: Lowered) => Sql): Table => {
  const { dialect } = opened.scope.context
  const visible = new Map(visibleColumns(opened))
  if (names !== undefined && (names.length !== visible.size || !names.every((name) => visible.has(name)))) {
    invalid(
      `Combined queries need the same fields, but one has ${names.join(', ')} and the other ${[...visible.keys()].join(', ')}`,
    )
  }
  const labels = new Names(dialect)
  const outputs = new Map<string, OutputColumn>()
  const columns = (names ?? [...visible.keys()]).flatMap((name) => {
    const value = visible.get(name)
    if (value === undefined) return []
    const label = labels.fresh(name)
    outputs.set(name, { label, type: value.type, nullable: value.nullable })
    return [sql`${wrap?.(value) ?? value.sql} AS ${dialect.quote(label)}`]
  })
  return { sql: innerSelect(opened, columns), outputs }
}
