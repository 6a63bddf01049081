import { type Clauses, collapsesRows, EMPTY, isPaged } from '../../algebra/clauses.js'
import { NONE } from '../../algebra/expr.js'
import { mentions } from '../../algebra/tree.js'

export const hasAggregate = (root: unknown): boolean => {
  const windowed = new Set<unknown>()
  return mentions(root, (node) => {
    if (node._tag === 'Window') windowed.add(node['operand'])
    return node._tag === 'Aggregate' && !windowed.has(node)
  })
}

export const hasWindow = (root: unknown): boolean => mentions(root, (node) => node._tag === 'Window')

/** Whether a query's rows depend on each other, so that it cannot be a plain table in a join. */
export const needsOwnSelect = (query: Clauses): boolean =>
  isPaged(query) || collapsesRows(query) || query.lock !== undefined || hasWindow(query.computed)

/** A query that reads the rows of another as a derived table. Its includes load onto those rows. */
export const asDerived = (query: Clauses): Clauses => ({
  ...EMPTY,
  models: query.models,
  sources: [{ _tag: 'Derived', query: { ...query, includes: NONE } }],
  includes: query.includes,
  alias: query.alias,
})
