/** Every operator that tests one attribute or expression. */
import { type Comparison, compare, type Expr, FALSE, isNull, junction, not, TRUE, valueOf } from '../../algebra/expr.js'
import { isPlainObject } from '../../model/builtin-types.js'
import { Op } from '../op.js'
import { entriesOf } from './aliases.js'
import type { Context } from './context.js'
import {
  bound,
  checked,
  columnOperand,
  dataTypeOf,
  expressionIn,
  holdsArrays,
  invalidValue,
  outgrows,
  type Site,
  wrappedIn,
} from './operands.js'
import { POSTGRES_OPERATORS } from './postgres-operators.js'
import type { Subject } from './references.js'
import { TEXT_OPERATORS } from './text-operators.js'
import { call, infix, isExpression, raw } from './values.js'

export type Operator = (value: unknown, site: Site) => Expr

export const negated = (operand: Expr): Expr => ({ _tag: 'SqlNot', operand })

const comparing =
  (operator: Comparison): Operator =>
  (value, site) => {
    const other = expressionIn(value, site)
    if (other !== undefined) return infix(site.subject.expr, operator, other)
    if (outgrows(value, site)) return infix(site.subject.expr, operator, valueOf(value))
    if (value === null && operator === '=') return isNull(site.subject.expr)
    if (value === null && operator === '<>') return not(isNull(site.subject.expr))
    if (Array.isArray(value) && site.subject.attribute !== undefined && !holdsArrays(site.subject)) {
      if (!String(dataTypeOf(site.subject)?.['key']).startsWith('JSON')) invalidValue(value)
    }
    return compare(operator, site.subject.expr, bound(checked(value, site)))
  }

const equal = comparing('=')

const within: Operator = (value, site) => {
  const { expr, attribute } = site.subject
  if (isExpression(value)) return infix(expr, 'IN', expressionIn(value, site) as Expr)
  if (!Array.isArray(value)) return invalidValue(value)
  // SQL finds no NULL in a list, and cannot say that a value is missing from a list that has one.
  const member = (item: unknown): Expr =>
    item === null || item === undefined ? infix(expr, '=', raw('NULL')) : equal(item, site)
  const holdsBytes = dataTypeOf(site.subject)?.['key'] === 'BLOB'
  const isListed = (item: unknown): boolean =>
    typeof item === 'object'
      ? item instanceof Date || (holdsBytes && item instanceof Uint8Array)
      : item !== undefined && !outgrows(item, site)
  const listed = value.filter(isListed).map((item) => checked(item, site))
  const others = listed.length === value.length ? [] : value.filter((item) => !isListed(item)).map(member)
  if (listed.length === 0) return junction('Or', others)
  const list: Expr =
    attribute === undefined
      ? infix(expr, 'IN', { _tag: 'Tuple', items: listed.map((item) => bound(item)) })
      : { _tag: 'In', operand: expr, list: bound(listed) }
  return junction('Or', [list, ...others])
}

const between: Operator = (value, site) => {
  if (!Array.isArray(value) || value.length !== 2) {
    throw new Error(`Op.between on "${site.key}" needs an array of two values`)
  }
  return junction('And', [comparing('>=')(value[0], site), comparing('<=')(value[1], site)])
}

const is: Operator = (value, site) => {
  const { expr } = site.subject
  if (value === null) return isNull(expr)
  if (typeof value === 'boolean') return junction('And', [not(isNull(expr)), equal(value, site)])
  return infix(expr, 'IS', expressionIn(value, site) ?? invalidValue(value))
}

const isNot: Operator = (value, site) => {
  if (value === null) return not(is(value, site))
  return negated(typeof value === 'boolean' ? is(value, site) : testAt(value, site))
}

const joining =
  (kind: 'And' | 'Or'): Operator =>
  (value, site) =>
    junction(
      kind,
      isPlainObject(value) ? operatorsIn(value, site) : [value].flat().map((member) => testAt(member, site)),
    )

const opposite =
  (operator: Operator): Operator =>
  (value, site) =>
    negated(operator(value, site))

/** Over a list, ANY and ALL are an OR and an AND, which every database has. */
const quantified = (operator: Operator, quantifier: symbol, value: unknown, site: Site): Expr => {
  const members = wrappedIn(Op.values, value, site.context) ?? value
  if (Array.isArray(members)) {
    if (operator === equal && quantifier === Op.any) return within(members, site)
    if (members.length === 0) return quantifier === Op.any ? FALSE : TRUE
    return junction(
      quantifier === Op.any ? 'Or' : 'And',
      members.map((member) => operator(member, site)),
    )
  }
  const compared = operator(members, site)
  if (compared._tag !== 'Infix') return invalidValue(members)
  return { ...compared, right: call(quantifier === Op.any ? 'ANY' : 'ALL', compared.right) }
}

const GENERAL: ReadonlyMap<symbol, Operator> = new Map<symbol, Operator>([
  [Op.eq, equal],
  [Op.ne, comparing('<>')],
  [Op.gt, comparing('>')],
  [Op.gte, comparing('>=')],
  [Op.lt, comparing('<')],
  [Op.lte, comparing('<=')],
  [Op.is, is],
  [Op.not, isNot],
  [Op.in, within],
  [Op.notIn, opposite(within)],
  [Op.between, between],
  [Op.notBetween, opposite(between)],
  [Op.and, joining('And')],
  [Op.or, joining('Or')],
  [Op.any, (value, site) => quantified(equal, Op.any, value, site)],
  [Op.all, (value, site) => quantified(equal, Op.all, value, site)],
  [Op.col, (value, { subject, context }) => infix(subject.expr, '=', columnOperand(String(value), context))],
])

const applied = (symbol: symbol, value: unknown, site: Site): Expr => {
  const operator = GENERAL.get(symbol) ?? TEXT_OPERATORS.get(symbol) ?? POSTGRES_OPERATORS.get(symbol)
  if (operator === undefined) throw new Error(`${symbol.toString()} is not an operator that can test "${site.key}"`)
  if (value === undefined) checked(value, site)
  if (isPlainObject(value) && symbol !== Op.not && symbol !== Op.and && symbol !== Op.or) {
    for (const quantifier of [Op.any, Op.all]) {
      const members = wrappedIn(quantifier, value, site.context)
      if (members !== undefined) return quantified(operator, quantifier, members, site)
    }
  }
  return operator(value, site)
}

const operatorsIn = (condition: object, site: Site): Array<Expr> =>
  entriesOf(condition, site.context).map(([key, value]) =>
    typeof key === 'symbol' ? applied(key, value, site) : invalidValue(condition),
  )

const testAt = (value: unknown, site: Site): Expr => {
  if (Array.isArray(value) && !holdsArrays(site.subject)) return within(value, site)
  const hasOperators = isPlainObject(value) && entriesOf(value, site.context).some(([key]) => typeof key === 'symbol')
  return hasOperators ? junction('And', operatorsIn(value, site)) : equal(value, site)
}

/** Tests a subject against a value, a list of values, or an object of operators. */
export const test = (subject: Subject, value: unknown, context: Context, key: string): Expr =>
  testAt(value, { subject, context, key })

export const testWith = (operator: symbol, subject: Subject, value: unknown, context: Context, key: string): Expr =>
  applied(operator, value, { subject, context, key })
