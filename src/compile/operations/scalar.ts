/** Operations on numbers, text and other single values. */
import { SAFE_INTEGER } from '../../model/builtin-types.js'
import { lower, lowerAlternatives } from '../read/expression.js'
import { call, separated, sql } from '../sql.js'
import type { Operations } from './operation.js'

export const scalarOperations: Operations = {
  add: (exprs, scope) => {
    const args = exprs.map((expr) => lower(expr, scope))
    return {
      args,
      type: args[0]?.type ?? SAFE_INTEGER,
      standard: sql`(${separated(
        args.map((arg) => arg.sql),
        ' + ',
      )})`,
    }
  },
  coalesce: (exprs, scope) => {
    const { parts, type } = lowerAlternatives(exprs, scope)
    const nullable = parts.every((part) => part.nullable)
    return { args: parts, type, nullable, standard: call('COALESCE', ...parts.map((part) => part.sql)) }
  },
}
