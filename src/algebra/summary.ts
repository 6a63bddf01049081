/** Queries that sum another query up in one row, with one field named `value`. */
import { type Clauses, collapsesRows, EMPTY, isPaged, named, withClause } from './clauses.js'
import { aggregate, type AggregateName, type Expr, fieldRef, NONE, TRUE } from './expr.js'

export const VALUE = 'value'

const bare = (query: Clauses): Clauses => (query.includes.length === 0 ? query : { ...query, includes: NONE })

/** An aggregate over exactly the rows that `query` reads, after its paging, grouping and locks. */
export const aggregateOf = (query: Clauses, name: AggregateName, operand?: Expr): Clauses => {
  const collapses = collapsesRows(query)
  if (!collapses && !isPaged(query) && query.lock === undefined && query.computed.length === 0) {
    return { ...bare(query), order: NONE, grouped: true, projection: [named(VALUE, aggregate(name, operand))] }
  }
  const rows = collapses ? bare(query) : { ...bare(query), projection: [named(VALUE, operand ?? TRUE)] }
  const summed = collapses || operand === undefined ? operand : fieldRef(VALUE)
  return {
    ...EMPTY,
    sources: [{ _tag: 'Derived', query: rows }],
    grouped: true,
    projection: [named(VALUE, aggregate(name, summed))],
  }
}

/** At most the first row of a query. A limit that is not valid stays, to be reported. */
export const firstOf = (query: Clauses): Clauses =>
  query.limit === undefined || (Number.isSafeInteger(query.limit) && query.limit > 1)
    ? withClause(query, 'limit', 1)
    : query

/** One row if `query` has any, and otherwise none. */
export const witnessOf = (query: Clauses): Clauses =>
  firstOf(collapsesRows(query) ? bare(query) : { ...bare(query), order: NONE, projection: [named(VALUE, TRUE)] })
