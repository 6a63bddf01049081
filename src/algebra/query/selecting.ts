import { EMPTY, fragmentOf, type Include, named, withClause } from '../clauses.js'
import type { Expression, Refs } from '../filter-types.js'
import { mergeIncludes, mergeNames, union } from '../merge.js'
import { argumentOf, exprWithRow } from '../term.js'
import type { AnyQuery, Computed, Extend, FieldName, Fragment, LinkOf, Nested, Query, RelationsOf } from '../types.js'
import { step } from './builder.js'

/** Reads these fields, and those that other fragments select. With nothing selected, every field is read. */
export const select = <Q extends AnyQuery, const Name extends NoInfer<FieldName<Q>> = never>(
  ...fields: ReadonlyArray<Name>
): ((query: Q) => Extend<Q, NoInfer<Name>>) =>
  step((query) => withClause(query, 'select', mergeNames(query.select, fields)))

/** Leaves these fields out, whatever any fragment selects. */
export const omit = <Q extends AnyQuery, const Name extends NoInfer<FieldName<Q>> = never>(
  ...fields: ReadonlyArray<Name>
): ((query: Q) => Extend<Q, never, NoInfer<Name>>) =>
  step((query) => withClause(query, 'omit', mergeNames(query.omit, fields)))

type Target<Q extends AnyQuery, Name extends keyof RelationsOf<Q>> = LinkOf<Q, Name>['target']

/**
 * Loads a relation onto each row. It never changes which rows come back. `related` is a query on the target, or a
 * function of the target's empty query.
 */
export const include = <
  Q extends AnyQuery,
  const Name extends keyof RelationsOf<Q> & string,
  Inner extends AnyQuery = Query<Target<Q, Name>>,
>(
  relation: Name,
  related?:
    | ((all: NoInfer<Query<Target<Q, Name>>>) => Inner)
    | (Inner & NoInfer<Fragment<Target<Q, Name>['name'], Target<Q, Name>['row']>>),
): ((query: Q) => NoInfer<Extend<Q, never, never, Nested<Name, Inner, LinkOf<Q, Name>['count'], Target<Q, Name>>>>) => {
  const added: ReadonlyArray<Include> = [
    { _tag: 'Include', name: relation, query: related === undefined ? EMPTY : fragmentOf(related) },
  ]
  return step((query) => withClause(query, 'includes', mergeIncludes(query.includes, added)))
}

/** Adds a field that the database computes. Later steps can filter, order and group by its name. */
export const compute = <Q extends AnyQuery, const Name extends string, A>(
  name: Name,
  expression: Expression<A> | ((row: NoInfer<Refs<Q>>) => Expression<A>),
): ((query: Q) => NoInfer<Extend<Q, never, never, never, Computed<Name, A>>>) => {
  const added = [named(name, exprWithRow(expression, argumentOf))]
  return step((query) => withClause(query, 'computed', union(query.computed, added)))
}
