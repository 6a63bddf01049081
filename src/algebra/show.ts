import { inspect } from 'node:util'
import { ModelDefinition } from '../model/model.js'
import type { ColumnType } from '../model/column-type.js'
import type { Expr } from './expr.js'
import { LIMITS } from './limits.js'
import { isNode, isUnset, operandsOf, type TreeNode } from './tree.js'

const showProperties = (node: TreeNode, show: (value: unknown) => string): string =>
  Object.entries(node)
    .filter(([key, value]) => key !== '_tag' && !isUnset(value))
    .map(([key, value]) => (value === true ? key : `${key}: ${show(value)}`))
    .join(', ')

const showNode = (node: TreeNode, subject: string, depth: number): string => {
  const show = (value: unknown): string => showTree(value, subject, depth + 1)
  const expr = node as unknown as Expr
  switch (expr._tag) {
    case 'Field':
      return '^'.repeat(expr.depth) + [...expr.via, expr.name].join('.')
    case 'Subject':
      return subject
    case 'Value':
      return inspect(expr.value, { depth: 8, breakLength: Infinity, compact: true })
    case 'On':
      return showTree(expr.test, show(expr.subject), depth + 1)
    case 'Compare':
      return `${show(expr.left)} ${expr.operator} ${show(expr.right)}`
    case 'IsNull':
      return `${show(expr.operand)} is null`
    case 'In':
      return `${show(expr.operand)} in ${show(expr.list)}`
    case 'Not':
      return `not(${show(expr.operand)})`
    case 'And':
    case 'Or': {
      const operands = operandsOf(expr).map(show)
      if (operands.length === 0) return String(expr._tag === 'And')
      return operands.length === 1 ? operands.join('') : `(${operands.join(expr._tag === 'And' ? ' and ' : ' or ')})`
    }
    default:
      return `${node._tag}(${showProperties(node, show)})`
  }
}

/** A tree as one line for people to read. It shows values, so it is not for logs. */
export const showTree = (value: unknown, subject = '_', depth = 0): string => {
  if (depth > LIMITS.nesting) return '…'
  if (Array.isArray(value)) return `[${value.map((item) => showTree(item, subject, depth)).join(', ')}]`
  if (isNode(value)) return showNode(value, subject, depth)
  if (value instanceof ModelDefinition) return value.name
  if (typeof value === 'object' && value !== null) return (value as Partial<ColumnType>).sql?.kind ?? 'object'
  return String(value)
}
