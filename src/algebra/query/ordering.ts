import { kindOf } from '../../model/failure.js'
import { orderKey, type OrderKey, withClause } from '../clauses.js'
import { type Expr, fieldRef, invalidExpr, operandOf } from '../expr.js'
import type { Expression, Refs } from '../filter-types.js'
import { mergeOrder } from '../merge.js'
import { exprOf, exprWithRow } from '../term.js'
import type { AnyQuery, Extend, FieldName } from '../types.js'
import { step } from './builder.js'

/** Which way an order runs. */
export type Direction = 'asc' | 'desc'

/** Where an order puts NULLs. Unless it is given, the database decides. */
export type NullsPlace = 'nulls first' | 'nulls last'

/** A field by its name, or an expression. */
const keyOf = (key: unknown): Expr =>
  typeof key === 'string'
    ? fieldRef(key)
    : (exprOf(key) ?? invalidExpr(`expected a field's name or an expression, but got ${kindOf(key)}`))

export const orderKeyOf = (expr: Expr, direction: unknown, nulls: unknown): OrderKey => {
  if (direction !== 'asc' && direction !== 'desc') {
    return orderKey(invalidExpr('the direction of an order is "asc" or "desc"'), 'asc')
  }
  if (nulls === undefined) return orderKey(expr, direction)
  if (nulls === 'nulls first') return orderKey(expr, direction, 'first')
  if (nulls === 'nulls last') return orderKey(expr, direction, 'last')
  return orderKey(invalidExpr('the place of NULLs is "nulls first" or "nulls last"'), direction)
}

/** Orders by a field or an expression, within the ties of every order before it. */
export const orderBy = <Q extends AnyQuery>(
  key: NoInfer<FieldName<Q> | ((row: Refs<Q>) => Expression<unknown>)>,
  direction: Direction = 'asc',
  nulls?: NullsPlace,
): ((query: Q) => Extend<Q>) => {
  const added = [orderKeyOf(exprWithRow(key, keyOf), direction, nulls)]
  return step((query) => withClause(query, 'order', mergeOrder(query.order, added)))
}

/** Keeps at most `count` rows; in an include, for each parent. The last limit set is the one that counts. */
export const limit = (count: number): (<Q extends AnyQuery>(query: Q) => Extend<Q>) =>
  step<never>((query) => withClause(query, 'limit', typeof count === 'number' ? count : NaN))

/** Skips the first `count` rows; in an include, for each parent. The last offset set is the one that counts. */
export const offset = (count: number): (<Q extends AnyQuery>(query: Q) => Extend<Q>) => {
  const skipped =
    Number.isSafeInteger(count) && count >= 0
      ? operandOf(count)
      : invalidExpr('the offset must be an integer of 0 or more')
  return step<never>((query) => withClause(query, 'offset', skipped))
}
