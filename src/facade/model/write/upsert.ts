import { runHooks } from '../../hooks/hooks.js'
import { changesOf, isSame, markStored } from '../instance/changes.js'
import { type Instance, type ModelClass, type Options, type Values, withDefaults } from '../internal.js'
import { conflictOf } from './conflict.js'
import { absorb, upsertRow } from './insert.js'
import { returningDefault, storedValues } from './statements.js'
import { stampNewRow, touchedBy } from './timestamps.js'

export type Upserted = [row: Instance, created: boolean | null]

/** Only the values that the caller gave replace stored ones. Defaults are for a new row alone. */
export const upsert = async (model: ModelClass, values: Values, given?: Options): Promise<Upserted> => {
  const options = withDefaults(given, { hooks: true, validate: true, ...returningDefault(model), model })
  const instance: Instance = model['build'](values)
  options['instance'] = instance
  options['fields'] ??= changesOf(instance)
  if (options['validate']) await instance['validate'](options)
  if (options['hooks']) {
    const before = { ...values }
    await runHooks(model, 'beforeUpsert', values, options)
    for (const name in values) if (!isSame(values[name], before[name])) instance['set'](name, values[name])
  }
  stampNewRow(model, instance.dataValues)
  const row = storedValues(model, instance.dataValues, model._layout.stored, options)
  const supplied = changesOf(instance).filter((name) => name in row)
  const replaced = (given?.['fields'] ? [...options['fields']] : supplied).filter((name) => name in row)
  const updatedAt = touchedBy(model, options)
  const overwrite = updatedAt === undefined || replaced.includes(updatedAt) ? replaced : [...replaced, updatedAt]
  const conflict = conflictOf(
    model,
    supplied.filter((name) => row[name] !== null),
    overwrite,
    options,
    'conflictFields',
  )
  const stored = await upsertRow(model, row, options, conflict)
  absorb(instance, stored.row)
  instance.isNewRecord = false
  markStored(instance, model._layout.names)
  const result: Upserted = [instance, stored.created]
  if (options['hooks']) await runHooks(model, 'afterUpsert', result, options)
  return result
}
