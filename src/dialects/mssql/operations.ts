/** SQL Server's spelling of arithmetic, text functions and aggregates. */
import type { Lowered } from '../../compile/read/scope.js'
import { call, separated, type Sql, sql } from '../../compile/sql.js'
import type { Spelling, Syntax } from '../../compile/syntax.js'
import type { DecimalType, SqlType } from '../../model/sql-type.js'
import { BINARY_COLLATION, textLiteral } from './names.js'
import { perRow } from './select.js'
import { MOST_DIGITS } from './type-name.js'
import { wire } from './wire.js'

const castAs = (value: Sql, name: string): Sql => sql`CAST(${value} AS ${name})`

const asDecimal = (value: Sql, precision: number, scale: number): Sql =>
  castAs(value, `decimal(${precision}, ${scale})`)

const digitsOf = (type: SqlType): Pick<DecimalType, 'precision' | 'scale'> =>
  type.kind === 'decimal' ? type : { precision: type.kind === 'integer' && type.bits <= 32 ? 10 : 20, scale: 0 }

/** Past 38 digits SQL Server rounds a result to make room. Between decimals of one scale it keeps that scale. */
const additive =
  (operator: string): Spelling =>
  (args, { result }) =>
    result.kind === 'decimal'
      ? sql`(${separated(
          args.map((arg) => asDecimal(arg.sql, MOST_DIGITS, result.scale)),
          ` ${operator} `,
        )})`
      : undefined

/** The places that a product keeps however many digits its factors declare. */
const PLACES_KEPT = 6

/** A finer product is exact only while its factors declare 37 digits together. One that needs more is an overflow. */
const multiply: Spelling = ([left, right], { result }) => {
  if (left === undefined || right === undefined || result.kind !== 'decimal') return undefined
  const [a, b] = [digitsOf(left.type.sql), digitsOf(right.type.sql)]
  const room = result.scale <= PLACES_KEPT ? Infinity : MOST_DIGITS - 1 - result.scale
  const [wholeOfA, wholeOfB] = [a.precision - a.scale, b.precision - b.scale]
  const forA = Math.min(wholeOfA, Math.max(room - wholeOfB, Math.ceil(room / 2)))
  const forB = Math.min(wholeOfB, room - forA)
  return sql`(${asDecimal(left.sql, forA + a.scale, a.scale)} * ${asDecimal(right.sql, forB + b.scale, b.scale)})`
}

/** Without this, results are cut at 4,000 characters. */
const unbounded = (text: Sql): Sql => castAs(text, 'nvarchar(max)')

const under = (collation: string, text: Sql): Sql => sql`${unbounded(text)} COLLATE ${collation}`

/** Only such a collation counts a surrogate pair as one character. */
const BY_CHARACTER = 'Latin1_General_100_CS_AS_SC'

const ofText =
  (spell: (text: Sql, ...rest: ReadonlyArray<Sql>) => Sql): Spelling =>
  ([text, ...rest]) =>
    text && spell(text.sql, ...rest.map((arg) => arg.sql))

const aggregated =
  (spell: (value: Lowered, aggregate: (name: string, operand: Sql) => Sql) => Sql): Spelling =>
  ([value], { aggregate }) =>
    value && spell(value, perRow(aggregate))

/** There is no MIN or MAX of a bit, and an enum's members would be compared as text. */
const extreme = (name: string): Spelling =>
  aggregated(({ sql: value, type: { sql: type } }, aggregate) => {
    if (type.kind === 'boolean') return castAs(aggregate(name, castAs(value, 'int')), 'bit')
    if (type.kind !== 'enum') return aggregate(name, value)
    const rank = aggregate(name, wire(type).rank?.(value) ?? value)
    return sql`CASE ${rank}${type.values.map((member, index) => ` WHEN ${index} THEN ${textLiteral(member)}`)} END`
  })

export const scalarSpellings: Syntax['operations'] = {
  add: additive('+'),
  subtract: additive('-'),
  multiply,
  trim: ofText((text) => call('LTRIM', call('RTRIM', text))),
  // LEN leaves out trailing spaces.
  length: ofText((text) => sql`(LEN(${under(BY_CHARACTER, text)} + N'.') - 1)`),
  concat: ofText((first, ...rest) => sql`(${separated([unbounded(first), ...rest], ' + ')})`),
  replace: ofText((text, ...rest) =>
    under('DATABASE_DEFAULT', call('REPLACE', under(BINARY_COLLATION, text), ...rest)),
  ),
  substring: ofText((text, ...rest) =>
    under('DATABASE_DEFAULT', call('SUBSTRING', under(BY_CHARACTER, text), ...rest)),
  ),
  count: ([value], { aggregate }) => perRow(aggregate)('COUNT_BIG', value?.sql ?? '*'),
  sum: aggregated(({ sql: value, type }, aggregate) =>
    aggregate('SUM', type.sql.kind === 'integer' ? castAs(value, 'bigint') : value),
  ),
  avg: aggregated(({ sql: value }, aggregate) => aggregate('AVG', castAs(value, 'float'))),
  min: extreme('MIN'),
  max: extreme('MAX'),
}
