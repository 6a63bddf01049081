import type { Lock } from '../../algebra/clauses.js'
import { type Sql, sql } from '../../compile/sql.js'
import type { BoundList, Syntax } from '../../compile/syntax.js'
import { unsupported } from '../../model/failure.js'
import { inListWith, jsonList } from '../shared/list.js'
import { withCtes } from './batch.js'
import { SQL_SERVER } from './names.js'
import { scalarSpellings } from './operations.js'
import { adapt } from './select.js'
import { structuredSpellings } from './structured.js'
import { MOST_DIGITS, typeName, widestName } from './type-name.js'

/** Few, since a statement has only 2,098 parameters for all its lists. */
const LONGEST_INLINE = 16

const fromJson = (list: BoundList): Sql => {
  const { type, wire } = list
  const text = '[list].[value]'
  const asNumber = type.kind === 'integer' || type.kind === 'boolean' ? sql`CAST(${text} AS bigint)` : text
  const member = type.kind === 'binary' ? sql`CONVERT(varbinary(max), ${text}, 2)` : (wire.bind?.(text) ?? asNumber)
  return sql`SELECT ${member} FROM OPENJSON(${jsonList(list)}) AS [list]`
}

const WAITS = { nowait: ', NOWAIT', 'skip locked': ', READPAST' }

const lockHint = ({ strength, wait, of = [] }: Lock): Sql => {
  if (of.length > 0) unsupported('locking only some tables of a query', SQL_SERVER)
  return ` WITH (${strength.endsWith('share') ? 'REPEATABLEREAD' : 'UPDLOCK'}, ROWLOCK${wait === undefined ? '' : WAITS[wait]})`
}

/** Here a bracket opens a class of characters. */
const withLiteralBrackets = (pattern: string): string =>
  pattern.replace(/\\.|\[/gs, (found) => (found === '[' ? '\\[' : found))

/** Left to itself, a cast would give a float 6 digits, and take an instant's day at the offset that it was stored with. */
const cast: Syntax['cast'] = ({ sql: value, type: { sql: from } }, type) => {
  if (type.kind === 'text') {
    if (from.kind === 'boolean') return sql`CASE ${value} WHEN 1 THEN N'true' WHEN 0 THEN N'false' END`
    if (from.kind === 'float') return sql`CONVERT(nvarchar(max), ${value}, 3)`
    if (from.kind === 'decimal')
      return sql`CAST(CAST(${value} AS decimal(${String(MOST_DIGITS)}, ${String(from.scale)})) AS ${widestName(type)})`
    if (from.kind === 'uuid') return sql`LOWER(CAST(${value} AS nvarchar(36)))`
  }
  const isZoned = from.kind === 'timestamp' && from.zoned
  return sql`CAST(${isZoned ? sql`SWITCHOFFSET(${value}, 0)` : value} AS ${widestName(type)})`
}

/** The first rows and the step may compute a number at different widths. */
const recursiveColumn: Syntax['recursiveColumn'] = ({ sql: value, type: { sql: type } }) => {
  if (type.kind === 'native') return value
  const widest = type.kind === 'decimal' ? { ...type, precision: MOST_DIGITS } : type
  return sql`CAST(${value} AS ${type.kind === 'integer' ? 'bigint' : widestName(widest)})`
}

export const syntax: Syntax = {
  schemas: true,
  booleans: false,
  looseTextEquality: true,
  nullsOrdering: false,
  nullsAreSmallest: true,
  correlatedDerivedTables: true,
  recursiveKeyword: 'WITH',
  anyOrder: '(SELECT NULL)',
  adapt,
  withCtes,
  recursiveColumn,
  head: ({ limit, offset }) => (limit === undefined || offset !== undefined ? '' : `TOP (${limit}) `),
  tail: ({ limit, offset }) =>
    offset === undefined
      ? ''
      : sql` OFFSET ${offset} ROWS${limit === undefined ? '' : ` FETCH NEXT ${limit} ROWS ONLY`}`,
  lockHint,
  inList: inListWith(LONGEST_INLINE, fromJson),
  like: (operand, pattern, ignoreCase) => {
    const bound = pattern(withLiteralBrackets)
    return [ignoreCase ? sql`LOWER(${operand}) LIKE LOWER(${bound})` : sql`${operand} LIKE ${bound}`, " ESCAPE '\\'"]
  },
  typed: (value, type) =>
    type.kind === 'integer' || type.kind === 'boolean' ? sql`CAST(${value} AS ${typeName(type)})` : value,
  cast,
  operations: { ...structuredSpellings, ...scalarSpellings },
}
