import { type Clauses, narrowed } from '../../algebra/clauses.js'
import { compare, type Expr, fieldRef, junction, operandOf } from '../../algebra/expr.js'
import type { AnyQuery, ShapeOf } from '../../algebra/types.js'
import { isPlainObject } from '../../model/builtin-types.js'
import { invalid } from '../../model/failure.js'
import type { ModelDefinition } from '../../model/model.js'
import type { Field } from '../../model/table.js'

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
  return narrowed(query, keyCondition(model, key))
}

/** The value that a test requires of a field, where it is a primitive. */
export const keyIn = (test: Expr, { name }: Field): unknown => {
  if (test._tag !== 'Compare' || test.operator !== '=') return undefined
  const { left, right } = test
  if (left._tag !== 'Field' || left.name !== name) return undefined
  const isOwn = left.via.length === 0 && left.depth === 0 && left.binder === undefined
  return isOwn && right._tag === 'Value' && right.type === undefined && typeof right.value !== 'object'
    ? right.value
    : undefined
}
