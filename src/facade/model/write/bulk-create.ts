/** Storing many new rows at once. */
import type { Conflict } from '../../../algebra/write.js'
import { AggregateError, BulkRecordError } from '../../errors.js'
import { runHooks, runHooksForEach } from '../../hooks/hooks.js'
import { resolveIncludes } from '../../query/includes.js'
import { markStored } from '../instance/changes.js'
import { includesOf } from '../instance/included.js'
import {
  type Instance,
  isInstance,
  type Loose,
  type ModelClass,
  type Options,
  type Values,
  withDefaults,
} from '../internal.js'
import { attributesNamed, conflictOf } from './conflict.js'
import { absorb, IGNORE, insertRows } from './insert.js'
import { storeChildren, storeParents } from './related.js'
import { returningDefault, storedValues } from './statements.js'
import { stampNewRow } from './timestamps.js'

const validateAll = async (instances: ReadonlyArray<Instance>, options: Options): Promise<void> => {
  const errors: Array<Loose> = []
  for (const instance of instances) {
    try {
      await instance['validate']({ ...options, hooks: options['individualHooks'] })
    } catch (error) {
      errors.push(new BulkRecordError(error as Error, instance))
    }
  }
  if (errors.length > 0) throw new AggregateError(errors)
}

const conflictFor = (model: ModelClass, instances: ReadonlyArray<Instance>, options: Options): Conflict | undefined => {
  const { updateOnDuplicate, ignoreDuplicates } = options
  if (!updateOnDuplicate) return ignoreDuplicates ? IGNORE : undefined
  const stored = updateOnDuplicate.filter((name: string) => !model._virtualAttributes.has(name))
  const overwrite = attributesNamed(model, stored, 'updateOnDuplicate')
  const isGiven = (name: string): boolean =>
    instances.every((each) => each._changes?.has(name) && each.dataValues[name] !== null)
  return conflictOf(model, model._layout.stored.filter(isGiven), overwrite, options, 'conflictAttributes')
}

/** Rows that share their attributes share a statement, so one that lacks a value which others have gets a null. */
const rowsOf = (model: ModelClass, instances: ReadonlyArray<Instance>, options: Options): Array<Values> => {
  const { createdAt, updatedAt } = model._timestampAttributes
  const wanted = new Set([...options['fields'], createdAt, updatedAt])
  const names = model._layout.stored.filter(
    (name) => wanted.has(name) || model.primaryKeys[name]?.['defaultValue'] !== undefined,
  )
  const rows = instances.map(({ dataValues }) => storedValues(model, dataValues, names, options))
  for (const name of names) {
    if (name === model.autoIncrementAttribute || !rows.some((row) => name in row)) continue
    for (const row of rows) row[name] ??= null
  }
  return rows
}

const insertAll = async (model: ModelClass, instances: ReadonlyArray<Instance>, options: Options): Promise<void> => {
  const includes = instances[0] === undefined ? [] : includesOf(instances[0])
  const keys = await storeParents(instances, includes, options, storeAll)
  const rows = rowsOf(model, instances, { ...options, fields: [...options['fields'], ...keys] })
  const stored = await insertRows(model, rows, options, conflictFor(model, instances, options))
  for (const [index, instance] of instances.entries()) {
    absorb(instance, stored[index])
    markStored(instance, options['fields'])
    instance.isNewRecord = false
  }
  await storeChildren(instances, includes, options, storeAll)
}

const saveEach = async (model: ModelClass, instances: ReadonlyArray<Instance>, options: Options): Promise<void> => {
  const { individualHooks: _, ...rest } = options
  if (!options['updateOnDuplicate'] && !options['ignoreDuplicates']) {
    for (const instance of instances)
      await instance['save']({ ...rest, defaultFields: options['fields'], validate: false, hooks: true, silent: true })
    return
  }
  await runHooksForEach(model, 'beforeCreate', instances, rest)
  await insertAll(model, instances, options)
  await runHooksForEach(model, 'afterCreate', instances, rest)
}

const storeAll = async (
  model: ModelClass,
  instances: Array<Instance>,
  given: Options | undefined,
): Promise<Array<Instance>> => {
  const defaults = { validate: false, hooks: true, individualHooks: false, ignoreDuplicates: false }
  const options = withDefaults(given, { ...defaults, ...returningDefault(model), model })
  const { updateOnDuplicate } = options
  if (updateOnDuplicate !== undefined && !(Array.isArray(updateOnDuplicate) && updateOnDuplicate.length > 0)) {
    throw new Error('updateOnDuplicate option only supports non-empty array.')
  }
  options['fields'] = [...(options['fields'] ?? model._layout.names)]
  if (options['hooks']) await runHooks(model, 'beforeBulkCreate', instances, options)
  if (options['validate']) await validateAll(instances, options)
  const now = Date.now()
  for (const { dataValues } of instances) stampNewRow(model, dataValues, now)
  await (options['individualHooks'] ? saveEach : insertAll)(model, instances, options)
  if (options['hooks']) await runHooks(model, 'afterBulkCreate', instances, options)
  return instances
}

export const bulkCreate = async (
  model: ModelClass,
  records: ReadonlyArray<Values>,
  options?: Options,
): Promise<Array<Instance>> => {
  if (!Array.isArray(records)) throw new TypeError(`${model.name}.bulkCreate needs an array of rows`)
  if (records.length === 0) return []
  const include = options?.['include'] && resolveIncludes(model, options['include'])
  const instances = records.map((values) =>
    model['build'](isInstance(values) ? values.dataValues : values, { isNewRecord: true, include }),
  )
  return storeAll(model, instances, options)
}
