/** Changing the rows of a filter. */
import { both } from '../../../algebra/expr.js'
import { runHooks, runHooksForEach } from '../../hooks/hooks.js'
import { paranoidFilter } from '../../query/paranoid.js'
import { applyScope } from '../../query/scope.js'
import { hydrate } from '../hydrate.js'
import { changedSince, changesOf, isSame, markChanged, markStored } from '../instance/changes.js'
import { type Instance, type ModelClass, type Options, pick, type Values, withDefaults } from '../internal.js'
import { affectedInstances, checkWhere } from './bulk-destroy.js'
import { assignmentsOf, filterOf, rowsOf, storedValues, updateRows } from './statements.js'
import { timeFor, touchedBy } from './timestamps.js'

export type Updated = [affected: number, rows?: ReadonlyArray<Values> | Values | null]

export const requireWhere = ({ where }: Options, verb: string): void => {
  if (!where) throw new Error('Missing where attribute in the options parameter')
  checkWhere(where, verb)
}

/** Passes the values through setters and validators, on an instance that stands for every row. */
const validated = async (model: ModelClass, values: Values, options: Options): Promise<Values> => {
  const sample: Instance = model['build'](values)
  const names = options['sideEffects']
    ? [...new Set([...Object.keys(values), ...changesOf(sample)])]
    : Object.keys(values)
  const before = { ...sample.dataValues }
  await sample['validate']({ ...options, fields: names, skip: undefined })
  options['fields'] = [...new Set([...names, ...changedSince(sample, before)])].filter(
    (name) => name in model.tableAttributes,
  )
  return { ...values, ...pick(sample.dataValues, options['fields']) }
}

const updateAll = async (model: ModelClass, given: Values, options: Options): Promise<Updated> => {
  const values = storedValues(model, given, Object.keys(given), options)
  if (Object.keys(values).every((name) => name === model._timestampAttributes.updatedAt)) return [0]
  const live = options['paranoid'] === false ? undefined : paranoidFilter(model)
  const query = rowsOf(model, both(filterOf(model, options['where'], options), live), options['limit'])
  const { affected, rows } = await updateRows(model, query, assignmentsOf(model, values, options), options, values)
  if (!options['returning']) return [affected]
  const changed = options['raw'] ? rows : rows.map((row) => hydrate(model, row))
  return [affected, options['plain'] ? (changed[0] ?? null) : changed]
}

/** One statement serves while the hooks leave every row with the same changes. */
const updateEach = async (model: ModelClass, values: Values, options: Options): Promise<Updated> => {
  const instances = await affectedInstances(model, options, options['paranoid'] !== false)
  const stored = instances.map(({ dataValues }) => ({ ...dataValues }))
  const changedIn = (instance: Instance, index: number): Array<string> => changedSince(instance, stored[index] ?? {})
  for (const [index, instance] of instances.entries()) {
    Object.assign(instance.dataValues, values)
    for (const name of changedIn(instance, index)) markChanged(instance, name, true)
  }
  await runHooksForEach(model, 'beforeUpdate', instances, options)
  const changes = instances.map((each, index) =>
    pick(each.dataValues, [...Object.keys(values), ...changedIn(each, index)]),
  )
  const [first] = changes
  if (first === undefined) return [0, instances]
  let affected = instances.length
  if (changes.every((each) => isSame(each, first))) [affected] = await updateAll(model, first, options)
  else {
    const { individualHooks: _, fields: __, ...rest } = options
    for (const instance of instances) await instance['save']({ ...rest, hooks: false, validate: false })
  }
  await runHooksForEach(model, 'afterUpdate', instances, options)
  for (const instance of instances) markStored(instance, changesOf(instance))
  return [affected, instances]
}

export const bulkUpdate = async (model: ModelClass, given: Values, givenOptions?: Options): Promise<Updated> => {
  const defaults = {
    validate: true,
    hooks: true,
    individualHooks: false,
    returning: false,
    force: false,
    sideEffects: true,
  }
  const options = withDefaults(applyScope(model, givenOptions ?? {}), { ...defaults, model, type: 'BULKUPDATE' })
  requireWhere(options, 'update')
  let values = pick(given ?? {}, options['fields'] ?? Object.keys(given ?? {}))
  const updatedAt = touchedBy(model, options)
  if (updatedAt !== undefined) values[updatedAt] = timeFor(model, updatedAt)
  options['fields'] = Object.keys(values).filter((name) => name in model.tableAttributes)
  if (options['validate']) values = await validated(model, values, options)
  if (options['hooks']) {
    options['attributes'] = values
    await runHooks(model, 'beforeBulkUpdate', options)
    values = options['attributes']
    delete options['attributes']
  }
  const result = await (options['individualHooks'] ? updateEach : updateAll)(model, values, options)
  if (options['hooks']) await runHooks(model, 'afterBulkUpdate', Object.assign(options, { attributes: values }))
  return result
}
