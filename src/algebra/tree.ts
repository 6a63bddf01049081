/** Traversals that work on any tree of tagged nodes, so that a new clause or operator needs no case here. */
import { beyondLimit } from '../model/failure.js'
import { type Expr, type Junction, NONE } from './expr.js'
import { LIMITS } from './limits.js'

export interface TreeNode {
  readonly _tag: string
  readonly [property: string]: unknown
}

export const isNode = (value: unknown): value is TreeNode =>
  typeof value === 'object' && value !== null && (value as Partial<TreeNode>)._tag !== undefined

export const isJunction = (node: { readonly _tag: string }): node is Junction =>
  node._tag === 'And' || node._tag === 'Or'

export const isUnset = (value: unknown): boolean =>
  value === undefined || value === false || (Array.isArray(value) && value.length === 0)

export const tooDeep = (): never => beyondLimit(`The query is nested more than ${LIMITS.nesting} levels deep`)

export const tooLarge = (): never => beyondLimit(`The query has more than ${LIMITS.nodes} parts`)

/** The operands of a junction, with those of its own kind opened up. A loop, as the chain may be very long. */
export const operandsOf = ({ _tag, operands }: Junction): ReadonlyArray<Expr> => {
  if (!operands.some((operand) => operand._tag === _tag)) return operands
  const flat: Array<Expr> = []
  const pending = operands.toReversed()
  for (let next = pending.pop(), seen = 0; next !== undefined; next = pending.pop()) {
    if (++seen > LIMITS.nodes) tooLarge()
    if (next._tag !== _tag) flat.push(next)
    else for (const operand of (next as Junction).operands.toReversed()) pending.push(operand)
  }
  return flat
}

/** Whether a condition is absent or made only of empty `and`s. */
export const isNoFilter = (where: Expr | undefined): boolean =>
  where === undefined || (where._tag === 'And' && operandsOf(where).length === 0)

/**
 * Rebuilds a tree. `replace` sees each node, outermost first, with the number of queries entered to reach it.
 * It returns a replacement, or `undefined` to go into the node; `descend` goes into it and returns the result.
 */
export const rewrite = <A>(
  root: A,
  replace: (node: TreeNode, queries: number, descend: () => TreeNode) => unknown,
): A => {
  let nodes = 0
  const into = (node: TreeNode, queries: number, depth: number): TreeNode => {
    if (node._tag === 'Value') return node
    if (isJunction(node)) return { _tag: node._tag, operands: visit(operandsOf(node), queries, depth) }
    const copy: Record<string, unknown> = { ...node }
    const inside = node._tag === 'Query' ? queries + 1 : queries
    // A query's source cannot see that query's row, so it is no further in.
    for (const key in node) copy[key] = visit(node[key], key === 'sources' ? queries : inside, depth)
    return copy as TreeNode
  }
  const visit = (value: unknown, queries: number, depth: number): unknown => {
    if (Array.isArray(value)) return value.map((item) => visit(item, queries, depth))
    if (!isNode(value)) return value
    if (depth > LIMITS.nesting) tooDeep()
    if (++nodes > LIMITS.nodes) tooLarge()
    const descend = (): TreeNode => into(value, queries, depth + 1)
    return replace(value, queries, descend) ?? descend()
  }
  return visit(root, 0, 0) as A
}

/** Whether an expression has a node that passes `test`, outside its subqueries. */
export const mentions = (root: unknown, test: (node: TreeNode) => boolean): boolean => {
  const pending = [root]
  while (pending.length > 0) {
    const next = pending.pop()
    if (Array.isArray(next)) for (const item of next) pending.push(item)
    else if (isNode(next) && next._tag !== 'Query' && next._tag !== 'Value') {
      if (test(next)) return true
      for (const key in next) if (typeof next[key] === 'object' && next[key] !== NONE) pending.push(next[key])
    }
  }
  return false
}
