import { type Clauses, clausesOf } from '../clauses.js'
import type { AnyQuery } from '../types.js'

/** The boundary at which clauses take on their static type. */
export const typed = <Q>(clauses: Clauses): Q => clauses as Q

/** A step of a `pipe` that changes a query's clauses. */
export const step =
  <Out>(change: (query: Clauses) => Clauses) =>
  (query: AnyQuery): Out =>
    typed(change(clausesOf(query)))
