/** Instances of rows that were read. */
import type { Instance, ModelClass, Options, Values } from './internal.js'

/** In the options of a constructor: its values are decoded already, and its own to keep. */
export const DECODED = Symbol('decoded')

const decodedOptions = new WeakMap<Options, Options>()

const NO_OPTIONS: Options = {}

/** `values` becomes the instance's `dataValues`. All the rows of one result should share `options`. */
export const hydrate = (model: ModelClass, values: Values, options: Options = NO_OPTIONS): Instance => {
  let shared = decodedOptions.get(options)
  if (shared === undefined) {
    decodedOptions.set(options, (shared = { ...options, isNewRecord: false, raw: true, [DECODED]: true }))
  }
  return new model(values, shared)
}

export const attachIncluded = (instance: Instance, as: string, related: unknown): void => {
  instance[as] = instance.dataValues[as] = related
}
