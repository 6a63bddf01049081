/** Instances of rows that were read. */
import type { Instance, ModelClass, Options, Values } from './internal.js'

/** In the options of a constructor: its values are decoded already, and its own to keep. */
export const DECODED = Symbol('decoded')

/** The options of an instance that was read. All the rows of one result share theirs. */
export const decodedOptions = (): Options => ({ isNewRecord: false, raw: true, [DECODED]: true })

/** `values` becomes the instance's `dataValues`. */
export const hydrate = (model: ModelClass, values: Values, options = decodedOptions()): Instance =>
  new model(values, options)

export const attachIncluded = (instance: Instance, as: string, related: unknown): void => {
  instance[as] = instance.dataValues[as] = related
}
