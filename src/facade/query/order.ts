/** The `order` and `group` options. */
import { isQuery, type OrderKey, orderKey } from '../../algebra/clauses.js'
import type { Expr } from '../../algebra/expr.js'
import { isPlainObject } from '../../model/builtin-types.js'
import { Association } from '../associations/association.js'
import { Col, Literal } from '../expressions.js'
import { about, type PlacedContext } from './context.js'
import { isModelClass } from '../model/internal.js'
import { isJsonAttribute, jsonPathSubject, jsonSteps } from './json.js'
import { listOf } from './merge-options.js'
import { attributeNamed, identifier, isNestedKey, nestedSubject, subjectAt, subjectNamed } from './references.js'
import type { Table } from './tables.js'
import { isExpression, valueToExpr } from './values.js'
import type { Aliases } from './where.js'

const DIRECTION = /^\s*(ASC|DESC)?\s*(?:NULLS\s+(FIRST|LAST))?\s*$/i
const LITERAL_ALIAS = /^\s*["`[]?([^"`[\]\s]+)["`\]]?(\s.*)?$/s

const childFor = (table: Table, step: unknown): Table | undefined => {
  const candidates = table.through === undefined ? table.children : [...table.children, table.through]
  const named = (as: unknown): Table | undefined => candidates.find((each) => each.as === as)
  if (typeof step === 'string') return named(step)
  if (step instanceof Association) return named(step.as)
  const { model, as, association } = isModelClass(step)
    ? { model: step, as: undefined, association: undefined }
    : Object(step)
  if (association !== undefined) return childFor(table, association)
  if (as !== undefined) return named(as)
  const sameModel = candidates.filter((each) => each.model.name === model?.name)
  return sameModel.find(({ include }) => include?.association.isAliased !== true) ?? sameModel[0]
}

const isIncludeStep = (step: unknown): boolean =>
  isModelClass(step) ||
  step instanceof Association ||
  (isPlainObject(step) && ('model' in step || 'association' in step))

const notJoined = (table: Table, step: unknown): never => {
  const { as, model, name } = step as { as?: string; model?: { name: string }; name?: string }
  throw new Error(
    `Unable to find a valid association for model, '${as ?? model?.name ?? name}': it is not joined to ${table.model.name} in this query`,
  )
}

const nameToExpr = (name: string, context: PlacedContext, aliases: Aliases): Expr => {
  const { model, place } = context
  if (attributeNamed(model, name) !== undefined) return subjectNamed(name, context).expr
  const aliased = aliases(place.table.prefix + name)
  if (aliased !== undefined) return aliased
  if (isNestedKey(name)) return nestedSubject(name, context).expr
  if (isJsonAttribute(attributeNamed(model, String(jsonSteps(name)[0])))) return jsonPathSubject(name, context, '').expr
  return (place.table.parent === undefined ? subjectAt(name, context) : subjectNamed(name, context)).expr
}

const termToExpr = (term: unknown, context: PlacedContext, aliases: Aliases): Expr => {
  if (typeof term === 'string') return nameToExpr(term, context, aliases)
  if (term instanceof Col) {
    const aliased = aliases(String(term.col))
    if (aliased !== undefined) return aliased
  }
  if (isExpression(term)) return valueToExpr(term, context)
  if (isPlainObject(term) && typeof term['fieldName'] === 'string') return subjectNamed(term['fieldName'], context).expr
  if (isPlainObject(term) && 'raw' in term) {
    throw new Error('The `{raw: "..."}` syntax is no longer supported.  Use `sequelize.literal` instead.')
  }
  throw new Error(`Unknown structure passed to order / group: ${String(term)}`)
}

const keyOf = (expr: Expr, direction: unknown, context: PlacedContext): OrderKey => {
  if (direction instanceof Literal) {
    return orderKey({ _tag: 'Raw', text: ['', ' ', ''], args: [expr, valueToExpr(direction, context)] }, undefined)
  }
  const match = DIRECTION.exec(String(direction ?? ''))
  if (match === null) throw new Error(`Order must be 'ASC' or 'DESC', '${String(direction)}' given`)
  const [, way, nulls] = match.map((part) => part?.toLowerCase())
  return orderKey(expr, way as OrderKey['direction'], nulls as OrderKey['nulls'])
}

const itemToKey = (item: unknown, context: PlacedContext, aliases: Aliases): OrderKey => {
  const parts = [...listOf(item)]
  let { table } = context.place
  while (isIncludeStep(parts[0]) || (parts.length > 1 && typeof parts[0] === 'string' && !isDirection(parts[1]))) {
    const child = childFor(table, parts[0])
    if (child === undefined && typeof parts[0] === 'string') break
    table = child ?? notJoined(table, parts[0])
    parts.shift()
  }
  const [term, ...rest] = parts
  const direction = rest.length > 1 ? rest.join(' ') : rest[0]
  if (term instanceof Literal) {
    const [, name = '', tail] = LITERAL_ALIAS.exec(String(term.val)) ?? []
    const aliased = tail === undefined || (direction === undefined && isDirection(tail)) ? aliases(name) : undefined
    if (aliased !== undefined) return keyOf(aliased, tail ?? direction, context)
  }
  return keyOf(termToExpr(term, about(table, context), aliases), direction, context)
}

const isDirection = (part: unknown): boolean =>
  part instanceof Literal || (typeof part === 'string' && DIRECTION.test(part))

/** Numbers inside JSON are ordered as numbers, and everything else there as text. */
const numbersFirst = (key: OrderKey): ReadonlyArray<OrderKey> =>
  key.expr._tag === 'Apply' && key.expr.operation === 'textAt'
    ? [{ ...key, expr: { ...key.expr, operation: 'numberAt' } }, key]
    : [key]

/** A core query among the items, as from a scope, stands for its own order. */
export const orderOf = (order: unknown, context: PlacedContext, aliases: Aliases): Array<OrderKey> =>
  listOf(order).flatMap((item) => (isQuery(item) ? item.order : numbersFirst(itemToKey(item, context, aliases))))

export const groupOf = (group: unknown, context: PlacedContext, aliases: Aliases): Array<Expr> =>
  listOf(group).map((item) => itemToKey(item, context, aliases).expr)

/** Refers to computed values by their aliases, which the select list gives them. */
export const byAlias =
  (names: ReadonlyMap<string, unknown>): Aliases =>
  (name) =>
    names.has(name) ? identifier(name) : undefined
