import { isPlainObject } from '../../model/builtin-types.js'
import { invalid, kindOf, noSuch } from '../../model/failure.js'
import type { ModelDefinition } from '../../model/model.js'

export const NO_OPTIONS = Object.freeze({})

/** Options from plain JavaScript: a misspelt one could change which rows are lost, so it is refused. */
export const checkOptions = (
  model: ModelDefinition,
  operation: string,
  options: unknown,
  flags: ReadonlyArray<string>,
  others: ReadonlyArray<string> = [],
): void => {
  if (options === NO_OPTIONS) return
  const place = `${model.name}: ${operation}`
  if (!isPlainObject(options)) invalid(`${place} takes an object of options, but got ${kindOf(options)}`)
  for (const [name, value] of Object.entries(options)) {
    if (others.includes(name)) continue
    if (!flags.includes(name)) invalid(noSuch(place, 'option', name, [...flags, ...others]))
    if (value !== undefined && typeof value !== 'boolean') invalid(`${place} needs true or false for "${name}"`)
  }
}

export const listOf = (model: ModelDefinition, what: string, given: unknown): ReadonlyArray<unknown> =>
  Array.isArray(given) ? given : invalid(`${model.name}: ${what} must be an array, but got ${kindOf(given)}`)
