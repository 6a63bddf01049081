import { isPlainObject } from '../../../model/builtin-types.js'
import { classOf, type Instance, isInstance, type Loose, type Options, type Values } from '../internal.js'

/** A deep copy of arrays, plain objects and dates. Other objects are shared. */
export const copyOf = (value: Loose): Loose => {
  if (typeof value !== 'object' || value === null) return value
  if (value instanceof Date) return new Date(value.getTime())
  // A range of version 4 is an array with a further property.
  if (Array.isArray(value)) return 'inclusive' in value ? structuredClone(value) : value.map(copyOf)
  if (!isPlainObject(value)) return value
  const copy = { ...value }
  for (const key of Object.keys(copy)) if (typeof copy[key] === 'object') copy[key] = copyOf(copy[key])
  return copy
}

const plainOf = (value: unknown, options: Options): unknown => {
  if (isInstance(value)) return value['get'](options)
  return Array.isArray(value) && isInstance(value[0]) ? value.map((each) => plainOf(each, options)) : value
}

export const getValue = (instance: Instance, name: string, options: Options = {}): unknown => {
  const getter = options['raw'] ? undefined : classOf(instance)._layout.getters.get(name)
  if (getter !== undefined) return getter.call(instance, name, options)
  const value = instance.dataValues[name]
  return options['plain'] ? plainOf(value, options) : value
}

export const getValues = (instance: Instance, options: Options = {}): Values => {
  const { dataValues } = instance
  const { getters } = classOf(instance)._layout
  if (getters.size === 0 && !options['plain']) return options['clone'] ? { ...dataValues } : dataValues
  const selected: ReadonlyArray<string> | undefined = instance._options['attributes']
  const values: Values = {}
  for (const name of getters.keys()) {
    if (selected?.includes(name) ?? true) values[name] = getValue(instance, name, options)
  }
  for (const name of Object.keys(dataValues)) {
    if (!Object.hasOwn(values, name)) values[name] = getValue(instance, name, options)
  }
  return values
}
