/** SQLite has no decimals, so they are stored as text at their column's scale, and worked on exactly from there. */
import { type Sql, sql } from '../../compile/sql.js'
import type { DecimalType, SqlType } from '../../model/sql-type.js'

/** A double tells apart, and orders, all numbers of this many digits. */
const FLOAT_DIGITS = 15

const WIDTH = 80

/** Text that sorts as the number does: a sign, then fixed-width digits, reversed for a negative number. */
export const sortableText = (value: Sql): Sql => {
  const digits = sql`ltrim(${value}, '-')`
  const point = sql`instr(${digits} || '.', '.')`
  const zeros = `printf('%0${WIDTH}d', 0)`
  const whole = sql`substr(${zeros} || substr(${digits}, 1, ${point} - 1), -${String(WIDTH)})`
  const padded = sql`${whole} || substr(substr(${digits}, ${point} + 1) || ${zeros}, 1, ${String(WIDTH)})`
  const reversed = [...'jihgfedcba'].reduce<Sql>(
    (text, letter, digit) => sql`replace(${text}, ${`'${digit}', '${letter}'`})`,
    padded,
  )
  return sql`CASE WHEN substr(${value}, 1, 1) = '-' THEN '0' || ${reversed} WHEN ${value} IS NOT NULL THEN '1' || ${padded} END`
}

/** Raises SQLite's "integer overflow", so that a result too large to be exact is an error. */
const OVERFLOW = 'abs(-9223372036854775807 - 1)'

/** The text of a computed decimal remembers the integer that it was made from, so that nested sums stay short. */
type WithUnits = Sql & { readonly units?: Sql }

export const isNarrow = (type: SqlType): boolean =>
  type.kind === 'decimal' ? type.precision <= FLOAT_DIGITS : type.kind === 'integer' && type.bits < 53

/** For ordering only: the ranks of two different types do not compare. */
export const decimalRank =
  (type: DecimalType) =>
  (value: WithUnits): Sql =>
    value.units ?? (isNarrow(type) ? sql`CAST(${value} AS REAL)` : sortableText(value))

const ownUnits = (value: WithUnits, type: DecimalType): Sql => {
  if (value.units !== undefined) return value.units
  if (isNarrow(type)) return sql`CAST(round(${value} * 1e${String(type.scale)}) AS INTEGER)`
  const digits = sql`replace(${value}, '.', '')`
  return sql`CASE WHEN length(ltrim(${digits}, '-0')) > 18 THEN ${OVERFLOW} ELSE CAST(${digits} AS INTEGER) END`
}

const power = (places: number): string => `1${'0'.repeat(places)}`

/** An exact number as a count of units of `scale` places. Fewer places than it has round half away from zero. */
export const toUnits = (value: Sql, type: SqlType, scale: number): Sql => {
  const [units, own] = type.kind === 'decimal' ? [ownUnits(value, type), type.scale] : [value, 0]
  if (own <= scale) return own === scale ? units : sql`(${units} * ${power(scale - own)})`
  return sql`((${units} + sign(${units}) * 5 * ${power(own - scale - 1)}) / ${power(own - scale)})`
}

/** An integer that overflows becomes a float, which is how the overflow is seen. */
export const fromUnits = (units: Sql, scale: number): Sql => {
  const digits = sql`printf('%0${String(scale + 1)}d', abs(${units}))`
  const places = String(scale)
  const text =
    scale === 0
      ? digits
      : sql`substr(${digits}, 1, length(${digits}) - ${places}) || '.' || substr(${digits}, -${places})`
  const whole = sql`CASE typeof(${units}) WHEN 'integer' THEN iif(${units} < 0, '-', '') || ${text} WHEN 'real' THEN ${OVERFLOW} END`
  return Object.assign([whole], { units })
}
