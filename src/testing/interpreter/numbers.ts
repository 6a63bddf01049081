/** Numbers of unlike types meet in the narrowest type that holds both. */
import { BIGINT, FLOAT, SAFE_INTEGER, UNTYPED, wideDecimal } from '../../model/builtin-types.js'
import type { ColumnType } from '../../model/column-type.js'
import { invalid } from '../../model/failure.js'
import { isNumeric } from '../../model/sql-type.js'
import { Exact, magnitude } from './exact.js'
import { isEndless } from './ranges.js'
import { cannotEvaluate, type Numeric, toFloat } from './values.js'
import type { World } from './world.js'

export const scaleOf = ({ sql }: ColumnType): number => (sql.kind === 'decimal' ? sql.scale : 0)

export const decimalWith = (scale: number): ColumnType =>
  wideDecimal(scale) ?? cannotEvaluate(`${scale} decimal places`)

/** The type of a sum of numbers. */
export const widest = (types: ReadonlyArray<ColumnType>): ColumnType => {
  const other = types.find(({ sql }) => !isNumeric(sql))
  if (other !== undefined) invalid(`${other.sql.kind} is not a number`)
  const has = (kind: string): boolean => types.some(({ sql }) => sql.kind === kind)
  if (has('float')) return FLOAT
  if (has('decimal')) return decimalWith(Math.max(...types.map(scaleOf)))
  return has('bigint') ? BIGINT : SAFE_INTEGER
}

/** The type of a value that may come from any of several expressions. */
export const commonType = (types: ReadonlyArray<ColumnType>): ColumnType => {
  const [first = UNTYPED, ...rest] = types.filter((type) => type !== UNTYPED)
  if (rest.every((type) => type === first)) return first
  if (isNumeric(first.sql)) return widest([first, ...rest])
  const other = rest.find(({ sql }) => sql.kind !== first.sql.kind)
  return other === undefined ? first : invalid(`${first.sql.kind} cannot be compared with ${other.sql.kind}`)
}

/** A value in a type at least as wide as its own. */
export const converted = (value: unknown, type: ColumnType, world: World): unknown => {
  const { kind } = type.sql
  if (value === null || isEndless(value)) return value
  if (kind === 'float') return roundedToFloat(value, world)
  if (kind === 'decimal') return Exact.of(value as Numeric).at(scaleOf(type))
  return kind === 'bigint' ? BigInt(value as number | bigint) : value
}

/** SQLite works on decimals as 64-bit counts of units, so that is as far as every database is exact. */
const MAX_DECIMAL_UNITS = 10n ** 18n - 1n

/** An exact result as a value of `type`. */
export const fitted = (value: Exact, type: ColumnType, { events }: World): Numeric => {
  const { kind } = type.sql
  const scaled = value.at(scaleOf(type))
  const most = kind === 'decimal' ? MAX_DECIMAL_UNITS : kind === 'bigint' ? 2n ** 63n - 1n : 2n ** 53n - 1n
  if (magnitude(scaled.units) > most) events.add('overflow')
  return kind === 'decimal' ? scaled : kind === 'bigint' ? scaled.units : Number(scaled.units)
}

/** Small multiples of a power of two add up to the same float in any order. */
export const isRoundFloat = (value: number): boolean => Math.abs(value) < 2 ** 40 && Number.isInteger(value * 1024)

/** A float holds 15 digits for certain. Past them, databases round in their own ways. */
export const roundedToFloat = (value: unknown, { events }: World): number => {
  if (typeof value !== 'number' && magnitude(Exact.of(value as Numeric).units) >= 10n ** 15n) events.add('inexact')
  return toFloat(value)
}

/** Near the ends of a float's range, some databases fail where others give 0 or infinity. */
export const floated = (value: number, { events }: World): number => {
  if (value !== 0 && !(Math.abs(value) < 1e150 && Math.abs(value) > 1e-150)) events.add('overflow')
  return value === 0 ? 0 : value
}
