/**
 * Lowers conditions. In SQL a comparison with NULL is unknown, which WHERE treats as false. That is safe under AND
 * and OR but not under NOT, so negation is pushed down to each comparison, which then says what NULL means for it.
 */
import { describe } from './numeric.js'
import { type Comparison, type Expr, isBound, type Junction } from '../../algebra/expr.js'
import { operandsOf } from '../../algebra/tree.js'
import { TEXT } from '../../model/builtin-types.js'
import { invalid } from '../../model/failure.js'
import { isNumeric } from '../../model/sql-type.js'
import { chained, type Sql, sql } from '../sql.js'
import { operandEncoder, wireOf } from '../wire.js'
import { lower, lowerOperand } from './expression.js'
import { lowerNative } from './native.js'
import { lowerOperation } from '../operations/index.js'
import { isUntyped, type Lowered, type Scope } from './scope.js'
import { lowerExists, lowerInQuery } from './subquery.js'
import { bindWith, listOf, readerOf } from './values.js'

const OPPOSITE: Readonly<Record<Comparison, Comparison>> = {
  '=': '<>',
  '<>': '=',
  '<': '>=',
  '<=': '>',
  '>': '<=',
  '>=': '<',
}

const orNull = (test: Sql, operands: ReadonlyArray<Lowered>): Sql => {
  const arms = operands.filter(({ nullable }) => nullable).map((operand) => sql`${operand.sql} IS NULL`)
  return arms.length === 0 ? test : sql`(${chained([test, ...arms], 'OR')})`
}

const isNotTrue = (test: Sql): Sql => sql`CASE WHEN ${test} THEN 1 ELSE 0 END = 0`

const identityOf = ({ sql: value, type }: Lowered, { context }: Scope): Sql =>
  wireOf(type, context.dialect).identity?.(value) ?? value

export const rankOf = ({ sql: value, type }: Lowered, { context }: Scope): Sql =>
  wireOf(type, context.dialect).rank?.(value) ?? value

export const checkComparable = (left: Lowered, right: Lowered): void => {
  const [a, b] = [left.type.sql, right.type.sql]
  if (a.kind === b.kind || a.kind === 'native' || b.kind === 'native' || (isNumeric(a) && isNumeric(b))) return
  if ([a.kind, b.kind].every((kind) => kind === 'text' || kind === 'citext')) return
  invalid(`${describe(left)} cannot be compared with ${describe(right)}`)
}

/** Compares two lowered values. Equal values of one type are stored alike, so only other cases need their ranks. */
const comparing = (left: Lowered, operator: Comparison, right: Lowered, scope: Scope): Sql => {
  const isEquality = operator === '=' || operator === '<>'
  if (isEquality && [left, right].some((side) => identityOf(side, scope) !== side.sql)) {
    return sql`${identityOf(left, scope)} ${operator} ${identityOf(right, scope)}`
  }
  if (isEquality && left.type.sql === right.type.sql) return sql`${left.sql} ${operator} ${right.sql}`
  const { dialect } = scope.context
  const spelt = dialect.syntax.operations['compare']?.([left, right], {
    result: left.type.sql,
    settings: [operator],
    aggregate: (_, operand) => operand,
  })
  return spelt ?? sql`${rankOf(left, scope)} ${operator} ${rankOf(right, scope)}`
}

const lowerPair = (left: Expr, right: Expr, scope: Scope): readonly [Lowered, Lowered] => {
  if (isBound(left) && !isBound(right)) {
    const second = lowerOperand(right, scope)
    return [lowerOperand(left, scope, second), second]
  }
  const first = lowerOperand(left, scope)
  return [first, lowerOperand(right, scope, first)]
}

const lowerJunction = (expr: Junction, scope: Scope, holds: boolean): Sql => {
  const parts = operandsOf(expr).map((operand) => lowerCondition(operand, scope, holds))
  const joined = chained(parts, (expr._tag === 'And') === holds ? 'AND' : 'OR')
  return parts.length > 1 ? sql`(${joined})` : joined
}

