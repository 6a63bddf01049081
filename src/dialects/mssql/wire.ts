/** tedious rounds decimals and cuts times, so such values travel as text and the server converts them. */
import { sql } from '../../compile/sql.js'
import type { Convert, Wire } from '../../compile/wire.js'
import { unsupported } from '../../model/failure.js'
import type { DecimalType, SqlType } from '../../model/sql-type.js'
import * as W from '../shared/wires.js'
import { SQL_SERVER, textLiteral } from './names.js'
import { MOST_DIGITS, widestName } from './type-name.js'

const boundAs = (type: SqlType): Pick<Wire, 'bind'> => {
  const name = widestName(type)
  return { bind: (placeholder) => sql`CAST(${placeholder} AS ${name})` }
}

/** Style 2 keeps all four places of a money column, and changes nothing for the other types. */
const AS_TEXT: Pick<Wire, 'read'> = { read: (column) => sql`CONVERT(varchar(41), ${column}, 2)` }

/** The type of all that a decimal can be compared with: its spare digits are shared between the two sides. */
const comparable = ({ precision, scale }: DecimalType): DecimalType => ({
  kind: 'decimal',
  precision: Math.max(precision, MOST_DIGITS),
  scale: scale + Math.floor(Math.max(0, MOST_DIGITS - precision) / 2),
})

const decodeDay: Convert = (raw) => (raw instanceof Date ? raw.toISOString().slice(0, 10) : raw)

const decodeTime: Convert = (raw) => W.shortestTime(raw instanceof Date ? raw.toISOString().slice(11, 23) : raw)

export const wire = (type: SqlType): Wire => {
  switch (type.kind) {
    case 'text':
      return { encode: W.unchanged, decode: W.decodeText }
    case 'enum':
      return { encode: W.unchanged, decode: W.decodeText, rank: W.enumRank(type, textLiteral) }
    case 'integer':
      return { encode: W.unchanged, decode: W.decodeInteger }
    case 'bigint':
      return { encode: String, decode: W.decodeBigint, ...boundAs(type), ...(type.unsigned === true && AS_TEXT) }
    case 'float':
      return { ...W.floatWire(type.bits, W.finiteFloat(SQL_SERVER.title)), ...boundAs(type) }
    case 'decimal':
      return { encode: W.unchanged, decode: W.decimalAt(type.scale), ...boundAs(comparable(type)), ...AS_TEXT }
    case 'boolean':
      return { encode: W.encodeBit, decode: W.decodeBit }
    case 'timestamp':
      return {
        encode: W.encodeUtc,
        decode: W.decodeInstant,
        ...boundAs({ ...type, precision: Math.max(3, type.precision) }),
      }
    case 'date':
      return { encode: W.unchanged, decode: decodeDay, ...boundAs(type) }
    case 'time':
      return {
        encode: W.unchanged,
        decode: decodeTime,
        ...boundAs(type),
        read: (column) => sql`CAST(${column} AS varchar(16))`,
      }
    case 'uuid':
      return { encode: W.unchanged, decode: W.lowerCase, ...boundAs(type) }
    case 'json':
      return {
        encode: W.encodeJson,
        decode: W.decodeJson,
        identity: () => unsupported('equality of JSON documents', SQL_SERVER),
      }
    case 'binary':
      // A NULL is sent as text, which the server will not turn into bytes unless it is told to.
      return { encode: W.encodeBytes, decode: W.unchanged, ...boundAs(type) }
    case 'native':
      return W.untypedWire(wire)
    default:
      return unsupported(`the type ${type.kind}`, SQL_SERVER)
  }
}

export interface ReportedType {
  readonly type: { readonly name: string }
  readonly dataLength?: number | undefined
}

/** The type of a result's column. One that the driver reads well needs no entry. */
export const typeOfColumn = ({ type: { name }, dataLength }: ReportedType): SqlType => {
  if (name === 'BigInt' || (name === 'IntN' && dataLength === 8)) return { kind: 'bigint' }
  if (name === 'Real' || (name === 'FloatN' && dataLength === 4)) return { kind: 'float', bits: 32 }
  if (name === 'Date' || name === 'Time') return { kind: name === 'Date' ? 'date' : 'time' }
  return name === 'UniqueIdentifier' ? { kind: 'uuid' } : { kind: 'native', name }
}
