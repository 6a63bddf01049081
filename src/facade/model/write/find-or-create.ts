import { isPlainObject } from '../../../model/builtin-types.js'
import { UniqueConstraintError } from '../../errors.js'
import { transactionOf } from '../../execute.js'
import { type Instance, type ModelClass, type Options, pick, type Values } from '../internal.js'
import { RECOVERABLE } from './insert.js'

export type Found = [row: Instance, isNew: boolean]

const checked = (options: Options | undefined, method: string): Options => {
  if (options?.['where']) return options
  throw new Error(
    `Missing where attribute in the options parameter passed to ${method}. Please note that the API has changed, and is now options only (an object with where, defaults keys, transaction etc.)`,
  )
}

/** An entry of `where` that holds operators is no value for a new row. */
const isValue = (value: unknown): boolean => !isPlainObject(value) || Object.getOwnPropertySymbols(value).length === 0

const valuesOf = ({ where, defaults }: Options): Values => {
  const values: Values = isPlainObject(where)
    ? Object.fromEntries(Object.entries(where).filter(([, each]) => isValue(each)))
    : {}
  for (const name in defaults) if (defaults[name] !== undefined) values[name] = defaults[name]
  return values
}

export const findOrBuild = async (model: ModelClass, given: Options): Promise<Found> => {
  const options = checked(given, 'findOrBuild')
  const found = await model['findOne'](options)
  return found ? [found, false] : [model['build'](valuesOf(options), { include: options['include'] }), true]
}

const createFor = (model: ModelClass, options: Options, isAtomic: boolean): Promise<Instance> => {
  const { sequelize } = model
  const create = (more: Options): Promise<Instance> => model['create'](valuesOf(options), { ...options, ...more })
  if (!isAtomic || transactionOf(sequelize, options)) return create({ [RECOVERABLE]: true })
  return sequelize.transaction(pick(options, ['logging', 'benchmark']), (transaction) => create({ transaction }))
}

/** A hook or a setter that changes a value of `where` makes a row which the same call can never find. */
const mismatchIn = (model: ModelClass, { where }: Options, { fields }: UniqueConstraintError): Error | undefined => {
  for (const [column, stored] of Object.entries(fields)) {
    const name = model.fieldRawAttributesMap[column]?.fieldName ?? column
    if (typeof where[name] !== 'string' || where[name] === stored) continue
    return new Error(
      `${model.name}#findOrCreate: value used for ${name} was not equal for both the find and the create calls, '${where[name]}' vs '${String(stored)}'`,
    )
  }
  return undefined
}

/** When another caller wins the race to create the row, the unique key says so, and its row is the result. */
export const findOrCreate = async (model: ModelClass, given: Options, method = 'findOrCreate'): Promise<Found> => {
  const options = checked(given, method)
  const found = await model['findOne']({ useMaster: true, ...options })
  if (found) return [found, false]
  try {
    return [await createFor(model, options, method === 'findOrCreate'), true]
  } catch (error) {
    if (!(error instanceof UniqueConstraintError)) throw error
    // MySQL's snapshot hides the winner's row from a plain read.
    const needsLock = model.sequelize.coreDialect.name === 'mysql' && transactionOf(model.sequelize, options)
    const winner = await model['findOne']({ ...options, useMaster: true, ...(needsLock && { lock: 'SHARE' }) })
    if (!winner) throw mismatchIn(model, options, error) ?? error
    return [winner, false]
  }
}
