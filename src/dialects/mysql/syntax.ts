import type { Lock } from '../../algebra/clauses.js'
import { call, sql } from '../../compile/sql.js'
import type { Spelling, Syntax } from '../../compile/syntax.js'
import { unsupported } from '../../model/failure.js'
import { hasFraction, isWhole, pagingSql, waitSql } from '../shared/syntax.js'
import { inList } from './list.js'
import { structuredSpellingsOf } from './structured.js'
import { castName, castText, textLiteral } from './type-name.js'
import { wire } from './wire.js'
import { compare, count, workarounds } from './workarounds.js'

export type Flavour = 'MySQL' | 'MariaDB'

const lockSql = (lock: Lock, title: Flavour): string => {
  if (lock.of !== undefined && lock.of.length > 0) unsupported('locking only some tables of a query', { title })
  const shared = title === 'MariaDB' ? ' LOCK IN SHARE MODE' : ' FOR SHARE'
  return (lock.strength.endsWith('share') ? shared : ' FOR UPDATE') + waitSql(lock)
}

/** MIN and MAX would compare an enum's members as text. */
const extreme =
  (name: string): Spelling =>
  ([value], { aggregate }) => {
    const type = value?.type.sql
    if (value === undefined || type?.kind !== 'enum') return undefined
    return sql`ELT(${aggregate(name, wire(type).rank?.(value.sql) ?? '')} + 1, ${type.values.map(textLiteral).join(', ')})`
  }

/** A cast to CHAR takes the connection's collation, which then clashes with a column's; CONCAT's result yields. */
const cast: Syntax['cast'] = ({ sql: value, type: { sql: from } }, type) => {
  if (type.kind === 'boolean') return sql`(${value} <> 0)`
  if (type.kind === 'text' && from.kind === 'boolean') return sql`ELT(${value} + 1, 'false', 'true')`
  // A bound decimal has places of its own, which its text would show.
  if (type.kind === 'text' && from.kind === 'decimal')
    return sql`CONCAT(CAST(${value} AS DECIMAL(65, ${String(from.scale)})))`
  if (type.kind === 'text') return sql`CONCAT(${value})`
  if (from.kind === 'text') return castText(value, type)
  return sql`CAST(${isWhole(type) && hasFraction(from) ? sql`TRUNCATE(${value}, 0)` : value} AS ${castName(type)})`
}

const concat: Spelling = (args) => call('CONCAT', ...args.map((arg) => arg.sql))

export const syntaxOf = (title: Flavour): Syntax => ({
  schemas: true,
  booleans: true,
  looseTextEquality: true,
  nullsOrdering: false,
  nullsAreSmallest: true,
  correlatedDerivedTables: title === 'MySQL',
  opaqueGroupKeys: true,
  explain: 'EXPLAIN FORMAT=JSON',
  anyOrder: 'NULL',
  slowWideWindows: true,
  ...(title === 'MySQL' && workarounds),
  recursiveKeyword: 'WITH RECURSIVE',
  tail: (select) => [
    pagingSql(select, '18446744073709551615'),
    select.lock === undefined ? '' : lockSql(select.lock, title),
  ],
  inList,
  like: (operand, pattern, ignoreCase) => {
    const bound = pattern((text) => text)
    return ignoreCase ? sql`LOWER(${operand}) LIKE LOWER(${bound})` : sql`${operand} LIKE ${bound}`
  },
  typed: (value, type) => {
    if (type.kind === 'time') return castText(value, type)
    return ['integer', 'decimal', 'boolean', 'timestamp', 'date'].includes(type.kind)
      ? sql`CAST(${value} AS ${castName(type)})`
      : value
  },
  cast,
  operations: {
    ...structuredSpellingsOf(title),
    concat,
    min: extreme('MIN'),
    max: extreme('MAX'),
    ...(title === 'MySQL' && { compare, count }),
  },
})
