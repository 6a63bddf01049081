import { sql } from '../../compile/sql.js'
import type { Wire } from '../../compile/wire.js'
import { unsupported } from '../../model/failure.js'
import type { SqlType } from '../../model/sql-type.js'
import * as W from '../shared/wires.js'
import { textLiteral } from './type-name.js'

/** mysql2 binds numbers as doubles and bigints as strings, and either would make exact arithmetic inexact. */
const castTo =
  (name: string): NonNullable<Wire['bind']> =>
  (placeholder) =>
    sql`CAST(${placeholder} AS ${name})`

export const wire = (type: SqlType): Wire => {
  switch (type.kind) {
    case 'text':
    case 'date':
      return { encode: W.unchanged, decode: W.decodeText }
    case 'enum':
      return { encode: W.unchanged, decode: W.decodeText, rank: W.enumRank(type, textLiteral) }
    case 'integer':
      return { encode: W.unchanged, decode: W.decodeInteger }
    case 'bigint':
      return { encode: String, decode: W.decodeBigint, bind: castTo('SIGNED') }
    case 'float':
      return { encode: W.finiteFloat('MySQL'), decode: W.decodeFloat }
    case 'decimal': {
      const scale = Math.min(30, 65 - (type.precision - type.scale))
      return {
        encode: W.unchanged,
        decode: W.decimalAt(type.scale),
        bind: castTo(`DECIMAL(65, ${Math.max(scale, type.scale)})`),
      }
    }
    case 'boolean':
      return { encode: W.encodeBit, decode: W.decodeBit }
    case 'timestamp':
      return { encode: W.encodeUtc, decode: W.decodeInstant }
    case 'time':
      return { encode: W.unchanged, decode: W.shortestTime }
    case 'uuid':
      return { encode: W.lowerCase, decode: W.decodeText }
    case 'json':
      return { encode: W.encodeJson, decode: W.decodeJson }
    case 'binary':
      return { encode: W.encodeBytes, decode: W.unchanged }
    case 'native':
      return W.untypedWire(wire)
    default:
      return unsupported(`the type ${type.kind}`, { title: 'MySQL' })
  }
}

const INTEGER: SqlType = { kind: 'integer', bits: 53 }
const TIMESTAMP: SqlType = { kind: 'timestamp', precision: 6, zoned: false }

const BY_CODE: Readonly<Record<number, SqlType>> = {
  1: INTEGER,
  2: INTEGER,
  3: INTEGER,
  7: TIMESTAMP,
  8: { kind: 'bigint' },
  9: INTEGER,
  10: { kind: 'date' },
  12: TIMESTAMP,
  245: { kind: 'json' },
}

/** The type of a result's column, by the protocol's code. One that the driver reads well needs no entry. */
export const typeOfCode = (code: number): SqlType => BY_CODE[code] ?? { kind: 'native', name: String(code) }
