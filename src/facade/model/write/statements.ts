/** From an application's values and filters to the core's writes. */
import { type Clauses, EMPTY, named, type NamedExpr } from '../../../algebra/clauses.js'
import { type Expr, NONE, operandOf } from '../../../algebra/expr.js'
import * as store from '../../../effects/write/store/index.js'
import { withSession } from '../../execute.js'
import { SequelizeMethod } from '../../expressions.js'
import { valueToExpr, whereToExpr } from '../../query/where.js'
import { coreModelOf } from '../core-model.js'
import type { ModelClass, Options, Values } from '../internal.js'

export const contextOf = (model: ModelClass, { replacements, bind }: Options): Parameters<typeof whereToExpr>[1] => ({
  sequelize: model.sequelize,
  model,
  replacements,
  bind,
})

export const filterOf = (model: ModelClass, where: unknown, options: Options): Expr | undefined =>
  whereToExpr(where, contextOf(model, options))

/** Whether a write reads its rows back without being asked to, as it does in Sequelize on these databases. */
export const returnsRows = ({ sequelize }: ModelClass): boolean =>
  ['postgres', 'mssql'].includes(sequelize.getDialect())

export const returningDefault = (model: ModelClass): Options => (returnsRows(model) ? { returning: true } : {})

/** The attributes that a `returning` option names, by their own names or their columns'. */
export const returnedBy = (model: ModelClass, returning: unknown): ReadonlyArray<string> => {
  if (!returning) return NONE
  if (!Array.isArray(returning) || returning.includes('*')) return model._layout.stored
  return returning.map((name: string) => {
    const attribute = model.fieldRawAttributesMap[name] ?? model.tableAttributes[name]
    if (attribute === undefined)
      throw new Error(`The option "returning" names "${name}", which ${model.name} does not have`)
    return attribute.fieldName
  })
}

/** The values that have a column and are to be sent, checked against their types if `typeValidation` is on. */
export const storedValues = (model: ModelClass, values: Values, names: Iterable<string>, options: Options): Values => {
  const { attributes } = model._layout
  const omitNull = options['omitNull'] ?? model.options['omitNull']
  const checksTypes = model.sequelize.options.typeValidation
  const stored: Values = {}
  for (const name of names) {
    const value = values[name]
    const attribute = attributes.get(name)
    if (value === undefined || attribute === undefined || model._virtualAttributes.has(name)) continue
    if (value === null) {
      // An association is removed by a null, so `omitNull` spares foreign keys and whatever `allowNull` lists.
      const isSpared = attribute['references'] || name.endsWith('Id') || options['allowNull']?.includes?.(name)
      if (attribute['autoIncrement'] || (omitNull && !isSpared)) continue
    } else if (checksTypes && !(value instanceof SequelizeMethod)) attribute.type.validate?.(value)
    stored[name] = value
  }
  return stored
}

export const assignmentsOf = (model: ModelClass, values: Values, options: Options): Array<NamedExpr> =>
  Object.keys(values).map((name) => {
    const value = values[name]
    return named(
      name,
      value instanceof SequelizeMethod ? valueToExpr(value, contextOf(model, options)) : operandOf(value),
    )
  })

const limitOf = (limit: unknown): number | undefined =>
  limit === undefined || limit === null ? undefined : Number(limit)

/** The rows that `where` holds for, or all of them without one. */
export const rowsOf = (model: ModelClass, where: Expr | undefined, limit?: unknown): Clauses => ({
  ...EMPTY,
  models: [coreModelOf(model)],
  where,
  limit: limitOf(limit),
  allRows: true,
})

/** `values` are those of the row, for the error that a broken constraint gives. */
export const updateRows = (
  model: ModelClass,
  query: Clauses,
  set: ReadonlyArray<NamedExpr>,
  options: Options,
  values?: Values,
): Promise<store.Changed> => {
  const returning = returnedBy(model, options['returning'])
  return withSession(model.sequelize, options, (session) => store.updateRows(session, query, set, returning), {
    model,
    values,
  })
}

export const deleteRows = async (model: ModelClass, query: Clauses, options: Options): Promise<number> => {
  const { affected } = await withSession(model.sequelize, options, (session) => store.deleteRows(session, query), {
    model,
  })
  return affected
}
