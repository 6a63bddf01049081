/** Lowers an expression to SQL that gives its value. */
import { isNumeric } from '../../model/sql-type.js'
import { castTo, commonNumber, scaleOf } from './numeric.js'
import { storedType } from './stored.js'
import { type Expr, isBound } from '../../algebra/expr.js'
import { BOOLEAN, UNTYPED } from '../../model/builtin-types.js'
import { invalid } from '../../model/failure.js'
import { lowerOperation } from '../operations/index.js'
import { type Sql, sql } from '../sql.js'
import { lowerAggregate, lowerWindow } from './aggregate.js'
import { checkComparable, lowerCondition } from './condition.js'
import { lowerNative } from './native.js'
import { lowerField, subjectOf } from './reference.js'
import { isUntyped, type Lowered, type Scope } from './scope.js'
import { lowerScalar } from './subquery.js'
import { lowerValue } from './values.js'

const asValue = (test: Sql, { context }: Scope): Lowered => ({
  sql: sql`CASE WHEN ${test} THEN ${context.dialect.syntax.booleans ? 'TRUE ELSE FALSE' : '1 ELSE 0'} END`,
  type: BOOLEAN,
  nullable: false,
})

/** A value that may become the result has to fit the type, not merely compare with it. */
const strictly = (lead: Lowered | undefined): Lowered | undefined =>
  lead?.type.sql.kind === 'decimal' ? { ...lead, type: { ...lead.type, operand: lead.type.codec } } : lead

/** A time travels as text, and beside one MySQL would make the whole result text. */
const keepingType = (value: Lowered, { context }: Scope): Lowered =>
  ['timestamp', 'date', 'time'].includes(value.type.sql.kind)
    ? { ...value, sql: context.dialect.syntax.typed(value.sql, value.type.sql) }
    : value

/** Lowers expressions of which one is chosen, as in CASE and COALESCE. Values take the type of the others. */
export const lowerAlternatives = (
  exprs: ReadonlyArray<Expr>,
  scope: Scope,
): { readonly parts: ReadonlyArray<Lowered>; readonly type: Lowered['type'] } => {
  const fixed = exprs.map((expr) => (isBound(expr) ? undefined : lowerOperand(expr, scope)))
  const lead = strictly(fixed.find((part) => part !== undefined && !isUntyped(part)))
  const parts = exprs.map((expr, index) => {
    const isOwnNumber = isBound(expr) && lead?.type.sql.kind === 'integer' && expr.type !== UNTYPED
    return fixed[index] ?? keepingType(lower(expr, scope, isOwnNumber ? undefined : lead), scope)
  })
  const typed = parts.filter((part) => !isUntyped(part))
  const [first] = typed
  if (first === undefined) return { parts, type: UNTYPED }
  for (const part of typed) checkComparable(first, part)
  const isUniform = typed.every(({ type }) => type.sql === first.type.sql)
  if (isUniform || !isNumeric(first.type.sql)) return { parts, type: first.type }
  const type = commonNumber(typed, Math.max(...typed.map(scaleOf)), scope)
  const fits = (part: Lowered): boolean =>
    isUntyped(part) || (part.type.sql.kind === type.sql.kind && scaleOf(part) === scaleOf({ ...part, type }))
  return { parts: parts.map((part) => (fits(part) ? part : castTo(part, type, scope))), type }
}

const lowerCase = ({ branches, otherwise }: Extract<Expr, { _tag: 'Case' }>, scope: Scope): Lowered => {
  const { parts, type } = lowerAlternatives([otherwise, ...branches.map(({ result }) => result)], scope)
  const [fallback = '', ...results] = parts.map((part) => part.sql)
  const arms = branches.map(
    ({ condition }, index) => sql` WHEN ${lowerCondition(condition, scope)} THEN ${results[index] ?? ''}`,
  )
  return {
    sql: arms.length === 0 ? fallback : sql`CASE${arms} ELSE ${fallback} END`,
    type,
    nullable: parts.some(({ nullable }) => nullable),
  }
}

/** A bound value in `expr`'s place takes the type of `beside`. */
export const lower = (expr: Expr, scope: Scope, beside?: Lowered): Lowered => {
  switch (expr._tag) {
    case 'Field':
      return lowerField(expr, scope)
    case 'Subject':
      return lowerOperand(subjectOf(scope).expr, subjectOf(scope).scope, beside)
    case 'Value':
    case 'Slot':
      return lowerValue(expr, scope.context.dialect, scope.name, beside)
    case 'Apply': {
      const result = lowerOperation(expr, scope)
      return result.isCondition === true ? asValue(result.sql, scope) : result
    }
    case 'Aggregate':
      return lowerAggregate(expr, scope, '')
    case 'Window':
      return lowerWindow(expr, scope)
    case 'Scalar':
      return lowerScalar(expr.relation, expr.query, scope)
    case 'Case':
      return lowerCase(expr, scope)
    case 'Cast':
      return castTo(lower(expr.operand, scope), expr.type, scope)
    case 'Stored': {
      const value = lowerOperand(expr.operand, scope)
      return { ...value, type: storedType(value.type, scope.context.dialect) }
    }
    case 'Typed': {
      const stated = { sql: '', type: expr.type, nullable: expr.nullable }
      const standsAlone = isBound(expr.operand) && expr.operand.type === expr.type
      return { ...stated, sql: lowerOperand(expr.operand, scope, standsAlone ? undefined : stated).sql }
    }
    case 'Raw':
    case 'Call':
    case 'Infix':
    case 'Tuple':
    case 'Identifier':
    case 'SqlNot':
      return lowerNative(expr, scope)
    case 'Invalid':
      return invalid(
        `${scope.subject?.expr._tag === 'Field' ? `${scope.name}.${scope.subject.expr.name}` : scope.name}: ${expr.message}`,
      )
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
      return asValue(lowerCondition(expr, scope), scope)
  }
}

/** Like `lower`, for a place next to an operator, where a native operator needs brackets of its own. */
export const lowerOperand = (expr: Expr, scope: Scope, beside?: Lowered): Lowered => {
  const lowered = lower(expr, scope, beside)
  return expr._tag === 'Infix' || expr._tag === 'SqlNot' ? { ...lowered, sql: sql`(${lowered.sql})` } : lowered
}
