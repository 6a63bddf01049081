/** How large a query may be. Past these, compiling gives `LimitExceeded` rather than overflowing the stack. */
export const LIMITS = Object.freeze({
  /** Levels of a query's tree. A run of `and`s, or of `or`s, is one level however it was built. */
  nesting: 256,
  /** Nodes of a query's tree. A list of values is one node. */
  nodes: 1_000_000,
  /** Includes, subqueries and relation filters inside one another. */
  queryDepth: 32,
})
