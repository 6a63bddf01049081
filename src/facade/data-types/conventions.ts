/** Sequelize's conventions for the values that no attribute describes. */
import type { Dialect } from '../../compile/dialect.js'
import type { RawResult } from '../../compile/result.js'
import type { Convert, Wire } from '../../compile/wire.js'
import { unchanged } from '../../dialects/shared/wires.js'
import type { SqlType } from '../../model/sql-type.js'
import { DATE, DATEONLY, instantDecoder, instantText } from './dates.js'
import { BIGINT, INTEGER, numberIfExact } from './numbers.js'
import { RANGE } from './structured.js'
import { TEXT } from './text.js'

/** These stand in a result for the types that the core reads in a form of its own. */
const WIDE_INTEGER: SqlType = { kind: 'native', name: 'bigint' }
const RANGES = [
  { of: 'integer', bound: INTEGER },
  { of: 'bigint', bound: BIGINT },
  { of: 'timestamp', bound: DATE },
  { of: 'date', bound: DATEONLY },
  { of: 'native', bound: TEXT },
].map((each) => ({ ...each, standIn: { kind: 'native', name: `${each.of} range` } satisfies SqlType }))

const standInFor = (type: SqlType): SqlType => {
  if (type.kind === 'array') return { kind: 'array', of: type.of.kind === 'bigint' ? { kind: 'text' } : type.of }
  if (type.kind === 'range') return RANGES.find(({ of }) => of === type.of.kind)?.standIn ?? type
  return type.kind === 'bigint' ? WIDE_INTEGER : type
}

/** The result with column types that a dialect from `withConventions` reads as Sequelize does. */
export const conventional = (result: RawResult): RawResult => ({
  ...result,
  columns: () => result.columns().map(({ name, type }) => ({ name, type: standInFor(type) })),
})

/** Instants are written in Sequelize's text, so that a value with no attribute matches one that has. */
export const withConventions = (dialect: Dialect, timezone: string): Dialect => {
  const { name } = dialect
  const encode: Convert = (value) => instantText(value as Date, name, timezone)
  const instant: Wire = { encode, decode: instantDecoder(name, timezone) }
  const wire = (type: SqlType): Wire => {
    if (type === WIDE_INTEGER) return { encode: String, decode: name === 'mysql' ? numberIfExact : String }
    if (name === 'mssql') return dialect.wire(type)
    if (type.kind === 'timestamp' && (type.zoned || name !== 'postgres')) return instant
    const own = dialect.wire(type)
    if (type.kind !== 'native') return own
    const range = RANGES.find(({ standIn }) => standIn === type)
    if (range !== undefined)
      return {
        ...own,
        decode: new RANGE(range.bound).decoder({ dialect, timezone, bindParam: unchanged, escape: String }),
      }
    return { ...own, encode: (value) => (value instanceof Date ? encode(value) : own.encode(value)) }
  }
  return { ...dialect, wire }
}
