import { clausesOf, withClause } from '../clauses.js'
import { both, fieldRef } from '../expr.js'
import { mergeNames, union } from '../merge.js'
import { conditionOf, exprWithRow } from '../term.js'
import type { AnyQuery, Extend, FieldName, Grouped } from '../types.js'
import { step, typed } from './builder.js'
import type { FilterFor } from './filtering.js'

/** Gives one row for each combination of these fields, and selects them. With no fields, all rows are one group. */
export const groupBy = <Q extends AnyQuery, const Name extends NoInfer<FieldName<Q>> = never>(
  ...fields: ReadonlyArray<Name>
): ((query: Q) => Extend<Q, NoInfer<Name> | Grouped>) =>
  step((query) => ({
    ...query,
    grouped: true,
    group: union(
      query.group,
      fields.map((name) => fieldRef(name)),
    ),
    select: mergeNames(query.select, fields),
  }))

/** Keeps the groups that pass a filter, as well as every such filter before it. */
export const having = <Q extends AnyQuery>(filter: FilterFor<Q>): ((query: Q) => Extend<Q>) => {
  const condition = exprWithRow(filter, conditionOf)
  return step((query) => withClause(query, 'having', both(query.having, condition)))
}

/** Gives each different row once. */
export const distinct = <Q extends AnyQuery>(query: Q): Extend<Q> =>
  typed(withClause(clausesOf(query), 'distinct', true))
