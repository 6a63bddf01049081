/** The right-hand sides of operators. */
import { inspect } from 'node:util'
import type { Expr } from '../../algebra/expr.js'
import { isPlainObject, UNTYPED } from '../../model/builtin-types.js'
import type { Options } from '../model/internal.js'
import { Op } from '../op.js'
import { entriesOf } from './aliases.js'
import type { Context } from './context.js'
import { isNestedKey, nestedSubject, type Subject, subjectAt } from './references.js'
import { isExpression, valueToExpr } from './values.js'

/** One test in the making. `key` names it in messages. */
export interface Site {
  readonly subject: Subject
  readonly context: Context
  readonly key: string
}

const HOLDS_OBJECTS = new Set(['JSON', 'JSONB', 'HSTORE', 'GEOMETRY', 'GEOGRAPHY'])
const HOLDS_ARRAYS = new Set(['ARRAY', 'RANGE'])

export const dataTypeOf = ({ attribute }: Subject): Options | undefined => attribute?.type as Options | undefined

export const holdsArrays = (subject: Subject): boolean => HOLDS_ARRAYS.has(dataTypeOf(subject)?.['key'])

export const invalidValue = (value: unknown): never => {
  throw new Error(`Invalid value ${inspect(value)}`)
}

/** The value under `operator`, when that is all that an object holds. */
export const wrappedIn = (operator: symbol, value: unknown, context: Context): unknown => {
  if (!isPlainObject(value)) return undefined
  const [first, second] = entriesOf(value, context)
  return first?.[0] === operator && second === undefined ? first[1] : undefined
}

/** The expression that an operand stands for, unless it is plain data. */
export const expressionIn = (value: unknown, { context }: Site): Expr | undefined => {
  if (typeof value !== 'object' || value === null) return undefined
  if (isExpression(value)) return valueToExpr(value, context)
  const column = wrappedIn(Op.col, value, context)
  return column === undefined ? undefined : columnOperand(String(column), context)
}

export const columnOperand = (name: string, context: Context): Expr =>
  (isNestedKey(name) ? nestedSubject(name, context) : subjectAt(name, context)).expr

/** Refuses what a column cannot be compared with, such as an object that came from a request's body. */
export const checked = (value: unknown, { subject, context, key }: Site): unknown => {
  if (value === undefined) throw new Error(`WHERE parameter "${key}" has invalid "undefined" value`)
  const type = dataTypeOf(subject)
  if (typeof value === 'function' || typeof value === 'symbol') invalidValue(value)
  if (isPlainObject(value) && !HOLDS_OBJECTS.has(type?.['key'])) invalidValue(value)
  if (value !== null && context.sequelize.options.typeValidation === true) type?.['validate']?.(value, {})
  return value
}

const INTEGER_BITS: Readonly<Record<string, number>> = {
  TINYINT: 8,
  SMALLINT: 16,
  MEDIUMINT: 24,
  INTEGER: 32,
  BIGINT: 64,
}

/** Whether a number has to keep a type of its own, as PostgreSQL would refuse to read it as its subject's. */
export const outgrows = (value: unknown, { subject, context }: Site): boolean => {
  if (typeof value !== 'number' || !Number.isFinite(value)) return false
  const bits = subject.attribute === undefined ? 32 : INTEGER_BITS[dataTypeOf(subject)?.['key']]
  const fits = bits === undefined || (Number.isInteger(value) && Math.abs(value) < 2 ** (bits - 1))
  return !fits && context.sequelize.getDialect() === 'postgres'
}

/** Beside a column it takes the column's type; elsewhere it is bound by its JavaScript type. */
export const bound = (value: unknown): Extract<Expr, { _tag: 'Value' }> => ({
  _tag: 'Value',
  value,
  type: UNTYPED,
})
