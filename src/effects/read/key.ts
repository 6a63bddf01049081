import { type Clauses, withClause } from '../../algebra/clauses.js'
import { both, compare, type Expr, fieldRef, junction, operandOf } from '../../algebra/expr.js'
import type { AnyQuery, ShapeOf } from '../../algebra/types.js'
import { isPlainObject } from '../../model/builtin-types.js'
import { invalid } from '../../model/failure.js'
import type { ModelDefinition } from '../../model/model.js'

type KeyFields<Q extends AnyQuery> = Pick<ShapeOf<Q>['row'], ShapeOf<Q>['key'] & keyof ShapeOf<Q>['row']>

type OnlyValue<Fields, Name extends keyof Fields = keyof Fields> = Name extends unknown
  ? [keyof Fields] extends [Name]
    ? Fields[Name]
    : Fields
  : never

/** The value of a primary key, or an object with the fields of a composite one. */
export type KeyValue<Q extends AnyQuery> = OnlyValue<KeyFields<Q>>

const keyCondition = (model: ModelDefinition, key: unknown): Expr => {
  const { primaryKey } = model.table
  if (primaryKey.length === 0) invalid(`${model.name} has no primary key`)
  if (primaryKey.length > 1 && !isPlainObject(key)) {
    invalid(`The key of ${model.name} is an object with ${primaryKey.map(({ name }) => name).join(' and ')}`)
  }
  const partOf = (name: string): unknown => (primaryKey.length === 1 ? key : (key as Record<string, unknown>)[name])
  return junction(
    'And',
    primaryKey.map(({ name }) => compare('=', fieldRef(name), operandOf(partOf(name)))),
  )
}

export const withKey = (query: Clauses, key: unknown): Clauses => {
  const model = query.models[0] ?? invalid('Finding by key needs a model, or a query on one')
  return withClause(query, 'where', both(query.where, keyCondition(model, key)))
}
