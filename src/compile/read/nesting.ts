import { type Clauses, collapsesRows, EMPTY, isPaged } from '../../algebra/clauses.js'
import { NONE } from '../../algebra/expr.js'
import { mentions } from '../../algebra/tree.js'
import type { Opened } from './open.js'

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

/** Whether each row is one of the table's, and can be read without the others. SQL of the caller's own may be a window. */
export const readsPlainRows = ({ query, joins }: Opened): boolean =>
  query.lock === undefined &&
  joins.length + query.sources.length === 0 &&
  !collapsesRows(query) &&
  !mentions([query.computed, query.projection], ({ _tag }) => ['Window', 'Raw', 'Call'].includes(_tag))

/** A query that reads the rows of another as a derived table. Its includes load onto those rows. */
export const asDerived = (query: Clauses): Clauses => ({
  ...EMPTY,
  models: query.models,
  sources: [{ _tag: 'Derived', query: { ...query, includes: NONE } }],
  includes: query.includes,
  alias: query.alias,
})
