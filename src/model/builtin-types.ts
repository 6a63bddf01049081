/** The column types that every database has. */
import type { Json } from 'fp-ts/lib/Json.js'
import * as t from 'io-ts'
import { type ColumnType, columnType, expecting } from './column-type.js'
import { digitsOf } from './decimal.js'
import { shortestFloat32 } from './float32.js'
import type { DecimalType, IntegerType, SqlTypeOf } from './sql-type.js'

const isText = (value: unknown): value is string => typeof value === 'string' && value.isWellFormed()
const anyText = expecting<string>('a well-formed string', isText)

export const textType = (length?: number): ColumnType => {
  if (length === undefined) return columnType({ kind: 'text' }, anyText)
  const fits = (value: unknown): boolean =>
    isText(value) && (value.length <= length || (value.length <= 2 * length && [...value].length <= length))
  return columnType({ kind: 'text', length }, expecting(`a string of at most ${length} characters`, fits), anyText)
}

export const integerType = (sql: IntegerType): ColumnType => {
  const signed = sql.unsigned !== true
  const most = 2 ** (signed && sql.bits !== 53 ? sql.bits - 1 : sql.bits) - 1
  const least = !signed ? 0 : sql.bits === 53 ? -most : -most - 1
  const fits = (value: unknown): boolean =>
    typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most
  return columnType(sql, expecting(`an integer from ${least} to ${most}`, fits))
}

export const bigintType = (sql: SqlTypeOf<'bigint'>): ColumnType => {
  const [name, wrap] = sql.unsigned === true ? ['an unsigned bigint', BigInt.asUintN] : ['a bigint', BigInt.asIntN]
  return columnType(
    sql,
    expecting(`${name} of 64 bits`, (value) => typeof value === 'bigint' && wrap(64, value) === value),
  )
}

const notNegative = (codec: t.Mixed, isNegative: (value: never) => boolean): t.Mixed =>
  expecting(`${codec.name}, and not negative`, (value) => codec.is(value) && !isNegative(value as never))

const anyNumber = expecting<number>('a number', t.number.is)
const anySingle = expecting<number>(
  'a number that a 32-bit float gives back, such as one of 6 significant digits',
  (value) => typeof value === 'number' && Object.is(shortestFloat32(value) + 0, value + 0),
)

export const floatType = (sql: SqlTypeOf<'float'>): ColumnType => {
  const codec = sql.bits === 32 ? anySingle : anyNumber
  return columnType(sql, sql.unsigned === true ? notNegative(codec, (value: number) => value < 0) : codec, codec)
}

export const decimalType = (sql: DecimalType): ColumnType => {
  const within = (whole: number, places: number): t.Type<string> =>
    expecting(`a decimal string with at most ${whole} digits before the point and ${places} after`, (value) => {
      const digits = typeof value === 'string' ? digitsOf(value) : undefined
      return digits !== undefined && digits.whole.length <= whole && digits.fraction.length <= places
    })
  const whole = sql.precision - sql.scale
  // An operand may use the spare digits of the widest decimal that every database has.
  const spare = Math.max(0, 38 - sql.precision)
  const finer = Math.floor(spare / 2)
  const signed = within(whole, sql.scale)
  const codec = sql.unsigned === true ? notNegative(signed, (value) => digitsOf(value)?.negative === true) : signed
  return columnType(sql, codec, within(whole + spare - finer, sql.scale + finer))
}

const FIRST_INSTANT = Date.parse('0001-01-01T00:00:00.000Z')
const LAST_INSTANT = Date.parse('9999-12-31T23:59:59.999Z')

const isInstant = (value: unknown): value is Date =>
  value instanceof Date && value.getTime() >= FIRST_INSTANT && value.getTime() <= LAST_INSTANT
const anyInstant = expecting<Date>('a Date in the years 1 to 9999', isInstant)

export const timestampType = (precision: number, zoned: boolean): ColumnType => {
  const step = 10 ** Math.max(0, 3 - precision)
  const fits = (value: unknown): boolean => isInstant(value) && value.getTime() % step === 0
  const codec = step === 1 ? anyInstant : expecting(`${anyInstant.name}, in steps of ${step} ms`, fits)
  return columnType({ kind: 'timestamp', precision, zoned }, codec, anyInstant)
}

