/** The finders that give rows. */
import { isPlainObject } from '../../model/builtin-types.js'
import { EmptyResultError, QueryError } from '../errors.js'
import { hasHook, runHooks } from '../hooks/hooks.js'
import type { ModelClass, Options } from '../model/internal.js'
import { attributeList } from './attributes.js'
import { finderOf } from './finder.js'
import { withGroupedLimit } from './grouped-limit.js'
import { conformIncludes } from './include-forms.js'
import { resolveIncludes } from './includes.js'
import { load } from './load.js'
import { copyForHooks } from './merge-options.js'
import { applyScope } from './scope.js'
import { pagingOf } from './select.js'

export { aggregate, count } from './aggregates.js'

const checkOptions = (finder: string, options: unknown): void => {
  if (options === undefined || isPlainObject(options)) return
  throw new QueryError(
    `The argument passed to ${finder} must be an options object, use findByPk if you wish to pass a single primary key value`,
  )
}

const BEFORE_HOOKS = ['beforeFind', 'beforeFindAfterExpandIncludeAll', 'beforeFindAfterOptions'] as const

const afterBeforeHooks = async (model: ModelClass, given: Options): Promise<Options> => {
  const options: Options = { hooks: true, ...copyForHooks(given) }
  const conform = (): void => {
    if (options['include']) options['include'] = conformIncludes(model, options['include'])
  }
  if (!options['include']?.some((include: Options | undefined) => include?.['all'])) conform()
  await runHooks(model, 'beforeFind', options)
  conform()
  await runHooks(model, 'beforeFindAfterExpandIncludeAll', options)
  if (options['attributes'] !== undefined) options['attributes'] = [...attributeList(model, options['attributes'])]
  if (options['include']) options['include'] = resolveIncludes(model, options['include'])
  await runHooks(model, 'beforeFindAfterOptions', options)
  return options
}

const rejectEmpty = (rejection: unknown): never => {
  if (typeof rejection === 'function') throw new (rejection as new () => Error)()
  throw typeof rejection === 'object' ? rejection : new EmptyResultError()
}

export const findAll = async (model: ModelClass, given?: Options): Promise<unknown> => {
  checkOptions('findAll', given)
  const defaults: Options | undefined = model.sequelize.options.query
  let options = applyScope(model, given)
  if (defaults?.['raw'] !== undefined || defaults?.['nest'] !== undefined) options = { ...defaults, ...options }
  const runsHooks = options['hooks'] !== false
  if (runsHooks && BEFORE_HOOKS.some((name) => hasHook(model, name))) options = await afterBeforeHooks(model, options)
  const includes = resolveIncludes(model, options['include'])
  const rows = await (options['groupedLimit']
    ? load(...withGroupedLimit(model, options, includes))
    : load(finderOf(model, options, includes), pagingOf(options)))
  const result = options['plain'] ? (rows[0] ?? null) : rows
  if (runsHooks && hasHook(model, 'afterFind')) await runHooks(model, 'afterFind', result, options)
  const rejection: unknown = options['rejectOnEmpty'] ?? model.options.rejectOnEmpty
  return rejection && rows.length === 0 ? rejectEmpty(rejection) : result
}

const isKeyValue = (value: unknown): boolean =>
  typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint' || Buffer.isBuffer(value)

const isByPrimaryKey = ({ primaryKeyAttributes: key }: ModelClass, where: unknown): boolean =>
  isPlainObject(where) && key.length > 0 && key.every((name: string) => isKeyValue(where[name]))

export const findOne = async (model: ModelClass, options?: Options): Promise<unknown> => {
  checkOptions('findOne', options)
  const needsLimit = options?.['limit'] === undefined && !isByPrimaryKey(model, options?.['where'])
  return model.findAll(needsLimit ? { plain: true, ...options, limit: 1 } : { plain: true, ...options })
}

export const findByPk = async (model: ModelClass, key: unknown, options?: Options): Promise<unknown> => {
  if (key === null || key === undefined)
    return options?.['rejectOnEmpty'] ? rejectEmpty(options['rejectOnEmpty']) : null
  if (!isKeyValue(key)) throw new Error(`Argument passed to findByPk is invalid: ${String(key)}`)
  return model.findOne({ ...options, where: { [model.primaryKeyAttribute as string]: key } })
}

export const findAndCountAll = async (
  model: ModelClass,
  options?: Options,
): Promise<{ count: unknown; rows: unknown }> => {
  checkOptions('findAndCountAll', options)
  // A group may be by a computed attribute, so only then does the count need them.
  const counting = options?.['group']
    ? { ...options, attributes: undefined, rowAttributes: options['attributes'] }
    : { ...options, attributes: undefined }
  const [count, rows] = await Promise.all([model.count(counting), model.findAll(options)])
  return { count, rows: count === 0 ? [] : rows }
}
