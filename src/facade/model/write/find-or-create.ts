import { isPlainObject } from '../../../model/builtin-types.js'
import { passesTransactions } from '../../cls.js'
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

const attempt = async (model: ModelClass, options: Options, isAtomic: boolean): Promise<Found> => {
  const { sequelize } = model
  const create = async (more: Options): Promise<Found> => [
    await model['create'](valuesOf(options), { ...options, ...more }),
    true,
  ]
  const findOr = async (more: Options, otherwise: (more: Options) => Promise<Found>): Promise<Found> => {
    const found = await model['findOne']({ useMaster: true, ...options, ...more })
    return found ? [found, false] : otherwise(more)
  }
  const atomically = (work: (more: Options) => Promise<Found>): Promise<Found> =>
    sequelize.transaction(pick(options, ['logging', 'benchmark']), (transaction) => work({ transaction }))
  if (!isAtomic || transactionOf(sequelize, options)) return findOr({}, () => create({ [RECOVERABLE]: true }))
  // Under `useCLS` the hooks of the read expect a transaction too. Otherwise a row that is there costs one statement.
  return passesTransactions(sequelize)
    ? atomically((more) => findOr(more, create))
    : findOr({}, () => atomically(create))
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
  try {
    return await attempt(model, options, method === 'findOrCreate')
  } catch (error) {
    if (!(error instanceof UniqueConstraintError)) throw error
    // MySQL's snapshot hides the winner's row from a plain read.
    const needsLock = model.sequelize.coreDialect.name === 'mysql' && transactionOf(model.sequelize, options)
    const winner = await model['findOne']({ ...options, useMaster: true, ...(needsLock && { lock: 'SHARE' }) })
    if (!winner) throw mismatchIn(model, options, error) ?? error
    return [winner, false]
  }
}
