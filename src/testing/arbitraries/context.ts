/** What the generators of filters, expressions and queries share. */
import { isDeepStrictEqual } from 'node:util'
import * as ExprApi from '../../algebra/expression/index.js'
import { fieldRef } from '../../algebra/expr.js'
import * as QueryApi from '../../algebra/query/index.js'
import { term } from '../../algebra/term.js'
import * as WhereApi from '../../algebra/where/index.js'
import type { ColumnType } from '../../model/column-type.js'
import { isToMany, type ModelDefinition } from '../../model/model.js'
import { isNumeric } from '../../model/sql-type.js'
import type { Field } from '../../model/table.js'
import type { Arbitrary } from '../fast-check.js'
import type { Values } from './value.js'

export type Step = (query: unknown) => unknown

type Untyped<Api, Result> = Readonly<Record<keyof Api, (...args: ReadonlyArray<unknown>) => Result>>

/** The public builders, for a schema that is known only at run time. */
export const Q = QueryApi as unknown as Untyped<typeof QueryApi, Step>
export const W = WhereApi as unknown as Untyped<typeof WhereApi, unknown>
export const X = ExprApi as unknown as Untyped<typeof ExprApi, unknown>

export const applied = (start: unknown, steps: ReadonlyArray<Step | ReadonlyArray<Step> | undefined>): unknown =>
  steps.flat().reduce((query, step) => (step === undefined ? query : step(query)), start)

export const reference = (name: string, via: ReadonlyArray<string> = [], depth = 0): unknown =>
  term(fieldRef(name, via, depth))

export interface Context {
  readonly values: Values
  readonly made: Map<string, unknown>
  readonly model: ModelDefinition
  /** The model of the enclosing query, where a filter may refer to its row. */
  readonly outer?: ModelDefinition | undefined
  /** How many more levels of queries and expressions may nest. */
  readonly depth: number
}

export const deeper = (context: Context): Context => ({ ...context, depth: context.depth - 1 })

export const inside = (context: Context, model: ModelDefinition, correlated: boolean): Context => ({
  ...deeper(context),
  model,
  outer: correlated ? context.model : undefined,
})

/** The generators refer to each other many times over, so each is made once. */
export const once = <A>({ made, model, outer, depth }: Context, name: string, make: () => A): A => {
  const key = JSON.stringify([name, model.name, outer?.name, depth])
  if (!made.has(key)) made.set(key, make())
  return made.get(key) as A
}

const COMPARABLE = [
  'text',
  'integer',
  'bigint',
  'float',
  'decimal',
  'boolean',
  'timestamp',
  'date',
  'time',
  'uuid',
  'enum',
  'binary',
  'inet',
  'cidr',
  'macaddr',
]

/** What an array or a range is made of, at any depth. */
const innermost = (type: ColumnType): ColumnType => (type.element === undefined ? type : innermost(type.element))

/** Its values have an order, and equal ones are spelt alike, so a group or an extreme has one right value. */
export const isComparable = ({ type }: Pick<Field, 'type'>): boolean => COMPARABLE.includes(innermost(type).sql.kind)

export const isOrdered = ({ type }: Pick<Field, 'type'>): boolean =>
  isComparable({ type }) || innermost(type).sql.kind === 'citext'

export const hasEquality = ({ type }: Pick<Field, 'type'>): boolean =>
  isOrdered({ type }) || ['json', 'hstore'].includes(innermost(type).sql.kind)

/** Each column of enums has a type of its own on PostgreSQL, which nothing else can have. */
export const isEnum = (type: ColumnType): boolean => innermost(type).sql.kind === 'enum'

export const isSameType = (a: ColumnType, b: ColumnType): boolean =>
  hasEquality({ type: a }) && (isEnum(a) ? a === b : isDeepStrictEqual(a.sql, b.sql))

export const fieldsOf = ({ table }: ModelDefinition): ReadonlyArray<Field> => [...table.fields.values()]

const isExact = ({ sql }: ColumnType): boolean => isNumeric(sql) && sql.kind !== 'float'

const isNumber = ({ sql }: ColumnType): boolean => sql.kind === 'integer' || sql.kind === 'float'

const isText = ({ sql }: ColumnType): boolean => sql.kind === 'text' || sql.kind === 'citext'

/** A float is never paired with a number that it would have to round. */
export const areComparable = (a: ColumnType, b: ColumnType): boolean => {
  if (!isOrdered({ type: a })) return false
  if (isEnum(a) || a.sql.kind === 'range') return isSameType(a, b)
  if (a.element !== undefined)
    return b.sql.kind === 'array' && b.element !== undefined && areComparable(a.element, b.element)
  return a.sql.kind === b.sql.kind || [isExact, isNumber, isText].some((isOfSort) => isOfSort(a) && isOfSort(b))
}

/** An expression, with values that it is likely to have. */
export interface Term {
  readonly expr: unknown
  readonly type: ColumnType
  readonly values: Arbitrary<unknown> | undefined
}

/** Every field in reach: the row's own, then those of its to-one relations and of the enclosing row. */
export const referencesIn = (context: Context): readonly [own: ReadonlyArray<Term>, further: ReadonlyArray<Term>] =>
  once(context, 'references', () => {
    const { model, outer, values } = context
    const of = (holder: ModelDefinition, via: ReadonlyArray<string>, depth: number): ReadonlyArray<Term> =>
      fieldsOf(holder).map((field) => ({
        expr: reference(field.name, via, depth),
        type: field.type,
        values: values.present(holder, field),
      }))
    const toOne = [...model.relations.values()].filter((relation) => !isToMany(relation))
    return [
      of(model, [], 0),
      [...toOne.flatMap(({ name, target }) => of(target, [name], 0)), ...(outer ? of(outer, [], 1) : [])],
    ]
  })

/** The models that relations lead to, and the model itself. */
export const neighbours = (model: ModelDefinition): ReadonlyArray<ModelDefinition> => [
  ...new Set([model, ...[...model.relations.values()].map(({ target }) => target)]),
]
