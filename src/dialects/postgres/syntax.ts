import { parameter, sql } from '../../compile/sql.js'
import type { Spelling, Syntax } from '../../compile/syntax.js'
import { pagingSql, quoteWith, waitSql } from '../shared/syntax.js'
import { structuredSpellings } from './structured.js'
import { typeName } from './type-name.js'

export const quote = quoteWith('"')

/** PostgreSQL has no MIN or MAX of booleans and UUIDs. */
const extreme =
  (name: string, ofBooleans: string): Spelling =>
  ([value], { aggregate }) => {
    if (value?.type.sql.kind === 'boolean') return aggregate(ofBooleans, value.sql)
    if (value?.type.sql.kind !== 'uuid') return undefined
    return sql`CAST(${aggregate(name, sql`CAST(${value.sql} AS text) COLLATE "C"`)} AS uuid)`
  }

export const syntax: Syntax = {
  schemas: true,
  booleans: true,
  looseTextEquality: false,
  nullsOrdering: true,
  nullsAreSmallest: false,
  correlatedDerivedTables: true,
  recursiveKeyword: 'WITH RECURSIVE',
  tail: (select) => {
    const { lock } = select
    const tables = lock?.of === undefined || lock.of.length === 0 ? '' : ` OF ${lock.of.map(quote).join(', ')}`
    return [pagingSql(select), lock === undefined ? '' : ` FOR ${lock.strength.toUpperCase()}${tables}${waitSql(lock)}`]
  },
  inList: (operand, list) => sql`${operand} = ANY(${parameter(list.read)})`,
  like: (operand, pattern, ignoreCase) => sql`${operand} ${ignoreCase ? 'ILIKE' : 'LIKE'} ${pattern((text) => text)}`,
  typed: (value, type) =>
    type.kind === 'native' && type.name === '' ? value : sql`CAST(${value} AS ${typeName(type)})`,
  cast: (operand, type) => sql`CAST(${operand.sql} AS ${typeName(type)})`,
  operations: { ...structuredSpellings, min: extreme('MIN', 'BOOL_AND'), max: extreme('MAX', 'BOOL_OR') },
}
