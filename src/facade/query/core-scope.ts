/** A query of the core, used as a scope. */
import { type Clauses, EMPTY } from '../../algebra/clauses.js'
import { compare, type Expr, fieldRef, junction } from '../../algebra/expr.js'
import { isUnset, mentions } from '../../algebra/tree.js'
import type { ModelClass, Options } from '../model/internal.js'

const REFUSED = [
  'sources',
  'includes',
  'computed',
  'joins',
  'grouped',
  'having',
  'distinct',
  'lock',
  'projection',
] as const

/** A finder's tables have no relations, so a filter that follows one tests the same row of the query's own model. */
const filterOf = (query: Clauses, where: Expr): Clauses => {
  const [model] = query.models
  const followsRelation = mentions(where, (node) => !isUnset(node['relation']) || !isUnset(node['via']))
  if (model === undefined || !followsRelation) return query
  const sameRow = model.table.primaryKey.map(({ name }) => compare('=', fieldRef(name), fieldRef(name, [], 1)))
  if (sameRow.length === 0) throw new Error(`${model.name} needs a primary key for a scope that filters by a relation`)
  const row = {
    ...EMPTY,
    models: [model],
    unscoped: true,
    withDeleted: true,
    where: junction('And', [...sameRow, where]),
  }
  return { ...EMPTY, where: { _tag: 'Exists', quantifier: 'some', relation: undefined, query: row } }
}

/** Its filter is kept apart from `where`, so that no later scope or finder can overwrite it. */
export const coreScope = (model: ModelClass, query: Clauses): Options => {
  const refused = REFUSED.find((clause) => !isUnset(query[clause]))
  if (refused !== undefined) {
    throw new Error(
      `A core query used as a scope may filter, order, page, select and omit, but this one has "${refused}"`,
    )
  }
  const other = query.models.find(({ table }) => table.name !== model.tableName)
  if (other !== undefined) throw new Error(`A query on ${other.name} cannot be a scope of ${model.name}`)
  const { where, order, limit, offset, select, omit, withDeleted } = query
  const attributes = select.length > 0 ? select.filter((name) => !omit.includes(name)) : { exclude: omit }
  return {
    ...(where !== undefined && { coreFilters: [filterOf(query, where)] }),
    ...(order.length > 0 && { order: [query] }),
    ...(limit !== undefined && { limit }),
    ...(offset?._tag === 'Value' && { offset: offset.value }),
    ...(select.length + omit.length > 0 && { attributes }),
    ...(withDeleted && { paranoid: false }),
  }
}
