import type { Lock } from '../../algebra/clauses.js'
import { sql } from '../../compile/sql.js'
import type { Spelling, Syntax } from '../../compile/syntax.js'
import { unsupported } from '../../model/failure.js'
import { pagingSql, waitSql } from '../shared/syntax.js'
import { inList } from './list.js'
import { structuredSpellings } from './structured.js'
import { castName, textLiteral } from './type-name.js'
import { wire } from './wire.js'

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

export const syntaxOf = (title: Flavour): Syntax => ({
  schemas: true,
  booleans: true,
  looseTextEquality: true,
  nullsOrdering: false,
  nullsAreSmallest: true,
  correlatedDerivedTables: title === 'MySQL',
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
  typed: (value, type) =>
    ['integer', 'boolean', 'timestamp', 'date', 'time'].includes(type.kind)
      ? sql`CAST(${value} AS ${castName(type)})`
      : value,
  cast: (operand, type) => sql`CAST(${operand.sql} AS ${castName(type)})`,
  operations: { ...structuredSpellings, min: extreme('MIN'), max: extreme('MAX') },
})
