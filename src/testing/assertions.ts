/** Claims about a user's own queries, tested on generated data. A false one throws, with the smallest data found. */
import { inspect } from 'node:util'
import { type Clauses, collapsesRows } from '../algebra/clauses.js'
import { showTree } from '../algebra/show.js'
import type { AnyQuery } from '../algebra/types.js'
import { Failure } from '../model/failure.js'
import type { AnySchema } from '../model/schema-types.js'
import { dataSet, type DataOptions } from './arbitraries/index.js'
import { bounded, type EvaluateOptions } from './evaluate.js'
import { fc } from './fast-check.js'
import { accepts } from './interpreter/accepts.js'
import { read } from './interpreter/reading.js'
import { answerOf } from './interpreter/result.js'
import { shown } from './interpreter/values.js'
import { type Cells, type Tables, World } from './interpreter/world.js'

/** How a claim is tested. */
export interface AssertOptions extends DataOptions, EvaluateOptions {
  /** How many data sets to try; 200 unless given. */
  readonly runs?: number | undefined
  /** Repeats an earlier run, whose message gives its seed. */
  readonly seed?: number | undefined
}

/** What the assertions throw for a claim that is false. */
export class Counterexample extends Error {
  override readonly name = 'Counterexample'

  constructor(
    message: string,
    /** The shrunk rows on which the claim fails, by model. */
    readonly data: Tables,
    readonly seed: number,
  ) {
    super(message)
  }
}

/** `fault` says what is wrong. A trial with no rows in it is evidence of nothing. */
interface Trial {
  readonly hasRows: boolean
  readonly fault: string | undefined
}

const print = (value: unknown): string => inspect(value, { depth: null, breakLength: 100 })

const refute = (
  schema: AnySchema,
  [first, second]: readonly [Clauses, Clauses],
  { runs = 200, seed, nulls, near = [], ...options }: AssertOptions,
  attempt: (world: World) => Trial,
): void => {
  const trial = (data: Tables): Trial => attempt(new World(data, nulls !== 'largest'))
  // A query that cannot be evaluated is no counterexample, so it is reported as itself.
  trial({})
  let sawRows = false
  const property = fc.property(dataSet(schema, { ...options, near: [...near, first, second] }), (data) => {
    const { hasRows, fault } = trial(data)
    sawRows ||= hasRows
    return fault === undefined
  })
  const result = fc.check(property, { numRuns: runs, unbiased: true, ...(seed === undefined ? {} : { seed }) })
  const [data] = result.counterexample ?? []
  if (result.errorInstance instanceof Failure) throw result.errorInstance
  if (data !== undefined) {
    const rows = Object.fromEntries(Object.entries(data).filter(([, some]) => some.length > 0))
    const lines = [
      trial(data).fault,
      `first: ${showTree(first)}`,
      `second: ${showTree(second)}`,
      `data: ${print(rows)}`,
    ]
    throw new Counterexample([...lines, `seed: ${result.seed}`].join('\n'), data, result.seed)
  }
  if (!sawRows) {
    throw new Error(
      `The first query found no row in ${runs} data sets, so nothing was tested; give more runs, or generators in { fields }`,
    )
  }
}

/** Throws unless two queries give the same rows in the same order, on every data set tried. */
export const assertAgree = (
  schema: AnySchema,
  first: AnyQuery,
  second: AnyQuery,
  options: AssertOptions = {},
): void => {
  const [a, b] = [bounded(first), bounded(second)]
  refute(schema, [a, b], options, (world) => {
    const [left, right] = [answerOf(a, world), answerOf(b, world)]
    const sameRows = accepts(left, right.rows) && accepts(right, left.rows)
    const sameTies = accepts(left, right.arranged(true)) && accepts(right, left.arranged(true))
    return {
      hasRows: left.runs.length > 0,
      fault: !sameRows
        ? `The queries disagree: the first gives ${print(left.rows)}, and the second ${print(right.rows)}`
        : !sameTies
          ? `Only one of the queries promises the order of ${print(left.rows)}`
          : undefined,
    }
  })
}

/** Throws unless every row that `narrow` reads is one that `wide` reads, whatever each of them selects. */
export const assertImplies = (
  schema: AnySchema,
  narrow: AnyQuery,
  wide: AnyQuery,
  options: AssertOptions = {},
): void => {
  const [a, b] = [bounded(narrow), bounded(wide)]
  const [model] = [...a.models, ...b.models]
  if (model === undefined || [a, b].some((query) => collapsesRows(query) || query.sources.length > 0)) {
    throw new Error(
      "assertImplies compares rows of one model's table, so it takes no grouped, distinct or combined query",
    )
  }
  refute(schema, [a, b], options, (world) => {
    const rowsOf = (query: Clauses): ReadonlyArray<Cells> =>
      read(query, { world, model })
        .runs(undefined)
        .flat()
        .map(({ cells }) => cells)
    const [rows, allowed] = [rowsOf(a), new Set(rowsOf(b))]
    const stray = rows.find((row) => !allowed.has(row))
    const plain =
      stray && Object.fromEntries([...model.table.fields].map(([name, { type }]) => [name, shown(stray[name], type)]))
    return {
      hasRows: rows.length > 0,
      fault: plain && `The first query reads a row of ${model.name} that the second does not: ${print(plain)}`,
    }
  })
}
