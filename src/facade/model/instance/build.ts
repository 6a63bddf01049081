/** New instances. */
import { toDefaultValue } from '../../data-types/index.js'
import { resolveIncludes } from '../../query/includes.js'
import {
  type Attribute,
  classOf,
  type Instance,
  type Loose,
  type ModelClass,
  type Options,
  type Values,
} from '../internal.js'
import { copyOf } from './get.js'
import { sanitized } from './set.js'

/** A default of the row's own: two instances never share an array or an object. */
export const defaultOf = (attribute: Attribute | undefined): Loose =>
  copyOf(toDefaultValue(attribute?.['defaultValue'], attribute?.['Model'].sequelize.getDialect()))

const giveDefaults = (instance: Instance, model: ModelClass, values: Values): void => {
  const { dataValues } = instance
  for (const attribute of model._layout.defaulted) {
    if (values[attribute.fieldName] !== undefined) continue
    const value = defaultOf(attribute)
    dataValues[attribute.fieldName] = sanitized(attribute, value)
    delete values[attribute.fieldName]
  }
  for (const name of model.primaryKeyAttributes) if (values[name] === undefined) dataValues[name] ??= null
}

const aliasOf = (attribute: unknown): unknown => (Array.isArray(attribute) ? attribute[1] : attribute)

/** Fills an instance that has no values yet. */
export const initialize = (instance: Instance, given: Values | null | undefined, buildOptions: Options): void => {
  const model = classOf(instance)
  if (model._layout === undefined)
    throw new Error(`${model.name} has not been initialized: call ${model.name}.init first`)
  const options: Options = { ...buildOptions, isNewRecord: instance.isNewRecord }
  if (options['include']) options['include'] = resolveIncludes(model, options['include'])
  if (Array.isArray(options['attributes'])) options['attributes'] = options['attributes'].map(aliasOf)
  instance._options = options
  const values = { ...given }
  if (instance.isNewRecord) giveDefaults(instance, model, values)
  instance['set'](values, options)
}

export const build = (model: ModelClass, values: Values | undefined, options?: Options): Loose => {
  if (!Array.isArray(values)) return new model(values, options)
  const shared = options?.['include'] ? { ...options, include: resolveIncludes(model, options['include']) } : options
  return values.map((each: Values) => model['build'](each, shared))
}
