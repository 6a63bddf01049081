/** Deleting and restoring the rows of a filter. */
import { isPlainObject } from '../../../model/builtin-types.js'
import { both } from '../../../algebra/expr.js'
import { SequelizeMethod } from '../../expressions.js'
import { runHooks, runHooksForEach } from '../../hooks/hooks.js'
import { paranoidFilter } from '../../query/paranoid.js'
import { applyScope } from '../../query/scope.js'
import { truncateTable } from '../../schema/index.js'
import { type Instance, type ModelClass, type Options, pick, runOptionsOf, withDefaults } from '../internal.js'
import { deletedAtOf } from './destroy.js'
import { assignmentsOf, deleteRows, filterOf, rowsOf, updateRows } from './statements.js'
import { notDeletedValue, timeFor, touchedBy } from './timestamps.js'

export const checkWhere = (where: unknown, verb: string): void => {
  if (!isPlainObject(where) && !Array.isArray(where) && !(where instanceof SequelizeMethod)) {
    throw new Error(`Expected plain object, array or sequelize method in the options.where parameter of model.${verb}.`)
  }
}

/** The instances that a bulk write is about to change. The scope is in `options` already. */
export const affectedInstances = (model: ModelClass, options: Options, paranoid: boolean): Promise<Array<Instance>> =>
  model['unscoped']().findAll({
    ...runOptionsOf(options),
    ...pick(options, ['where', 'limit', 'replacements', 'bind']),
    paranoid,
    useMaster: true,
  })

const between = async (
  model: ModelClass,
  verb: 'Destroy' | 'Restore',
  options: Options,
  write: () => Promise<number>,
): Promise<number> => {
  if (options['hooks']) await runHooks(model, `beforeBulk${verb}`, options)
  const skipsDeleted = verb === 'Destroy' && !options['force']
  const instances = options['individualHooks'] ? await affectedInstances(model, options, skipsDeleted) : []
  await runHooksForEach(model, `before${verb}`, instances, options)
  const affected = await write()
  await runHooksForEach(model, `after${verb}`, instances, options)
  if (options['hooks']) await runHooks(model, `afterBulk${verb}`, options)
  return affected
}

const remove = async (model: ModelClass, options: Options): Promise<number> => {
  const { deletedAt } = model._timestampAttributes
  const where = filterOf(model, options['where'], options)
  if (deletedAt !== undefined && !options['force']) {
    const updatedAt = touchedBy(model, options)
    const values = {
      [deletedAt]: timeFor(model, deletedAt),
      ...(updatedAt && { [updatedAt]: timeFor(model, updatedAt) }),
    }
    const query = rowsOf(model, both(where, paranoidFilter(model)), options['limit'])
    return (await updateRows(model, query, assignmentsOf(model, values, options), options)).affected
  }
  if (!options['truncate']) return deleteRows(model, rowsOf(model, where, options['limit']), options)
  await truncateTable(model.sequelize, model.getTableName(), options)
  return 0
}

export const bulkDestroy = async (model: ModelClass, given?: Options): Promise<number> => {
  const defaults = { hooks: true, individualHooks: false, force: false, cascade: false, restartIdentity: false }
  const options = withDefaults(applyScope(model, given ?? {}), { ...defaults, model, type: 'BULKDELETE' })
  if (!options['where'] && !options['truncate']) {
    throw new Error('Missing where or truncate attribute in the options parameter of model.destroy.')
  }
  if (!options['truncate']) checkWhere(options['where'], 'destroy')
  return between(model, 'Destroy', options, () => remove(model, options))
}

export const bulkRestore = async (model: ModelClass, given?: Options): Promise<number> => {
  const deletedAt = deletedAtOf(model)
  const options = withDefaults(given, { hooks: true, individualHooks: false, model })
  return between(model, 'Restore', options, async () => {
    const query = rowsOf(model, filterOf(model, options['where'], options), options['limit'])
    const set = assignmentsOf(model, { [deletedAt]: notDeletedValue(model, deletedAt) }, options)
    return (await updateRows(model, query, set, options)).affected
  })
}
