/** Conversions that several databases share. A decoder takes whichever form a driver gives, and refuses to round. */
import { typeOfValue } from '../../model/builtin-types.js'
import { withScale } from '../../model/decimal.js'
import { shortestFloat32 } from '../../model/float32.js'
import { badValue } from '../../model/failure.js'
import type { EnumType, SqlType } from '../../model/sql-type.js'
import { type Sql, sql } from '../../compile/sql.js'
import type { Convert, Wire } from '../../compile/wire.js'

export const unchanged: Convert = (value) => value

export const decodeText: Convert = (raw) => (typeof raw === 'string' ? raw : String(raw))

/** As `Number`, and several times as fast for a few plain digits. */
export const toNumber = (raw: unknown): number => {
  if (typeof raw !== 'string' || raw.length > 9) return Number(raw)
  let value = 0
  for (let at = 0; at < raw.length; at++) {
    const digit = raw.charCodeAt(at) - 48
    if (digit < 0 || digit > 9) return Number(raw)
    value = value * 10 + digit
  }
  return value
}

export const decodeInteger: Convert = (raw) => {
  const value = typeof raw === 'number' ? raw : toNumber(raw)
  return Number.isSafeInteger(value) ? value : badValue('is not an integer that a number holds exactly')
}

export const decodeBigint: Convert = (raw) => {
  if (typeof raw === 'number' && !Number.isSafeInteger(raw)) badValue('is not an exact integer')
  try {
    return BigInt(raw as string | number | bigint)
  } catch {
    return badValue('is not an integer')
  }
}

export const decodeFloat: Convert = (raw) => (typeof raw === 'number' ? raw : Number(raw))

const decodeFloat32: Convert = (raw) => shortestFloat32(Number(raw))

/** A database compares a 32-bit column as a double, so the parameter must be the very float that it holds. */
export const floatWire = (bits: 32 | 64, check: Convert): Wire =>
  bits === 32
    ? { encode: (value) => check(Math.fround(value as number)), decode: decodeFloat32 }
    : { encode: check, decode: decodeFloat }

export const finiteFloat =
  (title: string): Convert =>
  (value) =>
    Number.isFinite(value) ? value : badValue(`must be finite on ${title}`)

export const encodeBit: Convert = (value) => (value === true ? 1 : 0)

export const decodeBit: Convert = (raw) => (raw instanceof Uint8Array ? raw[0] !== 0 : Number(raw) !== 0)

/** A float in a decimal column, as other programs store in SQLite, is read at the column's scale. */
export const decimalAt =
  (scale: number): Convert =>
  (raw) => {
    if (typeof raw === 'number') return withScale(raw.toFixed(Math.min(scale, 100)), scale)
    const text = typeof raw === 'string' ? raw : String(raw)
    const hasScale = scale > 0 && text.charCodeAt(text.length - scale - 1) === 46
    const isCanonical = hasScale && (text.charCodeAt(0) > 48 || text.startsWith('0.'))
    return isCanonical ? text : withScale(text, scale)
  }

/** A time with no trailing zeros, so that equal times are equal text. */
export const shortestTime: Convert = (raw) => {
  const text = String(raw)
  return text.includes('.') ? text.replace(/\.?0*$/, '') : text
}

/** An instant in UTC as `2024-03-01 12:00:00.250`, with no fraction when that is zero. */
export const encodeUtc: Convert = (value) => {
  const iso = (value as Date).toISOString()
  return `${iso.slice(0, 10)} ${iso.endsWith('.000Z') ? iso.slice(11, 19) : iso.slice(11, 23)}`
}

const INSTANT =
  /^(\d{4,6})-(\d\d)-(\d\d)(?:[ T](\d\d):(\d\d)(?::(\d\d)(?:\.(\d+))?)?)? ?(?:Z|([+-])(\d\d):?(\d\d)?:?(\d\d)?)?( BC)?$/

const COMMON_INSTANT = /^[1-9]\d{3}-(?!00)\d\d-(?!00)\d\d \d\d:\d\d:\d\d(?:\.\d+)?(?:\+00)?$/

/** The usual spelling has its digits at fixed places, so no part of it needs to be cut out. */
const commonInstant = (text: string): Date => {
  const pair = (at: number): number => (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48
  let milliseconds = 0
  for (let at = 20, unit = 100; unit >= 1 && text[19] === '.' && text.charCodeAt(at) >= 48; at++, unit /= 10) {
    milliseconds += unit * (text.charCodeAt(at) - 48)
  }
  return new Date(Date.UTC(pair(0) * 100 + pair(2), pair(5) - 1, pair(8), pair(11), pair(14), pair(17), milliseconds))
}

/** Reads a timestamp's text whatever the process's time zone. One with no offset is in UTC. */
export const decodeInstant: Convert = (raw) => {
  if (typeof raw === 'string' && COMMON_INSTANT.test(raw)) return commonInstant(raw)
  if (raw instanceof Date) return raw
  const match = INSTANT.exec(String(raw)) ?? badValue('is not an instant that a Date can hold')
  const part = (index: number): number => Number(match[index] ?? 0)
  if (part(2) === 0 || part(3) === 0) badValue('is not a real day')
  const offset = (match[8] === '-' ? -1 : 1) * (part(9) * 3600 + part(10) * 60 + part(11))
  const milliseconds = Number((match[7] ?? '').padEnd(3, '0').slice(0, 3))
  const midnight = new Date(0).setUTCFullYear(match[12] === undefined ? part(1) : 1 - part(1), part(2) - 1, part(3))
  return new Date(midnight + (part(4) * 3600 + part(5) * 60 + part(6) - offset) * 1000 + milliseconds)
}

export const encodeJson: Convert = (value) => JSON.stringify(value)

const LONG_DIGITS = /\d{16}/
const JSON_TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[-+\d.eE]+/g

const significant = (number: string): string => number.replace(/e.*|\D/g, '').replace(/^0+|0+$/g, '')

/** Other programs store 64-bit integers in JSON, and one that was read rounded would be written back wrong. */
const hasRoundedInteger = (text: string): boolean =>
  LONG_DIGITS.test(text) &&
  (text.match(JSON_TOKEN) ?? []).some(
    (token) => /^-?\d{16,}$/.test(token) && significant(String(Number(token))) !== significant(token),
  )

export const decodeJson: Convert = (raw) => {
  const text = String(raw)
  if (hasRoundedInteger(text)) badValue('has an integer that a number does not hold exactly')
  try {
    return JSON.parse(text) as unknown
  } catch {
    return badValue('is not JSON')
  }
}

export const encodeBytes: Convert = (value) => {
  const bytes = value as Uint8Array
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
}

export const lowerCase: Convert = (value) => String(value).toLowerCase()

/** An enum sorts in the order of its declaration. Its members come from the schema, not from a query. */
export const enumRank =
  ({ values }: EnumType, literal: (text: string) => string) =>
  (value: Sql): Sql =>
    sql`CASE ${value}${values.map((member, index) => ` WHEN ${literal(member)} THEN ${index}`)} END`

/** For a value with no column: it is sent as a column of its JavaScript type would send it. */
export const untypedWire = (wire: (type: SqlType) => Wire): Wire => ({
  encode: (value) => wire(typeOfValue(value).sql).encode(value),
  decode: unchanged,
})
