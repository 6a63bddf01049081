/** Which row an instance stands for. */
import { type Expr, fieldRef, junction } from '../../../algebra/expr.js'
import { equalTo } from '../../../algebra/term.js'
import { isJson } from '../definition/layout.js'
import { classOf, type Instance, isInstance, type Values } from '../internal.js'
import { isSame } from './changes.js'

/** The values that find the row, by attribute. A row of a model with no key is known by all that it holds. */
export const keyOf = (instance: Instance, withVersion = false): Values => {
  const { primaryKeyAttributes, _layout: layout, _versionAttribute: version } = classOf(instance)
  const hasKey = primaryKeyAttributes.length > 0
  const names = hasKey ? primaryKeyAttributes : layout.stored.filter((name) => !isJson(layout.attributes.get(name)))
  const source = hasKey ? instance.dataValues : instance._previousDataValues
  const key: Values = {}
  for (const name of names) key[name] = source[name]
  if (withVersion && version !== undefined) key[version] = instance.dataValues[version]
  return key
}

/** `keyOf`, refusing an instance that was read without a part of it. */
export const completeKeyOf = (instance: Instance, verb: string, withVersion = false): Values => {
  const key = keyOf(instance, withVersion)
  const missing = Object.keys(key).find((name) => key[name] === undefined)
  if (missing === undefined && Object.keys(key).length > 0) return key
  throw new Error(
    missing !== undefined && missing === classOf(instance)._versionAttribute
      ? `You attempted to ${verb} an instance that was read without its version attribute "${missing}"`
      : `You attempted to ${verb} an instance with no primary key, this is not allowed since it would result in a global update`,
  )
}

export const conditionOfKey = (key: Values): Expr =>
  junction(
    'And',
    Object.keys(key).map((name) => equalTo(fieldRef(name), key[name])),
  )

export const byColumn = (instance: Instance, values: Values): Values => {
  const { rawAttributes } = classOf(instance)
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [rawAttributes[name]?.field ?? name, value]))
}

export const isSameRow = (instance: Instance, other: unknown): boolean =>
  isInstance(other) &&
  classOf(other).rawAttributes === classOf(instance).rawAttributes &&
  classOf(other)._schema === classOf(instance)._schema &&
  isSame(keyOf(instance), keyOf(other))
