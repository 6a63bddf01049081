/** Resolves includes: repeated ones are merged, scopes applied and defaults filled in. */
import { LIMITS } from '../../algebra/limits.js'
import { EagerLoadingError } from '../errors.js'
import type { ModelClass } from '../model/internal.js'
import { conformIncludes, type IncludeOptions } from './include-forms.js'
import { mergeOptions } from './merge-options.js'
import { applyScope } from './scope.js'

export interface ResolvedInclude extends IncludeOptions {
  include: Array<ResolvedInclude>
  required: boolean
  separate: boolean
}

/** An instance gives its includes back on `reload`, and their scopes must not apply twice. */
const resolved = new WeakSet<object>()

const isSet = (value: unknown): boolean => value !== undefined && value !== null

const resolve = (given: IncludeOptions, depth: number): ResolvedInclude => {
  const { association, model } = given
  if (depth > LIMITS.queryDepth) {
    throw new EagerLoadingError(`Includes of ${model.name} nest without end; do two default scopes include each other?`)
  }
  const include = applyScope(model['scoped'] === true ? model : association.target, given) as IncludeOptions
  const isHasMany = association.associationType === 'HasMany'
  const isPaged = isSet(include['limit']) || isSet(include['offset'])
  const separate: boolean =
    include['separate'] ?? (isHasMany ? isPaged : association.isMultiAssociation && isSet(given['limit']))
  if (separate && !isHasMany) throw new Error('Only HasMany associations support include.separate')
  const result = Object.assign(include, {
    separate,
    required: Boolean(include['required'] ?? include['where']),
    include: resolveIncludes(model, include['include'], depth + 1),
  })
  resolved.add(result)
  return result
}

export const resolveIncludes = (source: ModelClass, includes: unknown, depth = 0): Array<ResolvedInclude> => {
  if (!includes) return []
  if (Array.isArray(includes) && includes.every((include) => resolved.has(include))) return includes
  const byName = new Map<string, IncludeOptions>()
  for (const include of conformIncludes(source, includes)) {
    const earlier = byName.get(include.as)
    const merged = earlier && mergeOptions(earlier, include, include.model.options.whereMergeStrategy)
    // A mention that names no scope of its own does not undo one that does.
    if (merged !== undefined && include.model === include.association.target) merged['model'] = earlier?.model
    byName.set(include.as, (merged as IncludeOptions | undefined) ?? include)
  }
  return Array.from(byName.values(), (include) => resolve(include, depth))
}
