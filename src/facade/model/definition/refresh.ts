/** Everything that follows from a model's `rawAttributes`. */
import { nameIndex } from '../../schema/indexes.js'
import {
  type Attribute,
  type Instance,
  IS_INSTANCE,
  type ModelClass,
  type Options,
  type UniqueKey,
  withDefaults,
} from '../internal.js'
import { completeAttribute } from './attributes.js'
import { isVirtual, layoutOf } from './layout.js'

/** A scoped model, or one in another schema, is a subclass that shares the attributes of the model it came from. */
export const initializedClassOf = (model: ModelClass): ModelClass => {
  let owner: ModelClass | null = model
  while (owner !== null && !Object.hasOwn(owner, 'rawAttributes')) owner = Object.getPrototypeOf(owner)
  if (owner === null) throw new Error(`${model.name} has not been initialized: call ${model.name}.init first`)
  return owner
}

const uniqueKeysOf = (model: ModelClass): Record<string, UniqueKey> => {
  const keys: Record<string, UniqueKey> = {}
  for (const [name, key] of Object.entries<Options>(model.options['uniqueKeys'] ?? {})) {
    keys[name] = { name, msg: null, column: '', customIndex: true, ...key, fields: [...key['fields']] }
  }
  for (const { unique, field, fieldName } of Object.values(model.tableAttributes)) {
    if (!unique) continue
    const name: string = (typeof unique === 'string' ? unique : unique.name) ?? `${model.tableName}_${field}_unique`
    const key = (keys[name] ??= { fields: [], msg: null, name, column: fieldName, customIndex: unique !== true })
    if (!key.fields.includes(field)) key.fields.push(field)
    key.msg ??= unique.msg ?? null
    key.column = fieldName
  }
  return keys
}

const isBuiltIn = (prototype: object, name: string): boolean => {
  let base = prototype
  while (!Object.hasOwn(base, IS_INSTANCE)) base = Object.getPrototypeOf(base)
  return Object.hasOwn(base, name) || ['dataValues', 'isNewRecord'].includes(name)
}

const defineAccessors = ({ prototype, _layout: { names, getters, setters } }: ModelClass): void => {
  for (const name of new Set([...names, ...getters.keys(), ...setters.keys()])) {
    // Such an attribute is reached by `get` and `set`.
    if (isBuiltIn(prototype, name)) continue
    Object.defineProperty(prototype, name, {
      configurable: true,
      get: getters.has(name)
        ? function (this: Instance): unknown {
            return this['get'](name)
          }
        : function (this: Instance): unknown {
            return this.dataValues?.[name]
          },
      set(this: Instance, value: unknown) {
        this['set'](name, value)
      },
    })
  }
}

const keyedBy = (all: ReadonlyArray<Attribute>, key: 'field' | 'fieldName'): Record<string, Attribute> =>
  Object.fromEntries(all.map((attribute) => [attribute[key], attribute]))

let definitions = 0

/** Grows whenever any model's definition changes, so what is made from several can tell that it is out of date. */
export const definitionCount = (): number => definitions

export const refreshAttributes = (given: ModelClass): void => {
  const model = initializedClassOf(given)
  definitions++
  const { rawAttributes } = model
  for (const name of Object.keys(rawAttributes))
    rawAttributes[name] = completeAttribute(model, name, rawAttributes[name])
  const all = Object.values(rawAttributes)
  const key = all.filter((attribute) => attribute['primaryKey'])
  const numbered = all.filter((attribute) => attribute['autoIncrement'])
  if (numbered.length > 1) throw new Error('Invalid Instance definition. Only one autoincrement field allowed.')
  Object.assign(model, {
    tableAttributes: keyedBy(
      all.filter((attribute) => !isVirtual(attribute)),
      'fieldName',
    ),
    fieldRawAttributesMap: keyedBy(all, 'field'),
    fieldAttributeMap: Object.fromEntries(
      all.filter((each) => each.field !== each.fieldName).map((each) => [each.field, each.fieldName]),
    ),
    primaryKeys: keyedBy(key, 'fieldName'),
    primaryKeyAttributes: key.map(({ fieldName }) => fieldName),
    primaryKeyAttribute: key[0]?.fieldName,
    primaryKeyField: key[0]?.field,
    autoIncrementAttribute: numbered[0]?.fieldName ?? null,
    _virtualAttributes: new Set(all.filter(isVirtual).map(({ fieldName }) => fieldName)),
    _indexes: model.options['indexes'].map((index: Options) => {
      if (!index['fields']) throw new Error('Missing "fields" property for index definition')
      return Object.assign(index, nameIndex(index as never, model.getTableName()))
    }),
  })
  model.uniqueKeys = uniqueKeysOf(model)
  model._layout = layoutOf(model)
  model.prototype['rawAttributes'] = rawAttributes
  defineAccessors(model)
}

/** Adds the attributes that the model lacks, and to the others the settings that they lack. */
export const mergeAttributes = (model: ModelClass, attributes: Record<string, Options>): void => {
  for (const [name, added] of Object.entries(attributes)) {
    const present = model.rawAttributes[name]
    const merged = withDefaults(present, added)
    if (present?.['references'] && added['references']) {
      merged['references'] = withDefaults(present['references'], added['references'])
    }
    model.rawAttributes[name] = Object.assign(present ?? {}, merged) as Attribute
  }
  refreshAttributes(model)
}

export const removeAttribute = (model: ModelClass, name: string): void => {
  if (!Object.hasOwn(model.rawAttributes, name)) return
  delete model.rawAttributes[name]
  delete initializedClassOf(model).prototype[name]
  refreshAttributes(model)
}
