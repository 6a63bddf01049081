import { type Column, definitionOf, isColumn, type Trait } from '../../model/column.js'
import { kindOf } from '../../model/failure.js'
import { apply, type Expr, invalidExpr, operandOf } from '../expr.js'
import type { Expression, NullIn, ValueIn } from '../filter-types.js'
import { argumentOf, conditionOf, term } from '../term.js'

const describedBy = (column: unknown, build: (type: ReturnType<typeof definitionOf>) => Expr): Expr =>
  isColumn(column)
    ? build(definitionOf(column))
    : invalidExpr(`a type is given as a column such as Column.text(), but got ${kindOf(column)}`)

/** A bound value, of the type of `column` when one is given. */
export const value = <A>(constant: A, column?: Column<NoInfer<A>, Trait>): Expression<A> =>
  term(
    column === undefined
      ? argumentOf(constant)
      : describedBy(column, ({ type, nullable }) => ({
          _tag: 'Typed',
          operand: { _tag: 'Value', value: constant, type },
          type,
          nullable,
        })),
  )

/** The first of two that is not NULL. */
export const coalesce = <A, B extends NoInfer<A> | Expression<NoInfer<A> | null>>(
  first: Expression<A | null>,
  fallback: B,
): Expression<A | NullIn<B>> => term(apply('coalesce', [argumentOf(first), argumentOf(fallback)]))

/** The result of the first branch whose condition holds, and `otherwise` if none does. */
export const caseOf = <Then, Otherwise>(
  branches: ReadonlyArray<readonly [condition: Expression<boolean | null>, result: Then]>,
  otherwise: Otherwise,
): Expression<ValueIn<Then | Otherwise>> =>
  term(
    Array.isArray(branches) && branches.every(Array.isArray)
      ? {
          _tag: 'Case',
          branches: branches.map(([condition, result]) => ({
            _tag: 'When',
            condition: conditionOf(condition),
            result: argumentOf(result),
          })),
          otherwise: argumentOf(otherwise),
        }
      : invalidExpr('the branches of a case are pairs of a condition and a result'),
  )

/** Converts to the type of `column`. A number loses its fraction on the way to an integer; an instant's day is in UTC. */
export const cast = <From, To>(
  operand: Expression<From>,
  column: Column<To, Trait>,
): Expression<To | Extract<From, null>> =>
  term(describedBy(column, ({ type }) => ({ _tag: 'Cast', operand: argumentOf(operand), type })))

/** A string is left for the database to type, as a literal in its place would be. */
const interpolated = (part: unknown): Expr => (typeof part === 'string' ? operandOf(part) : argumentOf(part))

/** A tag for SQL of the type of `column`. Whatever is interpolated is an expression, or else is bound as a value. */
export const sql =
  <A>(column: Column<A, Trait>) =>
  (text: TemplateStringsArray, ...parts: ReadonlyArray<unknown>): Expression<A> =>
    term(
      describedBy(column, ({ type, nullable }) => {
        if (!Array.isArray(text) || !Array.isArray(text.raw)) return invalidExpr('sql is a tag for a template literal')
        const bracketed = text.map(
          (piece, index) => `${index === 0 ? '(' : ''}${piece}${index === parts.length ? ')' : ''}`,
        )
        return {
          _tag: 'Typed',
          operand: { _tag: 'Raw', text: bracketed, args: parts.map(interpolated) },
          type,
          nullable,
        }
      }),
    )
