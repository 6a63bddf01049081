/** The values that queries mention, and those near them, for rows that the queries' filters match or just miss. */
import { isNode } from '../../algebra/tree.js'
import { isPlainObject } from '../../model/builtin-types.js'
import type { SqlType } from '../../model/sql-type.js'
import { Exact } from '../interpreter/exact.js'

const neighboursOf = (value: unknown): ReadonlyArray<unknown> => {
  if (Array.isArray(value)) return [value, ...value.flatMap(neighboursOf)]
  if (typeof value === 'number') return [value, value - 1, value + 1]
  if (typeof value === 'bigint') return [value, value - 1n, value + 1n]
  if (value instanceof Date) return [0, -1, 1, -1000, 1000].map((step) => new Date(value.getTime() + step))
  if (typeof value !== 'string') return [value]
  if (/^-?\d+(\.\d+)?$/.test(value)) {
    const exact = Exact.parse(value)
    return [value, ...[-1n, 1n].map((step) => String(exact.plus(new Exact(step, exact.scale))))]
  }
  const matching = (any: string): string => value.replace(/\\(.)|%/gsu, (_, literal?: string) => literal ?? any)
  return [...new Set([value, matching(''), matching('x')])]
}

export interface Mention {
  /** The field that the value was tested against, where that is plain. */
  readonly field: unknown
  /** The way into the field's document. */
  readonly path: ReadonlyArray<unknown>
  readonly value: unknown
}

const pathOf = (node: unknown): Mention['path'] =>
  isNode(node) && /^(at|\w+At|hasPath)$/.test(String(node['operation'])) ? (node['settings'] as Mention['path']) : []

export const mentionsIn = (root: unknown): ReadonlyArray<Mention> => {
  const found: Array<Mention> = []
  const pending: Array<Mention> = [{ field: undefined, path: [], value: root }]
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const { value: node } = next
    if (Array.isArray(node)) for (const value of node) pending.push({ ...next, value })
    else if (!isNode(node)) continue
    else if (node._tag === 'Value') for (const value of neighboursOf(node['value'])) found.push({ ...next, value })
    else {
      const tested = node['subject'] ?? node['left'] ?? node['operand']
      const isField = isNode(tested) && tested._tag === 'Field'
      const field = isField ? tested['name'] : node._tag === 'Query' ? undefined : next.field
      const path = [...(isField || node._tag === 'Query' ? [] : next.path), ...pathOf(tested)]
      if (node['operation'] === 'hasPath') found.push({ field, path: [...path, ...pathOf(node)], value: null })
      pending.push({ field, path, value: Object.values(node) })
    }
  }
  return found
}

const FURTHEST_POSITION = 100

const documentWith = ({ path, value }: Mention): unknown =>
  path.reduceRight((inner, step) => {
    if (typeof step !== 'number') return { [String(step)]: inner }
    return [...Array.from({ length: Math.min(step, FURTHEST_POSITION) }, () => null), inner]
  }, value)

const endsOf = (value: unknown): ReadonlyArray<unknown> =>
  isPlainObject(value)
    ? Object.values(value).flatMap((bound) => (isPlainObject(bound) ? neighboursOf(bound['value']) : []))
    : [value]

const rangesAt = (value: unknown): ReadonlyArray<unknown> => {
  const bound = { value, inclusive: true }
  return [
    { lower: bound, upper: bound },
    { lower: bound, upper: null },
    { lower: null, upper: { value, inclusive: false } },
  ]
}

/** What a field of a type may hold for a mention to matter: the value itself, or a structure with the value in it. */
export const valuesAround = (mention: Mention, { kind }: SqlType): ReadonlyArray<unknown> => {
  const { value } = mention
  if (kind === 'array') return [value, [value]]
  if (kind === 'range') return [value, ...endsOf(value).flatMap(rangesAt)]
  return [kind === 'json' || kind === 'hstore' ? documentWith(mention) : value]
}
