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
  for (let index = 0; index < items.length; index++) {
    const item = items[index]
    if (typeof item !== 'object' || item === null) state.tokens.push(item)
    else if (Array.isArray(item)) walkList(item, state, depth)
    else walk(item as TreeNode, state, depth)
  }
  state.tokens.push(END)
}

/** Asks for a property's type first, as comparing values of mixed types is slow, and every query comes through here. */
const walkProperties = (node: TreeNode, state: Walk, depth: number): void => {
  const { tokens } = state
  const none = NONE
  for (const key in node) {
    const child = node[key]
    if (typeof child !== 'object' || child === null) {
      if (child !== undefined && child !== false && key !== '_tag') tokens.push(key, child)
    } else if (child === none) continue
    else if (!Array.isArray(child)) {
      tokens.push(key)
      walk(child as TreeNode, state, depth)
    } else if (child.length > 0) {
      tokens.push(key)
      walkList(child, state, depth)
    }
  }
  tokens.push(END)
}

const isRepeated = (cte: Cte, state: Walk): boolean => {
  const earlier = (state.ctes ??= []).findIndex((each) => isSameTree(each, cte))
  if (earlier < 0) state.ctes.push(cte)
  else state.tokens.push(REPEAT, earlier)
  return earlier >= 0
}

const walk = (value: { readonly _tag?: string }, state: Walk, depth: number): void => {
  const { tokens } = state
  const tag = value._tag
  if (tag === undefined) return void tokens.push(value)
  if (depth > LIMITS.nesting) tooDeep()
  if (++state.nodes > LIMITS.nodes) tooLarge()
  if (tag === 'Value') {
    tokens.push(VALUE, (value as Value).type)
    return void state.values.push((value as Value).value)
  }
  if (tag === 'Cte' && isRepeated(value as Cte, state)) return
  tokens.push(NODE, tag)
  if (tag === 'And' || tag === 'Or') walkList(operandsOf(value as Junction), state, depth + 1)
  else walkProperties(value as TreeNode, state, depth + 1)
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
