/**
 * Splits a tree into its shape and its values. Two trees with equal tokens have the same template, and the planner
 * sees only the template, so a cached plan cannot depend on the values that it was first made for.
 */
import type { Cte } from './clauses.js'
import { isSameTree } from './equality.js'
import { type Junction, NONE, type Slot, type Value } from './expr.js'
import { LIMITS } from './limits.js'
import { operandsOf, rewrite, tooDeep, tooLarge, type TreeNode } from './tree.js'

export interface Split {
  readonly tokens: ReadonlyArray<unknown>
  readonly values: ReadonlyArray<unknown>
}

interface Walk {
  readonly tokens: Array<unknown>
  readonly values: Array<unknown>
  nodes: number
  ctes: Array<Cte> | undefined
}

const NODE = Symbol('node')
const LIST = Symbol('list')
const END = Symbol('end')
const VALUE = Symbol('value')
const REPEAT = Symbol('repeat')

const walkList = (items: ReadonlyArray<unknown>, state: Walk, depth: number): void => {
  state.tokens.push(LIST)
  for (let index = 0; index < items.length; index++) walk(items[index], state, depth)
  state.tokens.push(END)
}

const walk = (value: unknown, state: Walk, depth: number): void => {
  const { tokens } = state
  if (typeof value !== 'object' || value === null) return void tokens.push(value)
  if (Array.isArray(value)) return walkList(value, state, depth)
  const node = value as TreeNode
  const tag = node._tag as string | undefined
  if (tag === undefined) return void tokens.push(node)
  if (depth > LIMITS.nesting) tooDeep()
  if (++state.nodes > LIMITS.nodes) tooLarge()
  if (tag === 'Value') {
    tokens.push(VALUE, node['type'])
    return void state.values.push(node['value'])
  }
  if (tag === 'And' || tag === 'Or') {
    tokens.push(NODE, tag)
    return walkList(operandsOf(value as Junction), state, depth + 1)
  }
  if (tag === 'Cte') {
    const earlier = (state.ctes ??= []).findIndex((cte) => isSameTree(cte, node))
    if (earlier >= 0) return void tokens.push(REPEAT, earlier)
    state.ctes.push(value as Cte)
  }
  tokens.push(NODE, tag)
  for (const key in node) {
    const child = node[key]
    if (child === undefined || child === false || child === NONE || key === '_tag') continue
    if (Array.isArray(child) && child.length === 0) continue
    tokens.push(key)
    walk(child, state, depth + 1)
  }
  tokens.push(END)
}

export const split = (tree: { readonly _tag: string }): Split => {
  const state: Walk = { tokens: [], values: [], nodes: 0, ctes: undefined }
  walk(tree, state, 0)
  return state
}

/** The tree with a slot for each value, numbered as in `split`. A CTE that is used twice stays one CTE. */
export const templateOf = <A extends { readonly _tag: string }>(tree: A): A => {
  let slots = 0
  const ctes: Array<readonly [TreeNode, TreeNode]> = []
  return rewrite(tree, (node, _, descend) => {
    if (node._tag === 'Value') {
      return { _tag: 'Slot', index: slots++, type: (node as unknown as Value).type } satisfies Slot
    }
    if (node._tag !== 'Cte') return undefined
    const earlier = ctes.find(([cte]) => isSameTree(cte, node))
    if (earlier !== undefined) return earlier[1]
    const template = descend()
    ctes.push([node, template])
    return template
  })
}