export const enumType = (values: ReadonlyArray<string>, name?: string): ColumnType => {
  const members = new Set<unknown>(values)
  const expectation = `one of ${values.map((value) => JSON.stringify(value)).join(', ')}`
  return columnType(
    { kind: 'enum', values: Object.freeze([...values]), name },
    expecting(expectation, (value) => members.has(value)),
  )
}

const anyBytes = expecting<Uint8Array>('a Buffer or Uint8Array', (value) => value instanceof Uint8Array)

export const binaryType = (length?: number): ColumnType => {
  if (length === undefined) return columnType({ kind: 'binary' }, anyBytes)
  const fits = (value: unknown): boolean => anyBytes.is(value) && value.length <= length
  return columnType({ kind: 'binary', length }, expecting(`at most ${length} bytes`, fits), anyBytes)
}

const isDay = (value: unknown): boolean => {
  if (typeof value !== 'string' || !/^\d{4}-\d\d-\d\d$/.test(value)) return false
  const midnight = new Date(`${value}T00:00:00Z`)
  return isInstant(midnight) && midnight.toISOString().startsWith(value)
}

export const isPlainObject = (value: unknown): value is Readonly<Record<string, unknown>> => {
  if (typeof value !== 'object' || value === null) return false
  const prototype: unknown = Object.getPrototypeOf(value)
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null
}

const MAX_JSON_DEPTH = 500

/** True for exactly the values that JSON text gives back. A property that is `undefined` counts as absent. */
const isJson = (value: unknown, depth = 0): value is Json => {
  if (value === null || typeof value === 'boolean') return true
  if (typeof value === 'number') return Number.isFinite(value)
  if (typeof value === 'string') return value.isWellFormed()
  if (depth >= MAX_JSON_DEPTH) return false
  if (Array.isArray(value)) return Array.from(value).every((item) => isJson(item, depth + 1))
  return (
    isPlainObject(value) &&
    Object.entries(value).every(([key, item]) => key.isWellFormed() && (item === undefined || isJson(item, depth + 1)))
  )
}

const matching = (expectation: string, pattern: RegExp): t.Type<string> =>
  expecting(expectation, (value) => typeof value === 'string' && pattern.test(value))

export const TEXT = textType()
export const INTEGER = integerType({ kind: 'integer', bits: 32 })
export const SAFE_INTEGER = integerType({ kind: 'integer', bits: 53 })
export const BIGINT = bigintType({ kind: 'bigint' })
export const FLOAT = floatType({ kind: 'float', bits: 64 })
export const BOOLEAN = columnType({ kind: 'boolean' }, expecting('a boolean', t.boolean.is))
export const TIMESTAMP = timestampType(3, true)
export const DATE = columnType({ kind: 'date' }, expecting('a date written YYYY-MM-DD', isDay))
export const TIME = columnType(
  { kind: 'time' },
  matching('a time written HH:MM:SS, with up to 6 places', /^([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d{1,6})?$/),
)
export const UUID = columnType({ kind: 'uuid' }, matching('a UUID', /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i))
export const JSON_VALUE = columnType(
  { kind: 'json' },
  expecting('a JSON value', (value) => isJson(value)),
)
export const BINARY = binaryType()
/** For values that no column describes. They are bound by their JavaScript type and read as the database types them. */
export const UNTYPED = columnType({ kind: 'native', name: '' }, t.unknown)

const WIDE_DECIMALS: ReadonlyArray<ColumnType> = Array.from({ length: 31 }, (_, scale) =>
  decimalType({ kind: 'decimal', precision: 38, scale }),
)

/** The type of a computed decimal, or `undefined` past the 30 places that every database has. */
export const wideDecimal = (scale: number): ColumnType | undefined => WIDE_DECIMALS[scale]

/** The type that a value has when no column is there to say. */
export const typeOfValue = (value: unknown): ColumnType => {
  if (typeof value === 'string') return TEXT
  if (typeof value === 'number') return Number.isSafeInteger(value) ? SAFE_INTEGER : FLOAT
  if (typeof value === 'bigint') return BIGINT
  if (typeof value === 'boolean') return BOOLEAN
  if (value instanceof Date) return TIMESTAMP
  if (value instanceof Uint8Array) return BINARY
  return value === null || value === undefined ? UNTYPED : JSON_VALUE
}
