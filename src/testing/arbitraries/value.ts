import { isNode } from '../../algebra/tree.js'
import { type ColumnType, issuesOf } from '../../model/column-type.js'
import type { ModelDefinition } from '../../model/model.js'
import type { Field } from '../../model/table.js'
import { type Arbitrary, type EitherArbitrary, fc } from '../fast-check.js'
import { Exact } from '../interpreter/exact.js'
import { candidatesOf } from './awkward.js'
import { among, either, pick } from './choice.js'

/** How the values of fields are generated. */
export interface ValueOptions {
  /** Generators to use for some fields, keyed as `Model.field`. A column with a narrow codec needs one. */
  readonly fields?: Readonly<Record<string, EitherArbitrary<unknown>>> | undefined
  /** Queries whose values, and their neighbours, are to turn up in the rows, so that their filters match some. */
  readonly near?: ReadonlyArray<unknown> | undefined
}

const neighboursOf = (value: unknown): ReadonlyArray<unknown> => {
  if (Array.isArray(value)) return [value, ...value.flatMap(neighboursOf)]
  if (typeof value === 'number') return [value, value - 1, value + 1]
  if (typeof value === 'bigint') return [value, value - 1n, value + 1n]
  if (value instanceof Date) return [0, -1, 1, -1000, 1000].map((step) => new Date(value.getTime() + step))
  if (typeof value !== 'string') return [value]
  if (/^-?\d+(\.\d+)?$/.test(value)) {
    const exact = Exact.parse(value)
    return [value, ...[-1n, 1n].map((step) => String(exact.plus(new Exact(step, exact.scale))))]
  }
  const matching = (any: string): string => value.replace(/\\(.)|%/gsu, (_, literal?: string) => literal ?? any)
  return [...new Set([value, matching(''), matching('x')])]
}

interface Mention {
  /** The field that the value was tested against, where that is plain. */
  readonly field: unknown
  readonly value: unknown
}

const mentionsIn = (root: unknown): ReadonlyArray<Mention> => {
  const found: Array<Mention> = []
  const pending: Array<Mention> = [{ field: undefined, value: root }]
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const { field, value: node } = next
    if (Array.isArray(node)) for (const value of node) pending.push({ field, value })
    else if (!isNode(node)) continue
    else if (node._tag === 'Value') for (const value of neighboursOf(node['value'])) found.push({ field, value })
    else {
      const tested = node['subject'] ?? node['left'] ?? node['operand']
      const inner =
        isNode(tested) && tested._tag === 'Field' ? tested['name'] : node._tag === 'Query' ? undefined : field
      pending.push({ field: inner, value: Object.values(node) })
    }
  }
  return found
}

const SAMPLES = 200

/** Values of a type that are never NULL, or nothing if none can be found that its codecs allow. */
export const valuesOfType = (
  type: ColumnType,
  mentioned: ReadonlyArray<unknown> = [],
): Arbitrary<unknown> | undefined => {
  const { common = [], awkward = [], any } = candidatesOf(type.sql) ?? {}
  const isValid = (value: unknown): boolean =>
    value !== null && value !== undefined && issuesOf(type, value).length === 0
  const decoded = (stored: unknown): unknown => {
    const result = type.custom?.decode(stored)
    return result === undefined ? stored : result._tag === 'Right' ? result.right : null
  }
  const from = (values: ReadonlyArray<unknown>): Arbitrary<unknown> | undefined => {
    const valid = values.filter(isValid)
    return valid.length === 0 ? undefined : pick(valid)
  }
  // Sampling, unlike filtering, ends even when a codec allows almost nothing.
  const sampled = any && fc.sample(any, { numRuns: SAMPLES, seed: 1 }).map(decoded)
  const isWide = sampled !== undefined && sampled.filter(isValid).length > SAMPLES / 4
  return among(
    [11, from(common.map(decoded))],
    [16, from(mentioned)],
    [7, from(awkward.map(decoded))],
    [2, isWide ? any?.map(decoded).filter(isValid) : from(sampled ?? [])],
  )
}

/** The values of each field, made once, so that rows and filters draw on the same ones. */
export class Values {
  private readonly known = new Map<Field, Arbitrary<unknown> | undefined>()
  private readonly mentions: ReadonlyArray<Mention>

  constructor(private readonly options: ValueOptions = {}) {
    this.mentions = mentionsIn(options.near ?? [])
  }

  present(model: ModelDefinition, field: Field): Arbitrary<unknown> | undefined {
    const given = this.options.fields?.[`${model.name}.${field.name}`]
    if (given !== undefined) return given as Arbitrary<unknown>
    if (!this.known.has(field)) {
      const mentions = [...this.mentions, ...mentionsIn(model.table.defaultScope)]
      const own = mentions.filter((mention) => mention.field === field.name || mention.field === undefined)
      this.known.set(
        field,
        valuesOfType(
          field.type,
          own.map(({ value }) => value),
        ),
      )
    }
    return this.known.get(field)
  }

  cell(model: ModelDefinition, field: Field): Arbitrary<unknown> {
    const present = this.present(model, field)
    if (field.nullable) return either<unknown>([field.role === 'deletedAt' ? 9 : 1, fc.constant(null)], [3, present])
    if (present !== undefined) return present
    const place = `${model.name}.${field.name}`
    throw new Error(`No value could be generated for ${place}; give a generator in { fields: { '${place}': ... } }`)
  }
}
