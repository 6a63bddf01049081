/** The `groupedLimit` option: a page of rows for each of several parents, in one statement. */
import { Association } from '../associations/association.js'
import type { BelongsToMany } from '../associations/belongs-to-many.js'
import type { ModelClass, Options } from '../model/internal.js'
import { type Finder, finderOf } from './finder.js'
import { type ResolvedInclude, resolveIncludes } from './includes.js'
import { bothWhere } from './merge-options.js'
import type { Paging } from './parents.js'
import { pagingOf } from './select.js'
import type { Table } from './tables.js'

export const withGroupedLimit = (
  model: ModelClass,
  options: Options,
  includes: ReadonlyArray<ResolvedInclude>,
): readonly [Finder, Paging] => {
  const { on, values } = options['groupedLimit']
  const paging = pagingOf(options['groupedLimit'])
  if (on instanceof Association && on.associationType === 'BelongsToMany') {
    const { manyFromSource: association, otherKey, as } = on as BelongsToMany
    const links = resolveIncludes(model, [{ association, as, where: { [otherKey]: values } }])
    const finder = finderOf(model, options, [...links, ...includes])
    return [finder, { ...paging, per: [finder.root.children[0] as Table, otherKey] }]
  }
  const key: string = on instanceof Association ? on.foreignKey : on
  const finder = finderOf(
    model,
    { ...options, where: bothWhere(options['where'], values && { [key]: values }) },
    includes,
  )
  return [finder, { ...paging, per: [finder.root, key] }]
}
