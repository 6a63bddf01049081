/** The wrapper in which expressions reach users. Only code can make one, so parsed data never becomes an operator. */
import { isPlainObject } from '../model/builtin-types.js'
import { Failure, kindOf } from '../model/failure.js'
import { compare, type Expr, fieldRef, type FieldRef, invalidExpr, isNull, junction, NONE } from './expr.js'
import { operandOf, SUBJECT, valueOf } from './expr.js'
import { rewrite } from './tree.js'

const EXPR = Symbol('expr')

class Term {
  readonly [EXPR]: Expr
  constructor(expr: Expr) {
    this[EXPR] = expr
  }
}

/** The boundary at which an expression takes on its static type. */
export const term = <T>(expr: Expr): T => new Term(expr) as T

export const exprOf = (value: unknown): Expr | undefined =>
  typeof value === 'object' && value instanceof Term ? value[EXPR] : undefined

export const isComputed = (value: unknown): boolean => exprOf(value) !== undefined

/** An argument of a function: an expression, or a value to bind. */
export const argumentOf = (value: unknown): Expr =>
  exprOf(value) ?? (value === undefined ? invalidExpr('an expression cannot be undefined') : valueOf(value))

/** A test that its subject equals a value, where `null` equals only `null`. */
export const equalTo = (subject: Expr, value: unknown): Expr =>
  value === null ? isNull(subject) : compare('=', subject, exprOf(value) ?? operandOf(value))

/** Tells an operator from an expression that the subject is to equal. */
const isTest = (expr: Expr): boolean => {
  switch (expr._tag) {
    case 'And':
    case 'Or':
    case 'Not':
    case 'Invalid':
      return true
    case 'Compare':
      return expr.left === SUBJECT
    case 'Exists':
      return expr.relation === SUBJECT
    default:
      return expr._tag !== 'Field' && hasFreeSubject(expr)
  }
}

const firstOperand = (expr: Expr): Expr | undefined =>
  expr._tag === 'On'
    ? expr.subject
    : expr._tag === 'Apply'
      ? expr.args[0]
      : 'operand' in expr
        ? expr.operand
        : undefined

const hasFreeSubject = (expr: Expr): boolean => {
  let current: Expr | undefined = expr
  while (current !== undefined && current !== SUBJECT) current = firstOperand(current)
  return current === SUBJECT
}

/** Applies an operator to a subject. Anything else is a value, or an expression, for the subject to equal. */
export const testOf = (subject: Expr, test: unknown): Expr => {
  const expr = exprOf(test)
  return expr !== undefined && isTest(expr) ? { _tag: 'On', subject, test: expr } : equalTo(subject, test)
}

/** The condition that a filter stands for: an expression, or an object with a test for each field. */
export const conditionOf = (filter: unknown): Expr => {
  const expr = exprOf(filter)
  if (expr !== undefined) return expr
  if (!isPlainObject(filter)) return invalidExpr(`a filter must be an object, but got ${kindOf(filter)}`)
  if (Object.getOwnPropertySymbols(filter).length > 0) return invalidExpr('a filter cannot have symbols as keys')
  const tests: Array<Expr> = []
  for (const name of Object.keys(filter)) tests.push(testOf(fieldRef(name), filter[name]))
  return junction('And', tests)
}

/** A reference that extends its path when a property is read, as in `post.author.name`. */
const reference = (binder: object, path: ReadonlyArray<string>): unknown => {
  const name = path.at(-1)
  const expr: Expr =
    name === undefined
      ? invalidExpr('a whole row is not an expression; use one of its fields')
      : { ...fieldRef(name, path.length === 1 ? NONE : path.slice(0, -1)), binder }
  return new Proxy(new Term(expr), {
    get: (target, key): unknown =>
      typeof key === 'symbol' ? Reflect.get(target, key) : reference(binder, [...path, key]),
  })
}

/**
 * Calls a user's function with references to the current row, and converts its result. A reference that ends up
 * inside a subquery is given the distance to its row, so the result holds no trace of the call.
 */
export const withRow = <A>(
  callback: unknown,
  convert: (result: unknown) => A,
  onFailure: (message: string) => A,
): A => {
  if (typeof callback !== 'function') return convert(callback)
  const binder = {}
  const result = convert((callback as (row: unknown) => unknown)(reference(binder, NONE)))
  try {
    return rewrite(result, (node, depth) => {
      if (node['binder'] !== binder) return undefined
      const { name, via } = node as unknown as FieldRef
      return fieldRef(name, via, depth)
    })
  } catch (thrown) {
    if (thrown instanceof Failure) return onFailure(thrown.message)
    throw thrown
  }
}

export const exprWithRow = (callback: unknown, convert: (result: unknown) => Expr): Expr =>
  withRow(callback, convert, invalidExpr)
