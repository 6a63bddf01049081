/** Arithmetic is exact unless a float takes part. Any NULL operand gives NULL. */
import { wideDecimal } from '../../model/builtin-types.js'
import { digitsOf } from '../../model/decimal.js'
import { apply, type Expr, invalidExpr } from '../expr.js'
import type { Expression, NullIn, Operand, ValueIn } from '../filter-types.js'
import { argumentOf, term } from '../term.js'

/** A decimal is a string, as in a row. */
type Numeric = Operand<number | bigint | string>

type Widest<A, B> = [Extract<A | B, string>] extends [never]
  ? [Extract<A | B, bigint>] extends [never]
    ? number
    : bigint
  : string

type Arithmetic<A, B> = Expression<Widest<ValueIn<A>, ValueIn<B>> | NullIn<A | B>>

const numberOf = (operand: unknown): Expr => {
  if (typeof operand !== 'string') return argumentOf(operand)
  const type = digitsOf(operand) && wideDecimal(operand.split('.')[1]?.length ?? 0)
  return type === undefined
    ? invalidExpr('a string in arithmetic must be a decimal with at most 30 places')
    : { _tag: 'Value', value: operand, type }
}

const binary =
  (operation: string) =>
  <A extends Numeric, B extends Numeric>(left: A, right: B): Arithmetic<A, B> =>
    term(apply(operation, [numberOf(left), numberOf(right)]))

/** The sum. Floats mix only with integers; to mix one with a decimal or a bigint, `cast` first. */
export const add = binary('add')

/** The difference. */
export const subtract = binary('subtract')

/** The product. That of two decimals has the places of both. */
export const multiply = binary('multiply')

/** The quotient as a float, or NULL when the divisor is zero. */
export const divide = (dividend: Numeric, divisor: Numeric): Expression<number | null> =>
  term(apply('divide', [numberOf(dividend), numberOf(divisor)]))

/** What is left after dividing whole numbers, with the sign of the dividend, or NULL when the divisor is zero. */
export const remainder = <A extends Operand<number | bigint>, B extends Operand<number | bigint>>(
  dividend: A,
  divisor: B,
): Expression<Widest<ValueIn<A>, ValueIn<B>> | null> =>
  term(apply('remainder', [numberOf(dividend), numberOf(divisor)]))

/** The distance from zero. */
export const abs = <A extends number | bigint | string | null>(value: Expression<A>): Expression<A> =>
  term(apply('abs', [numberOf(value)]))
