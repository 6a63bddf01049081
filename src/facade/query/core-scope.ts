/** A query of the core, used as a scope. */
import type { Clauses } from '../../algebra/clauses.js'
import { isUnset } from '../../algebra/tree.js'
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
    ...(where !== undefined && { coreFilters: [query] }),
    ...(order.length > 0 && { order: [query] }),
    ...(limit !== undefined && { limit }),
    ...(offset?._tag === 'Value' && { offset: offset.value }),
    ...(select.length + omit.length > 0 && { attributes }),
    ...(withDeleted && { paranoid: false }),
  }
}
