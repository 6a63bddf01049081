/** Turns a `where` option into a condition, in SQL's three-valued logic. */
import { isQuery } from '../../algebra/clauses.js'
import { type Expr, FALSE, junction, TRUE } from '../../algebra/expr.js'
import { isPlainObject } from '../../model/builtin-types.js'
import { Json, Literal, Where } from '../expressions.js'
import type { Attribute, ModelClass } from '../model/internal.js'
import { Op } from '../op.js'
import { entriesOf, type Key, operatorSpelt } from './aliases.js'
import type { Context } from './context.js'
import { isJsonAttribute, isJsonPath, jsonCondition, jsonPathSubject, jsonSteps } from './json.js'
import { negated, test, testWith } from './operators.js'
import { attributeNamed, isNestedKey, nestedSubject, type Subject, subjectIn, subjectNamed } from './references.js'
import { infix, isExpression, valueToExpr } from './values.js'

export { valueToExpr } from './values.js'

/** Finds what a key stands for when that is not a column, as for the aliases in `having`. */
export type Aliases = (key: string) => Expr | undefined

const allOf = (conditions: ReadonlyArray<Expr | undefined>): Expr | undefined => {
  const present = conditions.filter((condition) => condition !== undefined)
  return present.length === 0 ? undefined : junction('And', present)
}

const membersOf = (value: unknown, context: Context, aliases: Aliases | undefined): Array<Expr> => {
  const conditions = isPlainObject(value)
    ? entriesOf(value, context).map(([key, member]) => entryToExpr(key, member, context, aliases))
    : [value].flat().map((member) => {
        if (member === undefined) throw new Error('WHERE has an invalid "undefined" condition')
        return whereToExpr(member, context, aliases)
      })
  return conditions.filter((condition) => condition !== undefined)
}

const logicToExpr = (operator: symbol, value: unknown, context: Context, aliases?: Aliases): Expr | undefined => {
  if (operator !== Op.and && operator !== Op.or && operator !== Op.not) {
    throw new Error(`Op.${operator.description} needs an attribute to test, as in { age: { [Op.gt]: 18 } }`)
  }
  const members = membersOf(value, context, aliases)
  if (operator === Op.and) return allOf(members)
  if (operator === Op.or) return junction('Or', members)
  return members.length === 0 ? FALSE : negated(junction('And', members))
}

const keyToExpr = (key: string, value: unknown, context: Context, aliases?: Aliases): Expr => {
  const aliased = aliases?.(key)
  if (aliased !== undefined) return test({ expr: aliased }, value, context, key)
  if (isNestedKey(key)) return testKey(nestedSubject(key, context), value, context, key)
  if (context.model !== undefined && attributeNamed(context.model, key) === undefined) {
    const [head = '', ...path] = key.startsWith('$') ? key.split(/(?<=\$)\./) : key.split('.')
    const subject = isNestedKey(head) ? nestedSubject(head, context) : subjectNamed(head, context)
    if (path.length > 0 && isJsonAttribute(subject.attribute)) {
      return jsonCondition(subject, [], { [path.join('.')]: value }, context)
    }
  }
  return testKey(subjectNamed(key, context), value, context, key)
}

const testKey = (subject: Subject, value: unknown, context: Context, key: string): Expr =>
  isJsonAttribute(subject.attribute) && isPlainObject(value)
    ? jsonCondition(subject, [], value, context)
    : test(subject, value, context, key)

const entryToExpr = (key: Key, value: unknown, context: Context, aliases?: Aliases): Expr | undefined => {
  if (value === undefined) {
    const name = typeof key === 'symbol' ? `Op.${key.description}` : key
    throw new Error(`WHERE parameter "${name}" has invalid "undefined" value`)
  }
  if (typeof key === 'symbol') return logicToExpr(key, value, context, aliases)
  // These are whole conditions, whatever key they stand under.
  if (value instanceof Literal || value instanceof Where) return whereToExpr(value, context, aliases)
  return keyToExpr(key, value, context, aliases)
}

const leftOf = (left: unknown, context: Context): Subject => {
  if (typeof left === 'string') return isNestedKey(left) ? nestedSubject(left, context) : subjectNamed(left, context)
  if (isExpression(left)) return { expr: valueToExpr(left, context) }
  const { Model: owner, fieldName } = (left ?? {}) as Partial<Attribute> & { readonly Model?: ModelClass }
  if (fieldName === undefined) return { expr: valueToExpr(left, context) }
  const { place } = context
  const table = place && [place.table, ...place.tables].find(({ model }) => model.name === owner?.name)
  return table === undefined || place === undefined
    ? subjectNamed(fieldName, context)
    : subjectIn(table, fieldName, place)
}

const comparisonToExpr = ({ attribute, comparator, logic }: Where, context: Context): Expr => {
  const subject = leftOf(attribute, context)
  if (logic === undefined) throw new Error('where() has an invalid "undefined" value')
  const operator = typeof comparator === 'symbol' ? comparator : operatorSpelt(String(comparator), context)
  if (operator === Op.eq) return test(subject, logic, context, 'where()')
  if (operator !== undefined) return testWith(operator, subject, logic, context, 'where()')
  return infix(subject.expr, String(comparator).trim(), valueToExpr(logic, context))
}

const jsonToExpr = ({ conditions, path, value }: Json, context: Context): Expr | undefined => {
  if (conditions !== undefined) return whereToExpr(conditions, context)
  const text = String(path)
  if (!isJsonPath(text)) {
    const expr = valueToExpr(new Json(text), context)
    return value === undefined ? expr : test({ expr }, value, context, text)
  }
  if (value === undefined) return jsonPathSubject(text, context, true).expr
  const [column, ...steps] = jsonSteps(text)
  return jsonCondition(subjectNamed(String(column), context), steps, value, context)
}

/** The condition of a `where` option, or nothing when it has none. */
export const whereToExpr = (where: unknown, context: Context, aliases?: Aliases): Expr | undefined => {
  if (where === undefined || where === null) return undefined
  if (isQuery(where)) return where.where
  if (isPlainObject(where)) return allOf(membersOf(where, context, aliases))
  if (where instanceof Where) return comparisonToExpr(where, context)
  if (where instanceof Json) return jsonToExpr(where, context)
  if (isExpression(where)) return valueToExpr(where, context)
  if (Array.isArray(where)) {
    if (where.every((member) => typeof member === 'object')) return allOf(membersOf(where, context, aliases))
    throw new Error('Support for literal replacements in the `where` object has been removed.')
  }
  if (typeof where === 'string') throw new Error("Support for `{where: 'raw query'}` has been removed.")
  if (typeof where === 'number' || typeof where === 'bigint' || Buffer.isBuffer(where)) {
    return keyToExpr(context.model?.primaryKeyAttribute ?? 'id', where, context)
  }
  throw new Error(`Invalid where option: expected an object, an array or an expression, but got ${typeof where}`)
}

export const conditionOf = (where: unknown, context: Context): Expr => whereToExpr(where, context) ?? TRUE
