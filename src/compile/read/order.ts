import type { OrderKey } from '../../algebra/clauses.js'
import { type Sql, sql } from '../sql.js'
import { rankOf } from './condition.js'
import { lower } from './expression.js'
import type { Lowered, Scope } from './scope.js'

/** The terms of ORDER BY for one key. The place of NULLs costs a term only where the database would get it wrong. */
const orderTerms = (value: Lowered, { direction, nulls }: OrderKey, scope: Scope): ReadonlyArray<Sql> => {
  const { nullsOrdering, nullsAreSmallest } = scope.context.dialect.syntax
  const term: Sql = [rankOf(value, scope), direction === undefined ? '' : direction === 'desc' ? ' DESC' : ' ASC']
  const usual = nullsAreSmallest === (direction !== 'desc') ? 'first' : 'last'
  if (nulls === undefined || nulls === usual || !value.nullable) return [term]
  if (nullsOrdering) return [[term, nulls === 'first' ? ' NULLS FIRST' : ' NULLS LAST']]
  return [sql`CASE WHEN ${value.sql} IS NULL THEN ${nulls === 'first' ? '0 ELSE 1' : '1 ELSE 0'} END`, term]
}

/** `carried` gives what stands for a key's value, where the order is that of a SELECT further out. */
export const lowerOrder = (
  order: ReadonlyArray<OrderKey>,
  scope: Scope,
  carried = (value: Sql): Sql => value,
): ReadonlyArray<Sql> =>
  order.flatMap((key) => {
    const value = lower(key.expr, scope)
    return orderTerms({ ...value, sql: carried(value.sql) }, key, scope)
  })
