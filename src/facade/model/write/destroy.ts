/** Deleting and restoring one instance. */
import { runHooks } from '../../hooks/hooks.js'
import { isSame } from '../instance/changes.js'
import { completeKeyOf, conditionOfKey } from '../instance/identity.js'
import { classOf, type Instance, type ModelClass, type Options, runOptionsOf, withDefaults } from '../internal.js'
import { deleteRows, rowsOf } from './statements.js'
import { notDeletedValue, timeFor } from './timestamps.js'

export const deletedAtOf = (model: ModelClass): string => {
  const { deletedAt } = model._timestampAttributes
  if (deletedAt === undefined) throw new Error('Model is not paranoid')
  return deletedAt
}

export const isSoftDeleted = (instance: Instance): boolean => {
  const model = classOf(instance)
  const deletedAt = deletedAtOf(model)
  const value = instance.dataValues[deletedAt] ?? null
  return value !== null && !isSame(value, notDeletedValue(model, deletedAt))
}

/** The database's own cascade would skip the hooks of an association that asks for them. */
const destroyDependants = async (instance: Instance, options: Options): Promise<void> => {
  for (const { associationType, accessors, options: declared } of Object.values(classOf(instance).associations)) {
    const cascades = declared.onDelete?.toLowerCase() === 'cascade' && (declared.hooks ?? declared.useHooks) === true
    if (!cascades || !['HasMany', 'HasOne'].includes(associationType)) continue
    const dependants = await instance[accessors.get](runOptionsOf(options))
    for (const dependant of [dependants ?? []].flat()) await dependant.destroy(options)
  }
}

export const destroy = async (instance: Instance, given?: Options): Promise<Instance> => {
  const model = classOf(instance)
  const options = withDefaults(given, { hooks: true, force: false })
  const { deletedAt } = model._timestampAttributes
  if (options['hooks']) await runHooks(model, 'beforeDestroy', instance, options)
  if (deletedAt === undefined || options['force']) {
    const key = completeKeyOf(instance, 'destroy')
    await destroyDependants(instance, options)
    await deleteRows(model, rowsOf(model, conditionOfKey(key)), options)
  } else {
    if (!isSoftDeleted(instance)) instance['setDataValue'](deletedAt, timeFor(model, deletedAt))
    await instance['save']({ ...options, hooks: false })
  }
  if (options['hooks']) await runHooks(model, 'afterDestroy', instance, options)
  return instance
}

export const restore = async (instance: Instance, given?: Options): Promise<Instance> => {
  const model = classOf(instance)
  const deletedAt = deletedAtOf(model)
  const options = withDefaults(given, { hooks: true, force: false })
  if (options['hooks']) await runHooks(model, 'beforeRestore', instance, options)
  instance['setDataValue'](deletedAt, notDeletedValue(model, deletedAt))
  await instance['save']({ ...options, hooks: false, omitNull: false })
  if (options['hooks']) await runHooks(model, 'afterRestore', instance, options)
  return instance
}
