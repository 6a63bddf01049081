import type { Json } from 'fp-ts/lib/Json.js'
import type * as t from 'io-ts'
import * as T from '../builtin-types.js'
import { changeColumn, type Column, definitionOf, makeColumn, type Trait } from '../column.js'
import { malformed } from '../failure.js'

const wholeNumber = (what: string, value: number, least: number, most: number): number =>
  Number.isInteger(value) && value >= least && value <= most
    ? value
    : malformed(`${what} must be an integer from ${least} to ${most}, not ${String(value)}`)

const MAX_LENGTH = 2 ** 31 - 1

/** Text, of at most `length` characters when that is given. */
export const text = (length?: number): Column<string> =>
  makeColumn(length === undefined ? T.TEXT : T.textType(wholeNumber('The length of text', length, 1, MAX_LENGTH)))

/** A whole number of 32 bits, or of as many as given. With 53 it is a BIGINT read as `number`. */
export const integer = (bits: 8 | 16 | 24 | 32 | 53 = 32): Column<number> =>
  [8, 16, 24, 32, 53].includes(bits)
    ? makeColumn(T.integerType({ kind: 'integer', bits }))
    : malformed(`An integer has 8, 16, 24, 32 or 53 bits, not ${String(bits)}`)

/** A whole number of 64 bits, read as `bigint`. */
export const bigint = (): Column<bigint> => makeColumn(T.BIGINT)

/** A floating-point number of 64 bits, or of 32. */
export const float = (bits: 32 | 64 = 64): Column<number> =>
  bits === 64 || bits === 32
    ? makeColumn(bits === 64 ? T.FLOAT : T.floatType({ kind: 'float', bits }))
    : malformed(`A float has 32 or 64 bits, not ${String(bits)}`)

/** An exact number with `precision` digits, `scale` of them after the point, read as a string such as `'9.50'`. */
export const decimal = (precision: number, scale: number): Column<string> =>
  makeColumn(
    T.decimalType({
      kind: 'decimal',
      precision: wholeNumber('The precision of a decimal', precision, 1, 1000),
      scale: wholeNumber('The scale of a decimal', scale, 0, precision),
    }),
  )

/** True or false. */
export const boolean = (): Column<boolean> => makeColumn(T.BOOLEAN)

/** An instant, read as a `Date`. A column that is not `zoned` holds the time in UTC. */
export const timestamp = ({
  precision = 3,
  zoned = true,
}: { readonly precision?: number; readonly zoned?: boolean } = {}): Column<Date> =>
  makeColumn(T.timestampType(wholeNumber('The precision of a timestamp', precision, 0, 7), zoned))

/** A day with no time or zone, as `'2024-03-01'`. */
export const date = (): Column<string> => makeColumn(T.DATE)

/** A time of day, as `'13:45:00'` or `'13:45:00.25'`. */
export const time = (): Column<string> => makeColumn(T.TIME)

/** A UUID, read in lower case. */
export const uuid = (): Column<string> => makeColumn(T.UUID)

/** One of the given strings, which sort in the order given. `name` names the type on PostgreSQL. */
export const enumOf = <const Value extends string>(values: ReadonlyArray<Value>, name?: string): Column<Value> => {
  const given: unknown = values
  const distinct = Array.isArray(given) && given.length > 0 && new Set(given).size === given.length
  return distinct && values.every((value) => typeof value === 'string')
    ? makeColumn(T.enumType(values, name))
    : malformed('An enum needs a list of one or more different strings')
}

/** Bytes, at most `length` of them when that is given. They are read as a `Buffer`. */
export const binary = (length?: number): Column<Uint8Array> =>
  makeColumn(length === undefined ? T.BINARY : T.binaryType(wholeNumber('The length of bytes', length, 1, MAX_LENGTH)))

/** Reads and writes a column through an io-ts codec: a refinement adds a rule, any other codec converts the value. */
export const custom =
  <A, Stored, Input>(codec: t.Type<A, Stored, Input>) =>
  <Base, Traits extends Trait>(column: Column<Base, Traits>): Column<A | Extract<Base, null>, Traits> => {
    if (typeof codec?.is !== 'function' || typeof codec.decode !== 'function') {
      malformed('Column.custom needs an io-ts codec')
    }
    const { type } = definitionOf(column)
    const added = codec as unknown as t.Mixed
    const combined = type.custom === undefined ? added : (type.custom.pipe(added) as t.Mixed)
    return changeColumn(column, { type: { ...type, custom: combined } })
  }

/** A JSON document, checked by `codec` on the way in and out when one is given. */
export const json = <A = NonNullable<Json>, Stored = A>(codec?: t.Type<A, Stored, unknown>): Column<A> => {
  const document = makeColumn<A>(T.JSON_VALUE)
  return codec === undefined ? document : custom(codec)(document)
}
