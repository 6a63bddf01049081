/** Completes a query's order so that no two rows tie, for keyset pagination. */
import { type Clauses, isPaged, orderKey } from '../../algebra/clauses.js'
import { type Expr, fieldRef } from '../../algebra/expr.js'
import type { SeekKey } from '../../algebra/keyset.js'
import { mergeOrder } from '../../algebra/merge.js'
import { invalid } from '../../model/failure.js'
import type { Dialect } from '../dialect.js'
import { lower } from './expression.js'
import { hasWindow } from './nesting.js'
import { open, type Opened } from './open.js'
import { Context } from './scope.js'
import { visibleColumns } from './select.js'

const identifyingFields = ({ query, scope }: Opened): ReadonlyArray<string> => {
  const isTable = query.sources.length === 0
  const key = scope.model?.table.uniqueKeys.find((names) =>
    names.every((name) => scope.fields.get(name)?.nullable === false),
  )
  if (isTable)
    return (
      key ?? invalid(`${scope.name} needs a primary key, or a unique key that is never null, to be paged by cursor`)
    )
  // A subquery may repeat a key, so its other fields break the ties that are left.
  const rest = [...scope.fields].filter(([, { type }]) => type.sql.kind !== 'json').map(([name]) => name)
  return [...(key ?? []), ...rest]
}

const tieBreakers = (opened: Opened, via: ReadonlyArray<string>): ReadonlyArray<Expr> => {
  if (opened.query.grouped) return opened.query.group
  const names = opened.query.distinct ? visibleColumns(opened).map(([name]) => name) : identifyingFields(opened)
  return [
    ...names.map((name) => fieldRef(name, via)),
    ...[...opened.joined].flatMap(([name, joined]) => tieBreakers(joined, [...via, name])),
  ]
}

export const seekKeysOf = (query: Clauses, dialect: Dialect): ReadonlyArray<SeekKey> => {
  const opened = open(query, { context: new Context(dialect) })
  const { scope } = opened
  if (isPaged(query)) invalid(`${scope.name}: a query that is paged by cursor cannot have a limit or an offset`)
  if (hasWindow([query.computed, query.order]))
    invalid(`${scope.name}: to page windows by cursor, put Query.subquery after them`)
  const order = mergeOrder(
    opened.query.order,
    tieBreakers(opened, []).map((expr) => orderKey(expr, 'asc')),
  )
  return order.map(({ expr, direction = 'asc', nulls }) => ({
    _tag: 'OrderKey',
    expr,
    direction,
    nulls: nulls ?? (dialect.syntax.nullsAreSmallest === (direction === 'asc') ? 'first' : 'last'),
    nullable: lower(expr, scope).nullable,
  }))
}
