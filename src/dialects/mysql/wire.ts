import { sql } from '../../compile/sql.js'
import type { Convert, Wire } from '../../compile/wire.js'
import { badValue, unsupported } from '../../model/failure.js'
import type { GeometryType, SqlType } from '../../model/sql-type.js'
import { jsonDepth } from '../../algebra/structure.js'
import { decodeGeometry, encodeFlatWkb } from '../shared/geometry.js'
import type { Flavour } from './syntax.js'
import * as W from '../shared/wires.js'
import { castText, textLiteral } from './type-name.js'

/** mysql2 binds numbers as doubles and bigints as strings, and either would make exact arithmetic inexact. */
const castTo =
  (name: string): NonNullable<Wire['bind']> =>
  (placeholder) =>
    sql`CAST(${placeholder} AS ${name})`

const JSON_DEPTHS: Readonly<Record<Flavour, number>> = { MySQL: 99, MariaDB: 31 }

/**
 * MariaDB keeps JSON as text, so there equal documents can be spelt differently. JSON_NORMALIZE misreads an exponent
 * at the very end of its input, hence the space.
 */
const jsonWire = (title: Flavour): Wire => {
  const most = JSON_DEPTHS[title]
  const encode: Convert = (value) => {
    const text = JSON.stringify(value)
    const isTooDeep = text.length > 2 * most && jsonDepth(value) > most
    return isTooDeep ? badValue(`cannot be nested more than ${most} levels deep on ${title}`) : text
  }
  return title === 'MySQL'
    ? { encode, decode: W.decodeJson, bind: castTo('JSON') }
    : {
        encode,
        decode: W.decodeJson,
        identity: (value) => sql`CAST(JSON_NORMALIZE(CONCAT(CONVERT(${value} USING utf8mb4), ' ')) AS BINARY)`,
      }
}

/** The stored form is the SRID and then WKB, always longitude first. The driver's own parser would lose the shape. */
const geometryWire = (type: GeometryType, title: Flavour): Wire => ({
  encode: (value) => encodeFlatWkb(value, type, title),
  decode: (raw) => {
    if (typeof raw !== 'string') return raw
    const stored = Buffer.from(raw, 'hex')
    return decodeGeometry(stored.subarray(4), type, stored.readUInt32LE(0))
  },
  read: (column) => sql`HEX(${column})`,
})

const wireOn = (title: Flavour, type: SqlType): Wire => {
  switch (type.kind) {
    case 'text':
    case 'date':
      return { encode: W.unchanged, decode: W.decodeText }
    case 'enum':
      return { encode: W.unchanged, decode: W.decodeText, rank: W.enumRank(type, textLiteral) }
    case 'integer':
      return { encode: W.unchanged, decode: W.decodeInteger }
    case 'bigint':
      return { encode: String, decode: W.decodeBigint, bind: (placeholder) => castText(placeholder, type) }
    case 'float':
      return W.floatWire(type.bits, W.finiteFloat(title))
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
      return jsonWire(title)
    case 'geometry':
      return type.geography === true ? unsupported('the type geography', { title }) : geometryWire(type, title)
    case 'binary':
      // Grouped by an expression that can give a bare parameter of bytes, MariaDB puts every row in one group.
      return { encode: W.encodeBytes, decode: W.unchanged, bind: castTo('BINARY') }
    case 'native':
      return W.untypedWire(wiresOf(title))
    default:
      return unsupported(`the type ${type.kind}`, { title })
  }
}

export const wiresOf =
  (title: Flavour) =>
  (type: SqlType): Wire =>
    wireOn(title, type)

export const wire = wiresOf('MariaDB')

const INTEGER: SqlType = { kind: 'integer', bits: 53 }
const TIMESTAMP: SqlType = { kind: 'timestamp', precision: 6, zoned: false }

const BY_CODE: Readonly<Record<number, SqlType>> = {
  1: INTEGER,
  2: INTEGER,
  3: INTEGER,
  4: { kind: 'float', bits: 32 },
  7: TIMESTAMP,
  8: { kind: 'bigint' },
  9: INTEGER,
  10: { kind: 'date' },
  12: TIMESTAMP,
  245: { kind: 'json' },
}

/** The type of a result's column, by the protocol's code. One that the driver reads well needs no entry. */
export const typeOfCode = (code: number): SqlType => BY_CODE[code] ?? { kind: 'native', name: String(code) }
