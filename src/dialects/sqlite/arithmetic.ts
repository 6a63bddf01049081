/** The operations that SQLite would get wrong on decimals and enums, which it holds as text. */
import type { Lowered } from '../../compile/read/scope.js'
import { call, separated, type Sql, sql } from '../../compile/sql.js'
import type { Spelling, Syntax } from '../../compile/syntax.js'
import type { SqlType } from '../../model/sql-type.js'
import { isWhole } from '../shared/syntax.js'
import { fromUnits, isNarrow, sortableText, toUnits } from './decimal.js'
import { typeName } from './type-name.js'
import { wire } from './wire.js'

const scaleOf = (type: SqlType): number => (type.kind === 'decimal' ? type.scale : 0)

const unitsOf = ({ sql: value, type }: Lowered, scale = scaleOf(type.sql)): Sql => toUnits(value, type.sql, scale)

const onUnits =
  (combine: (units: ReadonlyArray<Sql>) => Sql, aligned = true): Spelling =>
  (args, { result }) =>
    result.kind === 'decimal'
      ? fromUnits(combine(args.map((arg) => unitsOf(arg, aligned ? result.scale : undefined))), result.scale)
      : undefined

const infix = (operator: string) => (units: ReadonlyArray<Sql>) => sql`(${separated(units, ` ${operator} `)})`

export const comparable: NonNullable<Syntax['comparable']> = (values) => {
  const types = values.map(({ type }) => type.sql)
  if (!types.some(({ kind }) => kind === 'decimal')) return undefined
  const asFloats = types.every(isNarrow) || types.some(({ kind }) => kind === 'float' || kind === 'native')
  return values.map((value) => (asFloats ? sql`CAST(${value.sql} AS REAL)` : sortableText(value.sql)))
}

const compare: Spelling = (args, { settings: [operator] }) => {
  const ranks = comparable(args)
  return ranks && separated(ranks, ` ${operator} `)
}

/** The value is carried behind its rank, which has a fixed width. */
const extreme =
  (name: string): Spelling =>
  ([value], { aggregate, result }) => {
    if (value === undefined) return undefined
    if (result.kind === 'enum') {
      return sql`substr(${aggregate(name, sql`(100000 + ${wire(result).rank?.(value.sql) ?? ''}) || ${value.sql}`)}, 7)`
    }
    if (result.kind !== 'decimal') return undefined
    if (isNarrow(result)) return fromUnits(aggregate(name, unitsOf(value)), result.scale)
    return sql`substr(${aggregate(name, sql`${sortableText(value.sql)} || ${value.sql}`)}, 162)`
  }

export const arithmetic: Syntax['operations'] = {
  add: onUnits(infix('+')),
  subtract: onUnits(infix('-')),
  multiply: onUnits(infix('*'), false),
  abs: onUnits((units) => call('ABS', ...units)),
  compare,
  min: extreme('MIN'),
  max: extreme('MAX'),
  sum: ([value], { aggregate, result }) =>
    value && result.kind === 'decimal' ? fromUnits(aggregate('SUM', unitsOf(value)), result.scale) : undefined,
}

export const cast: Syntax['cast'] = ({ sql: value, type: { sql: from } }, type) => {
  if (type.kind === 'decimal') {
    const isExact = from.kind === 'decimal' || isWhole(from)
    const units = isExact
      ? toUnits(value, from, type.scale)
      : sql`CAST(round(${value} * 1e${String(type.scale)}) AS INTEGER)`
    return fromUnits(units, type.scale)
  }
  if (from.kind === 'timestamp' && type.kind === 'date') return sql`date(${value})`
  if (from.kind === 'timestamp' && type.kind === 'time')
    return sql`substr(${value}, 12, 8) || rtrim(substr(${value}, 20, 4), '.0 +')`
  if (from.kind === 'date' && type.kind === 'timestamp') return sql`datetime(${value})`
  if (from.kind === 'boolean' && type.kind === 'text')
    return sql`CASE ${value} WHEN 1 THEN 'true' WHEN 0 THEN 'false' END`
  return type.kind === 'boolean' ? sql`(${value} <> 0)` : sql`CAST(${value} AS ${typeName(type)})`
}