const lowerLike = (expr: Extract<Expr, { _tag: 'Like' }>, operand: Lowered, scope: Scope): Sql => {
  const { dialect } = scope.context
  if (!['text', 'citext', 'native'].includes(operand.type.sql.kind)) invalid(`${describe(operand)} is not text`)
  const encode = operandEncoder(TEXT, dialect, operand.place ?? `a pattern of ${scope.name}`)
  const read = readerOf(expr.pattern)
  const pattern = (translate: (text: string) => string): Sql =>
    bindWith((values) => translate(String(read(values))), encode, TEXT, dialect)
  return dialect.syntax.like(operand.sql, pattern, expr.ignoreCase)
}

const lowerIn = (expr: Extract<Expr, { _tag: 'In' }>, operand: Lowered, scope: Scope): Sql => {
  const { dialect } = scope.context
  const type = isUntyped(operand) ? (expr.list.type ?? operand.type) : operand.type
  const encode = operandEncoder(type, dialect, operand.place ?? `an expression of ${scope.name}`)
  return dialect.syntax.inList(identityOf(operand, scope), listOf(readerOf(expr.list), encode, type, dialect))
}

const lowerBoolean = (value: Lowered, scope: Scope, holds: boolean): Sql => {
  if (!['boolean', 'native'].includes(value.type.sql.kind)) invalid(`${describe(value)} is not a condition`)
  const test = scope.context.dialect.syntax.booleans ? value.sql : sql`${value.sql} = 1`
  return holds ? test : orNull(sql`NOT (${test})`, [value])
}

/** SQL that is true for exactly the rows where `expr` holds, or, when `holds` is false, where it does not. */
export const lowerCondition = (expr: Expr, scope: Scope, holds = true): Sql => {
  switch (expr._tag) {
    case 'And':
    case 'Or':
      return lowerJunction(expr, scope, holds)
    case 'Not':
      return lowerCondition(expr.operand, scope, !holds)
    case 'On':
      return lowerCondition(expr.test, { ...scope, subject: { expr: expr.subject, scope } }, holds)
    case 'IsNull':
      return sql`${lowerOperand(expr.operand, scope).sql} ${holds ? 'IS NULL' : 'IS NOT NULL'}`
    case 'Compare': {
      const [left, right] = lowerPair(expr.left, expr.right, scope)
      checkComparable(left, right)
      if (holds) return comparing(left, expr.operator, right, scope)
      return orNull(comparing(left, OPPOSITE[expr.operator], right, scope), [left, right])
    }
    case 'In':
    case 'Like': {
      const operand = lowerOperand(expr.operand, scope)
      const test = expr._tag === 'In' ? lowerIn(expr, operand, scope) : lowerLike(expr, operand, scope)
      return holds ? test : orNull(sql`NOT (${test})`, [operand])
    }
    case 'Exists':
      return lowerExists(expr, scope, holds)
    case 'InQuery':
      return holds ? lowerInQuery(expr, scope) : isNotTrue(lowerInQuery(expr, scope))
    case 'Raw':
    case 'Infix':
    case 'SqlNot': {
      const test = sql`(${lowerNative(expr, scope).sql})`
      return holds ? test : isNotTrue(test)
    }
    case 'Apply': {
      const result = lowerOperation(expr, scope)
      if (result.isCondition !== true) return lowerBoolean(result, scope, holds)
      return holds ? result.sql : result.nullable ? isNotTrue(result.sql) : sql`NOT (${result.sql})`
    }
    case 'Typed':
      if (expr.operand._tag === 'Raw') return lowerCondition(expr.operand, scope, holds)
      return lowerBoolean(lower(expr, scope), scope, holds)
    default:
      return lowerBoolean(lower(expr, scope), scope, holds)
  }
}

/** The conjuncts of a filter, for a WHERE, HAVING or ON. */
export const lowerFilter = (filter: Expr | undefined, scope: Scope): ReadonlyArray<Sql> => {
  if (filter === undefined) return []
  return (filter._tag === 'And' ? operandsOf(filter) : [filter]).map((part) => lowerCondition(part, scope))
}
