import { call, parameter, type Sql, sql } from '../../compile/sql.js'
import type { BoundList, ParentTable, Spelling, Syntax } from '../../compile/syntax.js'
import { unsupported } from '../../model/failure.js'
import { pagingSql } from '../shared/syntax.js'
import { arithmetic, cast, comparable } from './arithmetic.js'
import { structuredSpellings } from './structured.js'
import { typeName } from './type-name.js'

const jsonMember = (member: unknown): string => {
  if (member instanceof Uint8Array) return `"${Buffer.from(member).toString('hex')}"`
  if (member === Infinity || member === -Infinity) return `${Math.sign(member)}e999`
  return JSON.stringify(member)
}

const inList = (operand: Sql, { type, wire: { bind }, read }: BoundList): Sql => {
  const needsCare = type.kind === 'binary' || type.kind === 'float'
  const list = parameter((values) =>
    needsCare ? `[${read(values).map(jsonMember).join()}]` : JSON.stringify(read(values)),
  )
  const member =
    type.kind === 'binary'
      ? 'unhex(value)'
      : type.kind === 'float'
        ? 'CAST(value AS REAL)'
        : (bind?.('value') ?? 'value')
  return sql`${operand} IN (SELECT ${member} FROM json_each(${list}))`
}

const parentTable: ParentTable = {
  lateral: false,
  select: ({ read, wire: { bind } }, label) => {
    const list = parameter((values) => JSON.stringify([...new Set(read(values))]))
    return sql`SELECT ${bind?.('value') ?? 'value'} AS ${label} FROM json_each(${list})`
  },
}

/** LIKE ignores case here although `=` does not, so a match that minds case is a GLOB. */
const toGlob = (pattern: string): string =>
  pattern.replace(/\\(.)|[%_*?[]/gsu, (found, escaped: string | undefined) => {
    if (found === '%' || found === '_') return found === '%' ? '*' : '?'
    const literal = escaped ?? found
    return '*?['.includes(literal) ? `[${literal}]` : literal
  })

const length: Spelling = (args) => call('LENGTH', ...args.map((arg) => arg.sql))

export const syntax: Syntax = {
  schemas: false,
  booleans: true,
  looseTextEquality: false,
  nullsOrdering: true,
  nullsAreSmallest: true,
  correlatedDerivedTables: true,
  explain: 'EXPLAIN QUERY PLAN',
  // Without one, SQLite 3.52 makes EXISTS a join, and an OFFSET around it then counts the joined rows.
  limitsExists: true,
  recursiveKeyword: 'WITH RECURSIVE',
  // A transaction that writes holds the whole database, so a plain lock is already met.
  tail: (select) =>
    select.lock?.wait === undefined
      ? pagingSql(select, '-1')
      : unsupported(select.lock.wait.toUpperCase(), { title: 'SQLite' }),
  comparable,
  inList,
  parentTable,
  like: (operand, pattern, ignoreCase) =>
    ignoreCase ? sql`${operand} LIKE ${pattern((text) => text)} ESCAPE '\\'` : sql`${operand} GLOB ${pattern(toGlob)}`,
  typed: (value, type) =>
    type.kind === 'integer' || type.kind === 'float' ? sql`CAST(${value} AS ${typeName(type)})` : value,
  cast,
  operations: { ...structuredSpellings, ...arithmetic, length },
}
