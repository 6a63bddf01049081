import type { Expr } from '../../algebra/expr.js'
import { alternativesOf } from './expression.js'
import { cannotEvaluate } from './values.js'
import type { Meaning, Scope } from './world.js'

export const operationOf = (expr: Extract<Expr, { _tag: 'Apply' | 'Cast' }>, scope: Scope): Meaning => {
  if (expr._tag === 'Cast') cannotEvaluate('a cast')
  if (expr.operation !== 'coalesce') cannotEvaluate(`the operation "${expr.operation}"`)
  const { type, parts } = alternativesOf(expr.args, scope)
  return { type, at: (frame) => parts.map((part) => part(frame)).find((value) => value !== null) ?? null }
}
