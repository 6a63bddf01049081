/** The driver gives every value as PostgreSQL's own text, which is decoded here in one step. */
import type { Wire } from '../../compile/wire.js'
import { badValue, unsupported } from '../../model/failure.js'
import type { SqlType } from '../../model/sql-type.js'
import * as W from '../shared/wires.js'

const withoutNul = (value: unknown): unknown =>
  (value as string).includes('\0') ? badValue('cannot contain a NUL character on PostgreSQL') : value

const JSON_NUL = /(?<!\\)(\\\\)*\\u0000/

const encodeJson = (value: unknown): unknown => {
  const text = JSON.stringify(value)
  return JSON_NUL.test(text) ? withoutNul('\0') : text
}

export const wire = (type: SqlType): Wire => {
  switch (type.kind) {
    case 'text':
    case 'enum':
      return { encode: withoutNul, decode: W.unchanged }
    case 'integer':
      return { encode: W.unchanged, decode: W.decodeInteger }
    case 'bigint':
      return { encode: String, decode: W.decodeBigint }
    case 'float':
      return { encode: W.unchanged, decode: W.decodeFloat }
    case 'decimal':
      return { encode: W.unchanged, decode: W.decimalAt(type.scale) }
    case 'boolean':
      return { encode: W.unchanged, decode: (raw) => raw === 't' }
    case 'timestamp':
      return { encode: (value) => (value as Date).toISOString(), decode: W.decodeInstant }
    case 'date':
    case 'time':
    case 'uuid':
      return { encode: W.unchanged, decode: W.unchanged }
    case 'json':
      return { encode: encodeJson, decode: W.decodeJson }
    case 'binary':
      return { encode: W.encodeBytes, decode: (raw) => Buffer.from((raw as string).slice(2), 'hex') }
    case 'native':
      return W.untypedWire(wire)
    default:
      return unsupported(`the type ${type.kind}`, { title: 'PostgreSQL' })
  }
}

const BY_OID: Readonly<Record<number, SqlType>> = {
  16: { kind: 'boolean' },
  17: { kind: 'binary' },
  20: { kind: 'bigint' },
  21: { kind: 'integer', bits: 16 },
  23: { kind: 'integer', bits: 32 },
  26: { kind: 'integer', bits: 53 },
  114: { kind: 'json', textual: true },
  700: { kind: 'float', bits: 32 },
  701: { kind: 'float', bits: 64 },
  1082: { kind: 'date' },
  1114: { kind: 'timestamp', precision: 6, zoned: false },
  1184: { kind: 'timestamp', precision: 6, zoned: true },
  3802: { kind: 'json' },
}

/** The type of a result's column. One that is read as its text needs no entry. */
export const typeOfOid = (oid: number): SqlType => BY_OID[oid] ?? { kind: 'native', name: String(oid) }
