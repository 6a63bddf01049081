/** The value of an expression in a row. */
import { type Expr, isBound } from '../../algebra/expr.js'
import { BOOLEAN, typeOfValue, UNTYPED } from '../../model/builtin-types.js'
import type { ColumnType } from '../../model/column-type.js'
import { invalid } from '../../model/failure.js'
import { aggregatorOf } from './aggregate.js'
import { castOf } from './cast.js'
import { boundValue, predicateOf } from './condition.js'
import { commonType, converted } from './numbers.js'
import { operationOf } from './operations.js'
import { fieldAt, subjectOf } from './reference.js'
import { scalarOf } from './subquery.js'
import { cannotEvaluate, held } from './values.js'
import { windowOf } from './window.js'
import type { Meaning, Scope } from './world.js'

/** Expressions of which one is chosen, in the type that holds them all. A plain value takes the type of the others. */
export const alternativesOf = (
  exprs: ReadonlyArray<Expr>,
  scope: Scope,
): { readonly type: ColumnType; readonly parts: ReadonlyArray<Meaning['at']> } => {
  const fixed = exprs.map((expr) => (isBound(expr) ? undefined : meaningOf(expr, scope)))
  const lead = commonType(fixed.flatMap((part) => part?.type ?? []))
  const meanings = exprs.map(
    (expr, index) => fixed[index] ?? meaningOf(expr, scope, lead.sql.kind === 'integer' ? UNTYPED : lead),
  )
  const type = commonType(meanings.map((part) => part.type))
  return {
    type,
    parts: meanings.map(
      ({ at }) =>
        (frame) =>
          converted(at(frame), type, scope.world),
    ),
  }
}

const caseOf = ({ branches, otherwise }: Extract<Expr, { _tag: 'Case' }>, scope: Scope): Meaning => {
  const { type, parts } = alternativesOf([...branches.map(({ result }) => result), otherwise], scope)
  const tests = branches.map(({ condition }) => predicateOf(condition, scope))
  return { type, at: (frame) => parts.map((part) => part(frame)).at(tests.findIndex((holds) => holds(frame))) }
}

/** A plain value in `expr`'s place takes the type of what it is `beside`. */
export const meaningOf = (expr: Expr, scope: Scope, beside: ColumnType = UNTYPED): Meaning => {
  switch (expr._tag) {
    case 'Field':
      return fieldAt(expr, scope)
    case 'Subject':
      return meaningOf(subjectOf(scope).expr, subjectOf(scope).scope, beside)
    case 'Value':
    case 'Slot': {
      const type = beside === UNTYPED ? (expr.type ?? typeOfValue(boundValue(expr))) : beside
      const value = held(boundValue(expr), type, scope.name)
      return { type, at: () => value }
    }
    case 'Apply':
      return operationOf(expr, scope)
    case 'Cast':
      return castOf(meaningOf(expr.operand, scope), expr.type, scope.world)
    case 'Aggregate': {
      const { type, over } = aggregatorOf(expr, { ...scope, keys: undefined })
      return { type, at: ({ group }) => over(group ?? invalid(`${scope.name}: an aggregate needs groups or a window`)) }
    }
    case 'Window':
      return windowOf(expr, scope)
    case 'Scalar':
      return scalarOf(expr, scope)
    case 'Case':
      return caseOf(expr, scope)
    case 'Typed':
      return { type: expr.type, at: meaningOf(expr.operand, scope, expr.type).at }
    case 'Invalid':
      return invalid(`${scope.name}: ${expr.message}`)
    case 'And':
    case 'Or':
    case 'Not':
    case 'On':
    case 'Compare':
    case 'IsNull':
    case 'In':
    case 'InQuery':
    case 'Like':
    case 'Exists':
      return { type: BOOLEAN, at: predicateOf(expr, scope) }
    default:
      return cannotEvaluate('raw SQL')
  }
}
