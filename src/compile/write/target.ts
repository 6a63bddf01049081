/** Finds the rows that an update or a delete is for. */
import { type Clauses, collapsesRows, EMPTY, isPaged, named } from '../../algebra/clauses.js'
import { compare, type Expr, fieldRef, junction, NONE } from '../../algebra/expr.js'
import { isNoFilter } from '../../algebra/tree.js'
import { invalid } from '../../model/failure.js'
import type { ModelDefinition } from '../../model/model.js'
import type { Dialect } from '../dialect.js'
import { asDerived, hasWindow } from '../read/nesting.js'
import { open, type Opened } from '../read/open.js'
import { Context } from '../read/scope.js'
import { hasSubquery } from './assignment-order.js'

export const modelWritten = (query: Clauses): ModelDefinition => {
  const [model] = query.models
  if (model !== undefined) return model
  return invalid(
    query.where?._tag === 'Invalid' ? `Not a query: ${query.where.message}` : 'A write needs a query on a model',
  )
}

/** Reads the keys of the wanted rows as a derived table, which any clause can be part of and MySQL copies first. */
const byKey = (query: Clauses, model: ModelDefinition): Clauses => {
  const key = model.table.primaryKey.map(({ name }) => name)
  if (key.length === 0) invalid(`${model.name} has no primary key, so a write to it takes only a plain filter`)
  const keys = asDerived({
    ...query,
    includes: NONE,
    lock: undefined,
    distinct: !isPaged(query),
    order: isPaged(query) ? query.order : NONE,
    projection: key.map((name) => named(name, fieldRef(name))),
  })
  const same = junction(
    'And',
    key.map((name) => compare('=', fieldRef(name), fieldRef(name, NONE, 1))),
  )
  const where: Expr =
    key.length === 1
      ? { _tag: 'InQuery', operand: fieldRef(key.join()), query: keys }
      : { _tag: 'Exists', quantifier: 'some', relation: undefined, query: { ...keys, where: same } }
  return {
    ...EMPTY,
    models: [model],
    computed: query.joins.length === 0 ? query.computed : NONE,
    where,
    unscoped: true,
    withDeleted: true,
  }
}

/** Refuses a query whose rows cannot be written, or that may have lost its filter by mistake. */
export const checkTarget = (query: Clauses, verb: string): ModelDefinition => {
  const model = modelWritten(query)
  if (isNoFilter(query.where) && !query.allRows) {
    invalid(`${model.name}: this would ${verb} every row, as it has no filter; add Query.allRows if that is meant`)
  }
  if (collapsesRows(query)) invalid(`${model.name}: grouped or distinct rows cannot be written`)
  if (query.lock?.wait !== undefined) {
    invalid(`${model.name}: to ${verb} with "${query.lock.wait}", read the rows first`)
  }
  return model
}

export const openTarget = (query: Clauses, verb: string, dialect: Dialect): Opened => {
  const model = checkTarget(query, verb)
  const scope = query.unscoped ? undefined : model.table.defaultScope
  const isPlain =
    !isPaged(query) &&
    query.joins.length + query.sources.length === 0 &&
    !hasWindow(query.computed) &&
    (dialect.write.readsOwnTable ||
      !hasSubquery([query.where, query.computed, scope?.where]) ||
      model.table.primaryKey.length === 0)
  const context = new Context(dialect)
  context.aliases.fresh(model.table.name)
  return open(isPlain ? query : byKey(query, model), { context, bare: true })
}
