/** Turns `fn`, `col`, `literal`, `cast` and plain values into expressions. */
import { type Expr, operandOf } from '../../algebra/expr.js'
import { isPlainObject, UNTYPED } from '../../model/builtin-types.js'
import type { ColumnType } from '../../model/column-type.js'
import { columnTypeOf } from '../data-types/index.js'
import { Cast, Col, Fn, Json, Literal, SequelizeMethod } from '../expressions.js'
import { literalToExpr } from '../raw/placeholders.js'
import type { Context } from './context.js'
import { isJsonPath, jsonPathSubject } from './json.js'
import { noteMentionsIn, subjectAt } from './references.js'
import { conditionOf } from './where.js'

export const raw = (text: string): Expr => ({ _tag: 'Raw', text: [text], args: [] })

export const infix = (left: Expr, operator: string, right: Expr): Expr => ({ _tag: 'Infix', operator, left, right })

export const call = (name: string, ...args: ReadonlyArray<Expr>): Expr => ({ _tag: 'Call', name, args })

/** A value of a given type, bound with no cast, so that the database reads it as its place demands. */
export const boundAs = (value: unknown, type: ColumnType): Expr => ({
  _tag: 'Typed',
  operand: operandOf(value),
  type,
  nullable: true,
})

export const isExpression = (value: unknown): boolean => value instanceof SequelizeMethod

/** A finder may build one literal several times, and each time its `?` must take the same replacements. */
const literalExpr = (literal: Literal | Json, context: Context): Expr => {
  const text = String(literal instanceof Literal ? literal.val : literal.path)
  noteMentionsIn(text, context.place)
  const { literals } = context
  if (literals === undefined) return literalToExpr(text, context)
  const expr = literals.built.get(literal) ?? literalToExpr(text, literals)
  literals.built.set(literal, expr)
  return expr
}

/**
 * A function's constant arguments are escaped rather than bound. PostgreSQL cannot type a parameter of `concat`, and
 * takes `date_trunc($1, x)` in a select list and `date_trunc($2, x)` in its GROUP BY for different expressions.
 */
const argumentOf = (value: unknown, context: Context): Expr => {
  if (isExpression(value)) return valueToExpr(value, context)
  if (isPlainObject(value)) return conditionOf(value, context)
  return raw(context.sequelize.escape(value))
}

const CAST_TYPE = /^("[\w -]+"|[a-z_]\w*)([ .]("[\w -]+"|\w+))*( ?\( ?\w+ ?(, ?\w+ ?)?\)( \w+)*)?(\[\d*\])*$/i

export const castTo = (operand: Expr, type: unknown): Expr => {
  const name = String(type)
  if (!CAST_TYPE.test(name)) throw new Error(`Invalid cast type: ${name}`)
  return { _tag: 'Raw', text: ['CAST(', ` AS ${name})`], args: [operand] }
}

/** A function with no name is just its brackets. */
const fnToExpr = ({ fn, args }: Fn, context: Context): Expr => {
  const items = args.map((arg) => argumentOf(arg, context))
  return fn.trim() === '' ? { _tag: 'Tuple', items } : call(fn.trim(), ...items)
}

const jsonToExpr = (json: Json, context: Context): Expr => {
  if (json.conditions !== undefined || json.value !== undefined) return conditionOf(json, context)
  const path = String(json.path)
  return isJsonPath(path) ? jsonPathSubject(path, context, undefined).expr : literalExpr(json, context)
}

/** The expression for a value that may be `fn`, `col`, `literal`, `cast`, `where` or `json`. */
export const valueToExpr = (value: unknown, context: Context): Expr => {
  if (!isExpression(value)) return boundAs(value, UNTYPED)
  if (value instanceof Literal) return literalExpr(value, context)
  if (value instanceof Col) return subjectAt([value.col].flat().join('.'), context).expr
  if (value instanceof Fn) return fnToExpr(value, context)
  if (value instanceof Cast) return castTo(argumentOf(value.val, context), value.type)
  return value instanceof Json ? jsonToExpr(value, context) : conditionOf(value, context)
}

export const typeIn = (type: unknown, { sequelize }: Context): ColumnType => columnTypeOf(type as never, sequelize)
