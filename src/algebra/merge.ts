/**
 * How two queries become one. Each clause is a monoid, so `mergeClauses` is associative, with `EMPTY` as identity.
 *
 * Entries that contradict each other, such as two models or one name with two meanings, are both kept.
 * The planner reports them, which keeps merging total.
 */
import { isSameModel } from '../model/model.js'
import { QUERY } from '../model/phantom.js'
import type { Clauses, Include, OrderKey } from './clauses.js'
import { isSameTree } from './equality.js'
import { both } from './expr.js'
import { LIMITS } from './limits.js'

/** All of `a`, then what is new in `b`. */
export const union = <A>(
  a: ReadonlyArray<A>,
  b: ReadonlyArray<A>,
  isSame: (x: A, y: A) => boolean = isSameTree,
): ReadonlyArray<A> => {
  if (b.length === 0) return a
  if (a.length === 0 && b.length === 1) return b
  const all = [...a]
  for (const item of b) if (!all.some((known) => isSame(known, item))) all.push(item)
  return all
}

export const mergeNames = (a: ReadonlyArray<string>, b: ReadonlyArray<string>): ReadonlyArray<string> =>
  union(a, b, Object.is)

/** The first mention of a key wins, so later keys only break ties. */
export const mergeOrder = (a: ReadonlyArray<OrderKey>, b: ReadonlyArray<OrderKey>): ReadonlyArray<OrderKey> =>
  union(a, b, (x, y) => isSameTree(x.expr, y.expr))

export const mergeIncludes = (
  a: ReadonlyArray<Include>,
  b: ReadonlyArray<Include>,
  depth = 0,
): ReadonlyArray<Include> => {
  if (b.length === 0) return a
  if (a.length === 0) return b
  const merged = a.map((include): Include => {
    const other = b.find(({ name }) => name === include.name)
    // Past the limit either side is refused when it is compiled, so there is no need to go deeper.
    if (other === undefined || depth > LIMITS.nesting) return include
    return { ...include, query: mergeAt(include.query, other.query, depth + 1) }
  })
  return union(merged, b, (x, y) => x.name === y.name)
}

const mergeAt = (a: Clauses, b: Clauses, depth: number): Clauses => ({
  _tag: 'Query',
  models: union(a.models, b.models, isSameModel),
  sources: union(a.sources, b.sources),
  where: both(a.where, b.where),
  order: mergeOrder(a.order, b.order),
  limit: b.limit ?? a.limit,
  offset: b.offset ?? a.offset,
  select: mergeNames(a.select, b.select),
  omit: mergeNames(a.omit, b.omit),
  includes: mergeIncludes(a.includes, b.includes, depth),
  computed: union(a.computed, b.computed),
  joins: union(a.joins, b.joins),
  grouped: a.grouped || b.grouped,
  group: union(a.group, b.group),
  having: both(a.having, b.having),
  distinct: a.distinct || b.distinct,
  lock: b.lock ?? a.lock,
  unscoped: a.unscoped || b.unscoped,
  withDeleted: a.withDeleted || b.withDeleted,
  allRows: a.allRows || b.allRows,
  alias: b.alias ?? a.alias,
  projection: union(a.projection, b.projection),
  [QUERY]: true,
})

export const mergeClauses = (a: Clauses, b: Clauses): Clauses => mergeAt(a, b, 0)
