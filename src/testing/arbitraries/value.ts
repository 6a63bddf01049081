import { type ColumnType, issuesOf } from '../../model/column-type.js'
import { attempt } from '../../model/failure.js'
import type { ModelDefinition } from '../../model/model.js'
import type { Field } from '../../model/table.js'
import { type Arbitrary, type EitherArbitrary, fc } from '../fast-check.js'
import { held, spelt } from '../interpreter/values.js'
import { candidatesOf } from './awkward.js'
import { among, either, pick } from './choice.js'
import { type Mention, mentionsIn, valuesAround } from './mentions.js'

/** How the values of fields are generated. */
export interface ValueOptions {
  /** Generators to use for some fields, keyed as `Model.field`. A column with a narrow codec needs one. */
  readonly fields?: Readonly<Record<string, EitherArbitrary<unknown>>> | undefined
  /** Queries whose values, and their neighbours, are to turn up in the rows, so that their filters match some. */
  readonly near?: ReadonlyArray<unknown> | undefined
}

const SAMPLES = 200

/** A codec passes a range that runs backwards or whose canonical end is too large, and a cidr with a host's bits. */
const isStorable = (value: unknown, type: ColumnType): boolean => {
  const stored = attempt(() => spelt(held(value, type, 'a candidate'), type))
  return stored._tag === 'Right' && type.codec.is(stored.right)
}

/** Values of a type that are never NULL, or nothing if none can be found that its codecs allow. */
export const valuesOfType = (
  type: ColumnType,
  mentioned: ReadonlyArray<unknown> = [],
): Arbitrary<unknown> | undefined => {
  const { common = [], awkward = [], any } = candidatesOf(type.sql) ?? {}
  const isValid = (value: unknown): boolean =>
    value !== null && value !== undefined && issuesOf(type, value).length === 0 && isStorable(value, type)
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
          own.flatMap((mention) => valuesAround(mention, field.type.sql)),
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
