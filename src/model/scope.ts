import type { Clauses, OrderKey } from '../algebra/clauses.js'
import type { Expr } from '../algebra/expr.js'
import { malformed, noSuch } from './failure.js'
import { QUERY } from './phantom.js'

const SCOPE_CLAUSES = ['_tag', 'where', 'order', 'omit']

/** The fields that a scope's expressions name directly. Relations, which a table does not know, are left out. */
const fieldsNamedIn = (tree: unknown): ReadonlyArray<string> => {
  if (Array.isArray(tree)) return tree.flatMap(fieldsNamedIn)
  const node = tree as Expr | OrderKey | undefined
  if (node?._tag === 'Field') return node.via.length === 0 ? [node.name] : []
  if (node?._tag === 'OrderKey') return fieldsNamedIn(node.expr)
  if (node?._tag === 'And' || node?._tag === 'Or') return fieldsNamedIn(node.operands)
  if (node?._tag === 'Compare') return fieldsNamedIn([node.left, node.right])
  if (node?._tag === 'Not' || node?._tag === 'IsNull') return fieldsNamedIn(node.operand)
  return node?._tag === 'On' && ['Compare', 'In', 'Like'].includes(node.test._tag) ? fieldsNamedIn(node.subject) : []
}

/** Checks a scope that a schema holds. Other clauses would make a result differ from its static type. */
export const scopeOf = (place: string, scope: unknown, fields: ReadonlyMap<string, unknown>): Clauses => {
  if (typeof scope !== 'object' || scope === null || !(QUERY in scope)) {
    malformed(`${place} must be a query, such as pipe(Query.over(), Query.where(...))`)
  }
  for (const [clause, value] of Object.entries(scope)) {
    const isSet = Array.isArray(value) ? value.length > 0 : value !== undefined && value !== false
    if (isSet && !SCOPE_CLAUSES.includes(clause)) malformed(`${place} may filter, order and omit, but sets ${clause}`)
  }
  const clauses = scope as Clauses
  const unknown = [...clauses.omit, ...fieldsNamedIn([clauses.where, clauses.order])].find((name) => !fields.has(name))
  return unknown === undefined
    ? clauses
    : malformed(`${place}: ${noSuch('the table', 'field', unknown, fields.keys())}`)
}
