/** PostgreSQL looks in a range only for a value of its bounds' very type. */
import type { Lowered } from '../../compile/read/scope.js'
import { type Sql, sql } from '../../compile/sql.js'
import { isNumeric, type SqlType } from '../../model/sql-type.js'
import { isWhole } from '../shared/syntax.js'
import { rangeNames, typeName } from './type-name.js'

const WHOLE_BITS: Readonly<Record<string, bigint>> = { smallint: 16n, integer: 32n, bigint: 64n }

/** A cast to a whole type rounds a fraction, and fails on a number that is too wide. */
const canLose = (from: SqlType, bits: bigint): boolean =>
  isNumeric(from) && (WHOLE_BITS[typeName(from)] ?? Infinity) > bits

export const rangeHas = (range: Sql, bounds: SqlType, member: Lowered): Sql => {
  const [, name] = rangeNames(bounds)
  const has = (value: Sql): Sql => sql`${range} @> CAST(${value} AS ${name})`
  const bits = WHOLE_BITS[name]
  if (bits === undefined || !canLose(member.type.sql, bits)) return has(member.sql)
  const number = sql`CAST(${member.sql} AS numeric)`
  const limit = 2n ** (bits - 1n)
  // The nearest value that fits says nothing new, but lets an index serve. Such a range is stored as `[lower, upper)`.
  const nearest = has(sql`LEAST(GREATEST(${number}, ${String(-limit)}), ${String(limit - 1n)})`)
  const exact = sql`numrange(lower(${range}), upper(${range})) @> ${number}`
  const whole = isWhole(member.type.sql) ? '' : sql` AND ${member.sql} = TRUNC(${member.sql})`
  return sql`(${nearest} AND ${exact}${whole})`
}
