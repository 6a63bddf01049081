import { type Clauses, clausesOf, EMPTY, invalidQuery, type Join, withClause } from '../clauses.js'
import type { Filter, Refs } from '../filter-types.js'
import { union } from '../merge.js'
import { conditionOf, exprWithRow, withRow } from '../term.js'
import type { AnyQuery, Cardinality, Extend, Nested, ShapeOf } from '../types.js'
import { step } from './builder.js'

const joining =
  <Count extends Cardinality>(kind: Join['kind']) =>
  <Q extends AnyQuery, const Name extends string, Other extends AnyQuery>(
    name: Name,
    other: Other,
    on: NoInfer<(row: Refs<Q>, joined: Refs<Other>) => Filter<Other>>,
  ): ((query: Q) => NoInfer<Extend<Q, never, never, Nested<Name, Other, Count, ShapeOf<Other>>>>) => {
    const filterFor = (row: Refs<Q>): Clauses => ({
      ...EMPTY,
      where: exprWithRow((joined: Refs<Other>) => on(row, joined), conditionOf),
    })
    const condition =
      typeof on === 'function'
        ? withRow(filterFor, clausesOf, invalidQuery)
        : invalidQuery('a join needs a function that gives its condition')
    const added: ReadonlyArray<Join> = [{ _tag: 'Join', name, kind, query: clausesOf(other), on: condition }]
    return step((query) => withClause(query, 'joins', union(query.joins, added)))
  }

/** Pairs each row with every row of `other` that passes the filter from `on`, and nests that row under `name`. */
export const join = joining<'one'>('inner')

/** Like `join`, but keeps a row that has no partner, with `null` under `name`. */
export const leftJoin = joining<'optional'>('left')
