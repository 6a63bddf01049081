import { parameter, type Sql, sql } from '../../compile/sql.js'
import type { Spelling, Syntax } from '../../compile/syntax.js'
import { hasFraction, isWhole, pagingSql, quoteWith, waitSql } from '../shared/syntax.js'
import { comparableArrays } from './arrays.js'
import { inList, structuredSpellings } from './structured.js'
import { typeName } from './type-name.js'

export const quote = quoteWith('"')

/** PostgreSQL has no MIN or MAX of booleans, bytes, UUIDs, ranges and MAC addresses, and that of a cidr is an inet. */
const extreme =
  (name: string, ofBooleans: string): Spelling =>
  ([value], { aggregate }) => {
    if (value?.type.sql.kind === 'boolean') return aggregate(ofBooleans, value.sql)
    if (value?.type.sql.kind === 'binary') {
      return sql`DECODE(${aggregate(name, sql`ENCODE(${value.sql}, 'hex') COLLATE "C"`)}, 'hex')`
    }
    if (value !== undefined && ['range', 'macaddr', 'cidr'].includes(value.type.sql.kind)) {
      // It has them for an array of anything with an order.
      return sql`(${aggregate(name, sql`NULLIF(ARRAY[${value.sql}], '{NULL}')`)})[1]`
    }
    if (value?.type.sql.kind !== 'uuid') return undefined
    return sql`CAST(${aggregate(name, sql`CAST(${value.sql} AS text) COLLATE "C"`)} AS uuid)`
  }

/** Left to itself, a cast would round a fraction, and take an instant's day in the session's zone. */
const cast: Syntax['cast'] = ({ sql: value, type: { sql: from } }, type) => {
  const to = (operand: Sql): Sql => sql`CAST(${operand} AS ${typeName(type)})`
  if (type.kind === 'boolean' && (isWhole(from) || hasFraction(from))) return sql`(${value} <> 0)`
  // A bound decimal has places of its own, which its text would show.
  if (type.kind === 'text' && from.kind === 'decimal') return to(sql`ROUND(${value}, ${String(from.scale)})`)
  if (isWhole(type) && hasFraction(from)) return to(sql`TRUNC(${value})`)
  if (isWhole(type) && from.kind === 'boolean') return to(sql`CAST(${value} AS integer)`)
  if (from.kind === 'timestamp' && from.zoned && (type.kind === 'date' || type.kind === 'time'))
    return to(sql`${value} AT TIME ZONE 'UTC'`)
  if (from.kind === 'date' && type.kind === 'timestamp' && type.zoned)
    return sql`(CAST(${value} AS timestamp) AT TIME ZONE 'UTC')`
  return to(value)
}

export const syntax: Syntax = {
  schemas: true,
  booleans: true,
  looseTextEquality: false,
  nullsOrdering: true,
  nullsAreSmallest: false,
  correlatedDerivedTables: true,
  explain: 'EXPLAIN',
  recursiveKeyword: 'WITH RECURSIVE',
  tail: (select) => {
    const { lock } = select
    const tables = lock?.of === undefined || lock.of.length === 0 ? '' : ` OF ${lock.of.map(quote).join(', ')}`
    return [pagingSql(select), lock === undefined ? '' : ` FOR ${lock.strength.toUpperCase()}${tables}${waitSql(lock)}`]
  },
  comparable: comparableArrays,
  inList,
  like: (operand, pattern, ignoreCase) => sql`${operand} ${ignoreCase ? 'ILIKE' : 'LIKE'} ${pattern((text) => text)}`,
  parentTable: {
    lateral: true,
    select: ({ read, type }, label) =>
      sql`SELECT DISTINCT unnest(CAST(${parameter(read)} AS ${typeName(type)}[])) AS ${label}`,
  },
  typed: (value, type) =>
    type.kind === 'native' && type.name === '' ? value : sql`CAST(${value} AS ${typeName(type)})`,
  cast,
  operations: { ...structuredSpellings, min: extreme('MIN', 'BOOL_AND'), max: extreme('MAX', 'BOOL_OR') },
}
