/** Sequelize's rules for merging finder options. Nothing given is changed. */
import { isQuery } from '../../algebra/clauses.js'
import { isPlainObject } from '../../model/builtin-types.js'
import type { Options } from '../model/internal.js'
import { Op } from '../op.js'

export const listOf = <A>(value: A | ReadonlyArray<A> | null | undefined): ReadonlyArray<A> =>
  value === undefined || value === null ? [] : Array.isArray(value) ? value : [value as A]

/** Both conditions. Either may be absent. */
export const bothWhere = (a: unknown, b: unknown): unknown =>
  a === undefined || a === null ? b : b === undefined || b === null ? a : { [Op.and]: [a, b] }

const union = (a: unknown, b: unknown): Array<unknown> => [...new Set([...listOf(a), ...listOf(b)])]

const mergeWhere = (earlier: unknown, later: unknown, strategy: unknown): unknown =>
  strategy !== 'and' && isPlainObject(earlier) && isPlainObject(later)
    ? { ...earlier, ...later }
    : bothWhere(earlier, later)

const mergeValue = (key: string, earlier: unknown, later: unknown, strategy: unknown): unknown => {
  if (key === 'where' || key === 'having') return mergeWhere(earlier, later, strategy)
  if (key === 'include' || key === 'coreFilters' || (Array.isArray(earlier) && Array.isArray(later))) {
    return union(earlier, later)
  }
  if (key === 'attributes' && isPlainObject(earlier) && isPlainObject(later)) {
    return {
      include: union(earlier['include'], later['include']),
      exclude: union(earlier['exclude'], later['exclude']),
    }
  }
  return later
}

/** Lists are joined, conditions are merged by `strategy`, and of anything else the later wins. */
export const mergeOptions = (earlier: Options, later: Options, strategy?: unknown): Options => {
  const merged: Options = { ...later }
  for (const key in earlier) {
    if (later[key] === undefined) merged[key] = earlier[key]
    else if (earlier[key] !== undefined) merged[key] = mergeValue(key, earlier[key], later[key], strategy)
  }
  return merged
}

const copyOf = (value: unknown): unknown => {
  if (Array.isArray(value)) return value.map(copyOf)
  if (!isPlainObject(value) || isQuery(value)) return value
  return Object.fromEntries(Reflect.ownKeys(value).map((key) => [key, copyOf(value[key as string])]))
}

const CLAUSES = ['where', 'having', 'include', 'attributes', 'order', 'group']

/** A copy that a hook may change without touching a scope or the caller's own object. */
export const copyForHooks = (options: Options): Options => {
  const copy = { ...options }
  for (const key of CLAUSES) if (key in copy) copy[key] = copyOf(copy[key])
  if (copy['include']) copy['include'] = [...listOf(copy['include'])]
  return copy
}
