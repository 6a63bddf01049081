import { type ColumnType, expecting } from '../../model/column-type.js'
import type { Dialect } from '../dialect.js'
import { wireOf } from '../wire.js'

const INSTANT = expecting(
  'an instant',
  (value) => value instanceof Date || (typeof value === 'string' && /^[\d\s:.+TZ-]+$/.test(value)),
)

/** A type's values as the database holds them. An instant stays the server's text, which may be finer than a `Date`. */
export const storedType = (type: ColumnType, dialect: Dialect): ColumnType => {
  if (type.sql.kind !== 'timestamp') return type.custom === undefined ? type : { ...type, custom: undefined }
  const { encode } = wireOf(type, dialect)
  const conversion = {
    encode: (value: unknown) => (value instanceof Date ? encode(value) : value),
    decode: (raw: unknown) => raw,
  }
  return { sql: type.sql, codec: INSTANT, operand: INSTANT, conversion }
}
