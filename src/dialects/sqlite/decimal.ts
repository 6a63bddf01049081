/** SQLite has no decimals, so they are stored as text at their column's scale, and worked on exactly from there. */
import { type Sql, sql } from '../../compile/sql.js'
import type { DecimalType } from '../../model/sql-type.js'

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

export const decimalRank = ({ precision }: DecimalType): ((value: Sql) => Sql) =>
  precision <= FLOAT_DIGITS ? (value) => sql`CAST(${value} AS REAL)` : sortableText

/** Raises SQLite's "integer overflow", so that a result too large to be exact is an error. */
const OVERFLOW = 'abs(-9223372036854775807 - 1)'

/** A decimal as a count of its smallest units. */
export const toUnits = (value: Sql, { precision, scale }: DecimalType): Sql => {
  if (precision <= FLOAT_DIGITS) return sql`CAST(round(${value} * 1e${String(scale)}) AS INTEGER)`
  const digits = sql`replace(${value}, '.', '')`
  return sql`CASE WHEN length(ltrim(${digits}, '-0')) > 18 THEN ${OVERFLOW} ELSE CAST(${digits} AS INTEGER) END`
}

export const fromUnits = (units: Sql, scale: number): Sql => {
  const digits = sql`printf('%0${String(scale + 1)}d', abs(${units}))`
  const text =
    scale === 0
      ? digits
      : sql`substr(${digits}, 1, length(${digits}) - ${String(scale)}) || '.' || substr(${digits}, -${String(scale)})`
  return sql`CASE typeof(${units}) WHEN 'integer' THEN iif(${units} < 0, '-', '') || ${text} WHEN 'real' THEN ${OVERFLOW} END`
}
