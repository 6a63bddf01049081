import type { Step } from '../../algebra/structure.js'
import type { Lowered } from '../../compile/read/scope.js'
import { call, parameter, separated, type Sql, sql } from '../../compile/sql.js'
import type { BoundList, Spelling, Syntax } from '../../compile/syntax.js'
import { invalid } from '../../model/failure.js'
import type { SqlType } from '../../model/sql-type.js'
import { onPath } from '../shared/json.js'
import { stringLiteral } from '../shared/syntax.js'
import { comparableArrays } from './arrays.js'
import { rangeHas } from './ranges.js'
import { typeName } from './type-name.js'

/** It means the same whatever `standard_conforming_strings` is. */
const literal = (text: string): string =>
  text.includes('\\') ? `E${stringLiteral(text.replaceAll('\\', '\\\\'))}` : stringLiteral(text)

const asJsonb = ({ sql: value, type }: Lowered): Sql =>
  type.sql.kind === 'json' && type.sql.textual !== true ? value : sql`CAST(${value} AS jsonb)`

const hstoreKey = ({ place }: Lowered, [key, ...rest]: ReadonlyArray<Step>): string =>
  typeof key === 'string' && rest.length === 0 ? literal(key) : invalid(`${place ?? 'An hstore'} has keys, not paths`)

/** `-> 0` of a scalar is the scalar itself, which a strict path does not allow. */
const step = (value: Sql, next: Step): Sql =>
  next === 0
    ? sql`jsonb_path_query_first(${value}, 'strict $[0]', '{}', true)`
    : sql`(${value} -> ${typeof next === 'string' ? literal(next) : String(next)})`

const jsonAt = (document: Lowered, path: ReadonlyArray<Step>): Sql =>
  document.type.sql.kind === 'hstore'
    ? sql`to_jsonb(${document.sql} -> ${hstoreKey(document, path)})`
    : path.reduce(step, asJsonb(document))

const textOf = (json: Sql): Sql => sql`(${json} #>> '{}')`

const ofType = (type: string, convert: (json: Sql) => Sql): Spelling =>
  onPath((document, path) => {
    if (document.type.sql.kind === 'hstore') return sql`(${document.sql} -> ${hstoreKey(document, path)})`
    const json = jsonAt(document, path)
    return sql`CASE WHEN jsonb_typeof(${json}) = '${type}' THEN ${convert(json)} END`
  })

const spatial = (name: string, [from, to]: ReadonlyArray<Lowered>): Sql | undefined => {
  const isGeography = from?.type.sql.kind === 'geometry' && from.type.sql.geography === true
  return from && to && call(name, from.sql, sql`CAST(${to.sql} AS ${isGeography ? 'geography' : 'geometry'})`)
}

const infix =
  (operator: string, ofNetworks = operator): Spelling =>
  ([left, right]) => {
    if (left === undefined || right === undefined) return undefined
    const { kind } = left.type.sql
    if (kind === 'json') return sql`${asJsonb(left)} ${operator} ${asJsonb(right)}`
    const sides = comparableArrays([left, right]) ?? [left.sql, right.sql]
    return separated(sides, ` ${kind === 'inet' || kind === 'cidr' ? ofNetworks : operator} `)
  }

const has: Spelling = (args, context) => {
  const [subject, member] = args
  if (subject === undefined || member === undefined) return undefined
  const type = subject.type.sql
  if (type.kind === 'range') return rangeHas(subject.sql, type.of, member)
  if (member.type.sql.kind === type.kind) return infix('@>')(args, context)
  if (member.type.sql.kind === 'json') return sql`${asJsonb(member)} = ANY(CAST(${subject.sql} AS jsonb[]))`
  return sql`${member.sql} = ANY(${subject.sql})`
}

const unary =
  (name: string): Spelling =>
  ([value]) =>
    value && call(name, value.sql)

const inLanguage = (name: string, text: Sql, [language]: ReadonlyArray<Step>): Sql =>
  language === undefined ? call(name, text) : call(name, literal(String(language)), text)

const searching =
  (combine: (vector: Sql, query: Sql) => Sql): Spelling =>
  ([text, search], { settings }) => {
    if (text === undefined || search === undefined) return undefined
    const vector = text.type.sql.kind === 'tsvector' ? text.sql : inLanguage('to_tsvector', text.sql, settings)
    return combine(vector, inLanguage('websearch_to_tsquery', search.sql, settings))
  }

/** This database's spelling of the operations on JSON and the other structured types. */
export const structuredSpellings: Syntax['operations'] = {
  at: onPath((document, path) => sql`NULLIF(${jsonAt(document, path)}, 'null')`),
  textAt: onPath((document, path) => textOf(jsonAt(document, path))),
  stringAt: ofType('string', textOf),
  numberAt: ofType('number', (json) => sql`CAST(${json} AS double precision)`),
  booleanAt: ofType('boolean', (json) => sql`CAST(${json} AS boolean)`),
  hasPath: onPath((document, path) =>
    document.type.sql.kind === 'hstore'
      ? sql`${document.sql} ? ${hstoreKey(document, path)}`
      : sql`${jsonAt(document, path)} IS NOT NULL`,
  ),
  compare: (args, { settings: [operator] }) => {
    const sides = comparableArrays(args)
    return sides && separated(sides, ` ${operator} `)
  },
  includes: infix('@>', '>>='),
  includedIn: infix('<@', '<<='),
  has,
  overlaps: (args, context) =>
    args[0]?.type.sql.kind === 'geometry' ? spatial('ST_Intersects', args) : infix('&&')(args, context),
  leftOf: infix('<<'),
  rightOf: infix('>>'),
  endsBy: infix('&<'),
  startsFrom: infix('&>'),
  adjacentTo: infix('-|-'),
  size: unary('cardinality'),
  lowerBound: unary('lower'),
  upperBound: unary('upper'),
  distance: (args) => spatial('ST_Distance', args),
  matches: searching((vector, query) => sql`${vector} @@ ${query}`),
  searchRank: searching((vector, query) => call('ts_rank', vector, query)),
  searchVector: ([text], { settings }) => text && inLanguage('to_tsvector', text.sql, settings),
}

/** A cast to a type with a length or a scale would cut the value that is looked for. */
const unsized = (type: SqlType): string =>
  typeName(type)
    .replace(/\(.*\)/, '')
    .replace('json[]', 'jsonb[]')

/** Membership in a list. There are no arrays of arrays, and one of geometries has another delimiter than the driver's. */
export const inList = (operand: Sql, { type, read, wire }: BoundList): Sql => {
  if (type.kind !== 'array' && type.kind !== 'geometry') return sql`${operand} = ANY(${parameter(read)})`
  const member = sql`unnest(CAST(${parameter(read)} AS text[]))`
  return type.kind === 'geometry'
    ? sql`${operand} IN (SELECT ${wire.identity?.(member) ?? member})`
    : sql`CAST(${operand} AS ${unsized(type)}) IN (SELECT CAST(${member} AS ${unsized(type)}))`
}
