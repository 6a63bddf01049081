/** Lowers the expressions that are passed to the database as they are. */
import { type Expr, isBound, type NativeExpr } from '../../algebra/expr.js'
import { operandsOf } from '../../algebra/tree.js'
import { UNTYPED } from '../../model/builtin-types.js'
import { invalid } from '../../model/failure.js'
import { call, separated, type Sql, sql } from '../sql.js'
import { lowerCondition } from './condition.js'
import { lower, lowerOperand } from './expression.js'
import type { Lowered, Scope } from './scope.js'

const FUNCTION_NAME = /^[\p{L}_][\p{L}\d_$]*(\.[\p{L}_][\p{L}\d_$]*)*$/u
const OPERATOR = /^([a-z]+( [a-z]+)*|[-+*/<>=~!@#%^&|?]+)$/i
const COMMENT = /--|\/\*/

const untyped = (text: Sql): Lowered => ({ sql: text, type: UNTYPED, nullable: true })

const CONDITIONS: ReadonlyArray<Expr['_tag']> = ['Compare', 'IsNull', 'In', 'Like', 'Exists', 'InQuery']

/** Inside native SQL a condition keeps its third value, and the database infers the type of a parameter. */
const argument = (expr: Expr, scope: Scope): Sql => {
  if (expr._tag === 'And' || expr._tag === 'Or') {
    return operandsOf(expr).length > 1 ? lowerCondition(expr, scope) : sql`(${lowerCondition(expr, scope)})`
  }
  if (CONDITIONS.includes(expr._tag)) return sql`(${lowerCondition(expr, scope)})`
  return lowerOperand(expr, scope, isBound(expr) && expr.type === undefined ? untyped('') : undefined).sql
}

export const lowerNative = (expr: NativeExpr, scope: Scope): Lowered => {
  switch (expr._tag) {
    case 'Raw':
      return untyped(
        expr.text.map((text, index) => {
          const arg = expr.args[index]
          return arg === undefined ? text : [text, argument(arg, scope)]
        }),
      )
    case 'Call':
      if (!FUNCTION_NAME.test(expr.name)) invalid(`${scope.name}: "${expr.name}" is not the name of a function`)
      return untyped(call(expr.name, ...expr.args.map((arg) => argument(arg, scope))))
    case 'Infix': {
      if (!OPERATOR.test(expr.operator) || COMMENT.test(expr.operator)) {
        invalid(`${scope.name}: "${expr.operator}" is not an operator`)
      }
      return untyped(sql`${argument(expr.left, scope)} ${expr.operator} ${argument(expr.right, scope)}`)
    }
    case 'Tuple':
      return untyped(sql`(${separated(expr.items.map((item) => lower(item, scope, untyped('')).sql))})`)
    case 'Identifier':
      return untyped(expr.parts.map((part) => (part === '*' ? part : scope.context.dialect.quote(part))).join('.'))
    case 'SqlNot':
      return untyped(sql`NOT (${lowerCondition(expr.operand, scope)})`)
  }
}
