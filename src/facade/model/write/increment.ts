/** Adding to numbers in the database, so that concurrent changes are all kept. */
import { named } from '../../../algebra/clauses.js'
import { type Expr, fieldRef } from '../../../algebra/expr.js'
import { SequelizeMethod } from '../../expressions.js'
import { applyScope } from '../../query/scope.js'
import { valueToExpr } from '../../query/where.js'
import { coreModelOf } from '../core-model.js'
import { completeKeyOf } from '../instance/identity.js'
import { classOf, type Instance, type ModelClass, type Options, type Values, withDefaults } from '../internal.js'
import { requireWhere } from './bulk-update.js'
import { absorb } from './insert.js'
import { assignmentsOf, contextOf, filterOf, returningDefault, rowsOf, updateRows } from './statements.js'
import { timeFor, touchedBy } from './timestamps.js'

export type Amounts = string | ReadonlyArray<string> | Values

export type Incremented = [[rows: ReadonlyArray<Values> | undefined, affected: number]]

const amountsOf = (fields: Amounts, by: unknown): Array<[string, unknown]> =>
  typeof fields === 'string' || Array.isArray(fields)
    ? [fields].flat().map((name: string) => [name, by])
    : Object.entries(fields)

const isAmount = (amount: unknown): boolean =>
  typeof amount === 'bigint' ||
  (['number', 'string'].includes(typeof amount) && amount !== '' && Number.isFinite(Number(amount)))

const stepOf = (model: ModelClass, name: string, operator: string, amount: unknown, options: Options): Expr => {
  const isSql = amount instanceof SequelizeMethod
  if (!isSql && !isAmount(amount)) throw new TypeError(`The amount for ${model.name}.${name} must be a number`)
  const right: Expr = isSql
    ? { _tag: 'Tuple', items: [valueToExpr(amount, contextOf(model, options))] }
    : { _tag: 'Value', value: amount, type: coreModelOf(model).field(name).type }
  return { _tag: 'Infix', operator, left: fieldRef(name), right }
}

export const increment = async (model: ModelClass, fields: Amounts, given?: Options): Promise<Incremented> => {
  const options = withDefaults(applyScope(model, given ?? {}), { by: 1, increment: true, ...returningDefault(model) })
  requireWhere(options, options['increment'] ? 'increment' : 'decrement')
  const set = amountsOf(fields, options['by']).map(([field, amount]) => {
    const name = model.rawAttributes[field] ? field : (model.fieldRawAttributesMap[field]?.fieldName ?? field)
    return named(name, stepOf(model, name, options['increment'] ? '+' : '-', amount, options))
  })
  const isFree = (name: string | undefined): name is string =>
    name !== undefined && !set.some((each) => each.name === name)
  const version = model._versionAttribute
  const updatedAt = touchedBy(model, options)
  if (isFree(version)) set.push(named(version, stepOf(model, version, '+', 1, options)))
  if (isFree(updatedAt)) set.push(...assignmentsOf(model, { [updatedAt]: timeFor(model, updatedAt) }, options))
  const { rows, affected } = await updateRows(
    model,
    rowsOf(model, filterOf(model, options['where'], options)),
    set,
    options,
  )
  return [[options['returning'] ? rows : undefined, affected]]
}

export const incrementInstance = async (
  instance: Instance,
  fields: Amounts,
  options: Options = {},
): Promise<Instance> => {
  const where = { ...options['where'], ...completeKeyOf(instance, 'increment') }
  const [[rows]]: Incremented = await increment(classOf(instance)['unscoped'](), fields, {
    ...options,
    where,
    instance,
  })
  const unsaved = instance._changes ?? new Set()
  const amounts = amountsOf(fields, 1).map(([name]) => name)
  const fresh = Object.entries(rows?.[0] ?? {}).filter(([name]) => amounts.includes(name) || !unsaved.has(name))
  absorb(instance, Object.fromEntries(fresh))
  return instance
}
