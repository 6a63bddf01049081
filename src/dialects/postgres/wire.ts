/** The driver gives every value as PostgreSQL's own text, which is decoded here in one step. */
import { sql } from '../../compile/sql.js'
import type { Convert, Wire } from '../../compile/wire.js'
import { badValue } from '../../model/failure.js'
import type { SqlType } from '../../model/sql-type.js'
import type { Range } from '../../model/range.js'
import { decodeGeometry, encodeEwkb } from '../shared/geometry.js'
import * as W from '../shared/wires.js'
import { formatArray, formatHstore, formatRange, parseArray, parseHstore, parseRange } from './text-forms.js'

const withoutNul = (value: unknown): unknown =>
  (value as string).includes('\0') ? badValue('cannot contain a NUL character on PostgreSQL') : value

const JSON_NUL = /(?<!\\)(\\\\)*\\u0000/

const encodeJson = (value: unknown): unknown => {
  const text = JSON.stringify(value)
  return JSON_NUL.test(text) ? withoutNul('\0') : text
}

/** The driver would send a negative zero as zero. */
const encodeFloat: Convert = (value) => (Object.is(value, -0) ? '-0' : value)

const innermost = (type: SqlType): SqlType => (type.kind === 'array' ? innermost(type.of) : type)

const dimensionsOf = (type: SqlType): number => (type.kind === 'array' ? 1 + dimensionsOf(type.of) : 0)

const arrayWire = (type: SqlType): Wire => {
  const member = innermost(type)
  const { encode, decode, identity } = wire(member)
  // A JSON member may itself be an array, so there only the type can say how deep the SQL array goes.
  const form = {
    delimiter: member.kind === 'geometry' ? ':' : ',',
    depth: member.kind === 'json' ? dimensionsOf(type) : Infinity,
  }
  return {
    encode: (value) => formatArray(value as ReadonlyArray<unknown>, encode, form),
    decode: (raw) => parseArray(raw as string, decode, form),
    ...(member.kind === 'json' && identity && { identity: (value) => sql`CAST(${value} AS jsonb[])` }),
  }
}

const rangeWire = ({ encode, decode }: Wire): Wire => ({
  encode: (value) => formatRange(value as Range<unknown>, encode),
  decode: (raw) => parseRange(raw as string, decode),
})

export const wire = (type: SqlType): Wire => {
  switch (type.kind) {
    case 'text':
    case 'enum':
    case 'citext':
    case 'tsvector':
      return { encode: withoutNul, decode: W.unchanged }
    case 'integer':
      return { encode: W.unchanged, decode: W.decodeInteger }
    case 'bigint':
      return { encode: String, decode: W.decodeBigint }
    case 'float':
      return W.floatWire(type.bits, encodeFloat)
    case 'decimal':
      return { encode: W.unchanged, decode: W.decimalAt(type.scale) }
    case 'boolean':
      return { encode: W.unchanged, decode: (raw) => raw === 't' }
    case 'timestamp':
      return { encode: (value) => (value as Date).toISOString(), decode: W.decodeInstant }
    case 'date':
    case 'time':
    case 'uuid':
    case 'inet':
    case 'cidr':
    case 'macaddr':
      return { encode: W.unchanged, decode: W.unchanged }
    case 'json':
      return {
        encode: encodeJson,
        decode: W.decodeJson,
        ...(type.textual === true && { identity: (value) => sql`CAST(${value} AS jsonb)` }),
      }
    case 'binary':
      return { encode: W.encodeBytes, decode: (raw) => Buffer.from((raw as string).slice(2), 'hex') }
    case 'native':
      return W.untypedWire(wire)
    case 'array':
      return arrayWire(type)
    case 'range':
      return rangeWire(wire(type.of))
    case 'hstore':
      return {
        encode: (value) => withoutNul(formatHstore(value as object)),
        decode: (raw) => parseHstore(raw as string),
      }
    case 'geometry':
      return {
        encode: (value) => encodeEwkb(value, type).toString('hex'),
        decode: (raw) => decodeGeometry(Buffer.from(raw as string, 'hex'), type),
        // PostGIS has no `<>`, and would compare the two sides as whatever they happen to cast to.
        identity: (value) => sql`CAST(CAST(${value} AS geometry) AS text)`,
      }
  }
}
