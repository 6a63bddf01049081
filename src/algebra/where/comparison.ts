import { kindOf } from '../../model/failure.js'
import { clausesOf, isQuery } from '../clauses.js'
import * as X from '../expr.js'
import type { Operand, Operator } from '../filter-types.js'
import { equalTo, exprOf, term } from '../term.js'
import type { AnyQuery, Result } from '../types.js'

/** Equal to a value. `eq(null)` holds where the field is NULL. */
export const eq = <const A>(value: Operand<A>): Operator<A> => term(equalTo(X.SUBJECT, value))

/** The same as `not(eq(value))`, so it also holds where the field is NULL and `value` is not. */
export const ne = <const A>(value: Operand<A>): Operator<A> => term(X.not(equalTo(X.SUBJECT, value)))

const ordering = (operator: X.Comparison, value: unknown): X.Expr =>
  value === null
    ? X.invalidExpr(`nothing is ${operator} null; to find NULLs, test for equality with null`)
    : X.compare(operator, X.SUBJECT, exprOf(value) ?? X.operandOf(value))

type Ordered = string | number | bigint | boolean | object

/** Greater than a value. Like every ordering, it does not hold for NULL. */
export const gt = <A extends Ordered>(value: Operand<A>): Operator<A> => term(ordering('>', value))

/** Greater than or equal to a value. */
export const gte = <A extends Ordered>(value: Operand<A>): Operator<A> => term(ordering('>=', value))

/** Less than a value. */
export const lt = <A extends Ordered>(value: Operand<A>): Operator<A> => term(ordering('<', value))

/** Less than or equal to a value. */
export const lte = <A extends Ordered>(value: Operand<A>): Operator<A> => term(ordering('<=', value))

/** From `low` to `high`, both included. */
export const between = <A extends Ordered>(low: Operand<A>, high: Operand<A>): Operator<A> =>
  term(X.junction('And', [ordering('>=', low), ordering('<=', high)]))

/** Equal to a member of a list, of any length. */
function isIn<const A>(values: ReadonlyArray<A>): Operator<A>
/** Equal to a value of a query that selects one field. */
function isIn<Q extends AnyQuery>(query: Q): Operator<NonNullable<Result<Q>[keyof Result<Q>]>>
function isIn(values: unknown): Operator<unknown> {
  if (Array.isArray(values)) return term(X.memberOf(X.SUBJECT, values))
  if (isQuery(values)) return term({ _tag: 'InQuery', operand: X.SUBJECT, query: clausesOf(values) })
  return term(X.invalidExpr(`"in" needs an array or a query, but got ${kindOf(values)}`))
}

export { isIn as in }
