import { isDeepStrictEqual } from 'node:util'
import { isJunction, isNode, isUnset, operandsOf } from './tree.js'

/** A junction of one operand is that operand, and an empty `and` is no condition. */
const simplest = (value: unknown): unknown => {
  let current = value
  while (isNode(current) && isJunction(current)) {
    const operands = operandsOf(current)
    if (operands.length === 0 && current._tag === 'And') return undefined
    if (operands.length !== 1) return { _tag: current._tag, operands }
    current = operands[0]
  }
  return current
}

/** Structural equality of two trees, up to the bracketing of `and` and `or`. A loop, so that it is total. */
export const isSameTree = (first: unknown, second: unknown): boolean => {
  const pending: Array<readonly [unknown, unknown]> = [[first, second]]
  for (let pair = pending.pop(); pair !== undefined; pair = pending.pop()) {
    if (Object.is(pair[0], pair[1])) continue
    const a = simplest(pair[0])
    const b = simplest(pair[1])
    if (Object.is(a, b) || (isUnset(a) && isUnset(b))) continue
    if (Array.isArray(a) && Array.isArray(b) && a.length === b.length) {
      a.forEach((item, index) => pending.push([item, b[index]]))
    } else if (!isNode(a) || !isNode(b) || a._tag !== b._tag) {
      return false
    } else if (a._tag === 'Value') {
      if (a['type'] !== b['type'] || !isDeepStrictEqual(a['value'], b['value'])) return false
    } else {
      for (const key of Object.keys({ ...a, ...b })) pending.push([a[key], b[key]])
    }
  }
  return true
}
