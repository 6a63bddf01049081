/** Stores one instance: timestamps, validation, hooks, the statement and its related instances, in that order. */
import { EmptyResultError, OptimisticLockError } from '../../errors.js'
import { hasHook, runHooks } from '../../hooks/hooks.js'
import { changedSince, changesOf, markStored } from '../instance/changes.js'
import { byColumn, completeKeyOf, conditionOfKey } from '../instance/identity.js'
import { includesOf } from '../instance/included.js'
import { classOf, type Instance, type ModelClass, type Options, pick, type Values, withDefaults } from '../internal.js'
import { absorb, IGNORE, insertRows } from './insert.js'
import { type Store, storeChildren, storeParents } from './related.js'
import { assignmentsOf, returningDefault, returnsRows, rowsOf, storedValues, updateRows } from './statements.js'
import { firstTimeFor, stampNewRow, timeFor, touchedBy } from './timestamps.js'

const addTo = (fields: Array<string>, name: string | undefined): void => {
  if (name !== undefined && !fields.includes(name)) fields.push(name)
}

const saveEach: Store = async (_, instances, options) => {
  for (const instance of instances) await instance['save'](options)
}

/** Chooses `options.fields`. When the caller chose none, `defaultFields` says that hooks may add to them. */
const chooseFields = (instance: Instance, model: ModelClass, options: Options): void => {
  const { attributes, names, defaulted } = model._layout
  const { isNewRecord } = instance
  const given: ReadonlyArray<string> | undefined = options['fields']
  const fields = given
    ? [...given]
    : isNewRecord
      ? [...names]
      : changesOf(instance).filter((name) => attributes.has(name))
  options['fields'] = fields
  if (!given) options['defaultFields'] = fields
  if (!isNewRecord && fields.length === 0) return
  addTo(fields, touchedBy(model, isNewRecord ? {} : options))
  addTo(fields, model._versionAttribute)
  if (!isNewRecord) return
  addTo(fields, model._timestampAttributes.createdAt)
  for (const attribute of defaulted) if (attribute['primaryKey']) addTo(fields, attribute.fieldName)
}

const stamp = ({ dataValues, isNewRecord }: Instance, model: ModelClass, options: Options): void => {
  const now = Date.now()
  const updatedAt = touchedBy(model, options)
  if (updatedAt !== undefined && options['fields'].includes(updatedAt)) {
    dataValues[updatedAt] = (isNewRecord ? firstTimeFor : timeFor)(model, updatedAt, now)
  }
  if (isNewRecord) stampNewRow(model, dataValues, now)
}

/** What a hook changes is saved too, unless the caller chose the fields. In a stored row it is validated first. */
const runBeforeHook = async (instance: Instance, model: ModelClass, name: string, options: Options): Promise<void> => {
  const before = { ...instance.dataValues }
  const changedBefore = changesOf(instance)
  await runHooks(model, name, instance, options)
  if (!options['defaultFields']) return
  const newlyChanged = changesOf(instance).filter((each) => !changedBefore.includes(each))
  const touched = [...changedSince(instance, before), ...newlyChanged].filter((each) =>
    model._layout.attributes.has(each),
  )
  if (touched.length === 0) return
  for (const each of touched) addTo(options['fields'], each)
  if (options['validate'] && !instance.isNewRecord)
    await instance['validate']({ ...options, fields: touched, skip: undefined })
}

const insert = async (instance: Instance, model: ModelClass, options: Options): Promise<void> => {
  const values = storedValues(model, instance.dataValues, options['fields'], options)
  const [row] = await insertRows(model, [values], options, options['ignoreDuplicates'] ? IGNORE : undefined)
  if (row === undefined && options['ignoreDuplicates'] && options['returning'] && returnsRows(model)) {
    throw new EmptyResultError('The row was not inserted, as it repeats a unique key and ignoreDuplicates is set')
  }
  absorb(instance, row)
  instance.isNewRecord = false
}

/** Says whether there was anything to store. */
const update = async (instance: Instance, model: ModelClass, options: Options): Promise<boolean> => {
  const values = storedValues(model, instance.dataValues, options['fields'], options)
  if (changesOf(instance).length === 0 || Object.keys(values).length === 0) return false
  const key = completeKeyOf(instance, 'save', true)
  const version = model._versionAttribute
  if (version !== undefined) values[version] = Number(key[version]) + 1
  const set = assignmentsOf(model, values, options)
  const { rows, affected } = await updateRows(model, rowsOf(model, conditionOfKey(key)), set, options, values)
  if (version !== undefined) {
    if (affected === 0) throw new OptimisticLockError({ modelName: model.name, values, where: byColumn(instance, key) })
    instance.dataValues[version] = values[version]
  }
  Object.assign(instance.dataValues, rows[0])
  return true
}

export const save = async (instance: Instance, given?: Options): Promise<Instance> => {
  const model = classOf(instance)
  const isNew = instance.isNewRecord
  const options = withDefaults(given, { hooks: true, validate: true, ...(isNew && returningDefault(model)) })
  if (!isNew) completeKeyOf(instance, 'save')
  chooseFields(instance, model, options)
  stamp(instance, model, options)
  if (options['validate']) await instance['validate'](options)
  const [before, after] = isNew ? ['beforeCreate', 'afterCreate'] : ['beforeUpdate', 'afterUpdate']
  if (options['hooks'] && hasHook(model, before)) await runBeforeHook(instance, model, before, options)

  const includes = includesOf(instance)
  if (isNew) {
    if (includes.length > 0)
      for (const key of await storeParents([instance], includes, options, saveEach)) addTo(options['fields'], key)
    await insert(instance, model, options)
    if (includes.length > 0) await storeChildren([instance], includes, options, saveEach)
  } else if (!(await update(instance, model, options))) return instance

  if (options['hooks'] && hasHook(model, after)) {
    const stored = { ...instance.dataValues }
    await runHooks(model, after, instance, options)
    // What the hook set and did not save is still a change.
    const unsaved = changedSince(instance, stored).filter((name) => changesOf(instance).includes(name))
    markStored(
      instance,
      options['fields'].filter((name: string) => !unsaved.includes(name)),
    )
  } else markStored(instance, options['fields'])
  return instance
}

export const create = async (model: ModelClass, values?: Values, options: Options = {}): Promise<Instance> => {
  const { fields: attributes, include, raw, silent } = options
  const related = include ? { include } : undefined
  return model['build'](values, { isNewRecord: true, attributes, raw, silent, ...related }).save(options)
}

/** Sets the values and saves them, with whatever their setters changed. Earlier changes stay unsaved. */
export const updateInstance = async (instance: Instance, given: Values, givenOptions?: Options): Promise<Instance> => {
  const options: Options = Array.isArray(givenOptions) ? { fields: givenOptions } : { ...givenOptions }
  const values = pick(given ?? {}, Object.keys(given ?? {}))
  const before = { ...instance.dataValues }
  const changedBefore = changesOf(instance)
  if (!instance.isNewRecord) completeKeyOf(instance, 'save')
  instance['set'](values, { ...options, attributes: options['fields'] })
  if (!options['fields'] && !instance.isNewRecord) {
    const touched = [...Object.keys(values), ...changedSince(instance, before)]
    const fields = changesOf(instance).filter((name) => touched.includes(name) || !changedBefore.includes(name))
    options['fields'] = options['defaultFields'] = fields
  }
  return instance['save'](options)
}
