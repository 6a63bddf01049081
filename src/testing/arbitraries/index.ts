/** fast-check generators derived from a schema. They favour awkward values, and shrink towards the empty. */
import { clausesOf } from '../../algebra/clauses.js'
import type { Filter } from '../../algebra/filter-types.js'
import { showTree } from '../../algebra/show.js'
import { conditionOf, term } from '../../algebra/term.js'
import type { AnyQuery } from '../../algebra/types.js'
import { modelOf } from '../../model/model.js'
import type { AnyModel, AnySchema, Row } from '../../model/schema-types.js'
import type { DataSet } from '../data-set.js'
import { type Arbitrary, fc, portable, type PortableArbitrary } from '../fast-check.js'
import { analysisIn } from './analysis.js'
import { applied, type Context } from './context.js'
import { dataSetOf, rowOf } from './data.js'
import { filterIn } from './filter.js'
import { type Steps, stepsIn } from './query.js'
import { type ValueOptions, Values } from './value.js'

export type { ValueOptions }

/** How data sets are generated. */
export interface DataOptions extends ValueOptions {
  /** The most rows of each model; 8 unless given. */
  readonly maxRows?: number | undefined
}

/** How filters and queries are generated. */
export interface QueryOptions extends ValueOptions {
  /** How deep includes, relation filters and subqueries nest; 2 unless given. */
  readonly depth?: number | undefined
}

const count = (name: string, value: number): number => {
  if (Number.isSafeInteger(value) && value >= 0) return value
  throw new RangeError(`${name} must be an integer of 0 or more, not ${String(value)}`)
}

const contextFor = (model: unknown, { depth = 2, ...options }: QueryOptions): Context => ({
  values: new Values(options),
  made: new Map(),
  model: modelOf(model),
  depth: count('depth', depth),
})

/** Makes a counterexample print as a query, not as its tree. */
const printed = (value: object, tree: unknown): object =>
  Object.defineProperty(value, fc.toStringMethod, { value: () => showTree(tree) })

const queriesFrom = (model: AnyModel, steps: Arbitrary<Steps>): PortableArbitrary<AnyQuery> =>
  portable(steps.map((some) => clausesOf(applied(model, some))).map((clauses) => printed({ ...clauses }, clauses)))

/** Whole rows of a model that its codecs and rules allow. */
export const row = <M extends AnyModel>(model: M, options?: ValueOptions): PortableArbitrary<Row<M>> =>
  portable(rowOf(modelOf(model), new Values(options)))

/** Rows for every model of a schema, which satisfy its unique keys and foreign keys. */
export const dataSet = <S extends AnySchema>(
  schema: S,
  { maxRows = 8, ...options }: DataOptions = {},
): PortableArbitrary<DataSet<S>> =>
  portable(dataSetOf(Object.values(schema).map(modelOf), new Values(options), count('maxRows', maxRows)))

/** Filters on a model, over its fields and its relations. */
export const filter = <M extends AnyModel>(model: M, options: QueryOptions = {}): PortableArbitrary<Filter<M>> =>
  portable(
    filterIn(contextFor(model, options))
      .map(conditionOf)
      .map((condition) => printed(term<object>(condition), condition)),
  )

/** Queries that read a model's rows. Any two of them merge. */
export const query = (model: AnyModel, options: QueryOptions = {}): PortableArbitrary<AnyQuery> =>
  queriesFrom(model, stepsIn(contextFor(model, options)))

/** Queries that start from a model and compute, group, join, rank or combine its rows. */
export const analysis = (model: AnyModel, options: QueryOptions = {}): PortableArbitrary<AnyQuery> =>
  queriesFrom(model, analysisIn(contextFor(model, options)))
