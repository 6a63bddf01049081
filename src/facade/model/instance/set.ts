import { SequelizeMethod } from '../../expressions.js'
import { isJson } from '../definition/layout.js'
import { type Attribute, classOf, type Instance, type Loose, type Options, type Values } from '../internal.js'
import { isSame, markChanged } from './changes.js'
import { copyOf } from './get.js'
import { includeNamed, includesOf, setIncluded } from './included.js'

export const sanitized = (attribute: Attribute | undefined, value: unknown, options?: Options): unknown =>
  value === null || value === undefined || value instanceof SequelizeMethod || attribute?.type.sanitize === undefined
    ? value
    : attribute.type.sanitize(value, options)

const differs = (attribute: Attribute | undefined, value: unknown, old: unknown): boolean => {
  if (value instanceof SequelizeMethod) return true
  if (isSame(value, old)) return false
  const comparable = value !== null && value !== undefined && old !== null && old !== undefined
  return !comparable || (attribute?.type.isChanged?.(value, old) ?? true)
}

const recordChange = (instance: Instance, name: string, old: unknown): void => {
  instance._previousDataValues[name] = old
  markChanged(instance, name, true)
}

/** `set('meta.address.city', ...)` changes a copy of the document, so that `previous` keeps the old one. */
const setInDocument = (instance: Instance, path: string, value: unknown): void => {
  const [name = '', ...steps] = path.split('.')
  const last = steps.pop()
  if (last === undefined || !isJson(classOf(instance)._layout.attributes.get(name))) return
  if ([...steps, last].includes('__proto__')) throw new Error(`"${path}" is not a valid path in a JSON attribute`)
  const old = instance.dataValues[name]
  const document = typeof old === 'object' && old !== null ? copyOf(old) : {}
  let holder: Loose = document
  for (const step of steps) {
    if (!Object.hasOwn(holder, step) || typeof holder[step] !== 'object' || holder[step] === null) holder[step] = {}
    holder = holder[step]
  }
  if (isSame(holder[last], value)) return
  holder[last] = value
  instance.dataValues[name] = document
  recordChange(instance, name, old)
}

/** A key that has a value keeps it, and a stored row's timestamps and version are the facade's to change. */
const isFixed = (instance: Instance, attribute: Attribute, old: unknown): boolean =>
  instance.isNewRecord
    ? Boolean(attribute['primaryKey'] && old)
    : (attribute['primaryKey'] && old !== null && old !== undefined) ||
      classOf(instance)._layout.readOnly.has(attribute.fieldName)

export const setValue = (instance: Instance, name: string, given: unknown, options: Options = {}): void => {
  const { attributes, setters } = classOf(instance)._layout
  const old = instance.dataValues[name]
  const { raw } = options
  const setter = raw ? undefined : setters.get(name)
  if (setter !== undefined) {
    setter.call(instance, given, name)
    if (!isSame(instance.dataValues[name], old)) recordChange(instance, name, old)
    return
  }
  const attribute = attributes.get(name)
  const include = attribute === undefined ? includeNamed(instance, name) : undefined
  if (include !== undefined) return setIncluded(instance, include, given, options)
  if (!raw && attribute === undefined) return setInDocument(instance, name, given)
  if (name === '__proto__' || (!raw && attribute !== undefined && isFixed(instance, attribute, old))) return
  const value = sanitized(attribute, given, options)
  if (!raw && differs(attribute, value, old)) recordChange(instance, name, old)
  instance.dataValues[name] = value
}

export const setValues = (instance: Instance, values: Values, options: Options = {}): void => {
  if (options['reset']) instance.dataValues = {}
  const only: ReadonlyArray<string> | undefined = options['attributes']
  const names = Array.isArray(only)
    ? [...only, ...classOf(instance)._virtualAttributes, ...includesOf(instance).map(({ as }) => as)].filter(
        (name) => values[name] !== undefined,
      )
    : Object.keys(values)
  for (const name of new Set(names)) instance['set'](name, values[name], options)
  if (options['raw']) instance._previousDataValues = { ...instance.dataValues }
}

export const setDataValue = (instance: Instance, name: string, value: unknown): void => {
  if (!isSame(value, instance._previousDataValues[name])) markChanged(instance, name, true)
  instance.dataValues[name] = value
}
