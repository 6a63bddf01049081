import { type Sql, sql } from '../../compile/sql.js'
import type { Convert, Wire } from '../../compile/wire.js'
import { badValue, unsupported } from '../../model/failure.js'
import type { DecimalType, SqlType } from '../../model/sql-type.js'
import { stringLiteral } from '../shared/syntax.js'
import * as W from '../shared/wires.js'
import { decimalRank } from './decimal.js'

/** sqlite3 binds a large number as a float, and rounds what it reads past 2^53, so 64 bits travel as text. */
const asInteger: Wire['bind'] = (placeholder) => sql`CAST(${placeholder} AS INTEGER)`

const encodeBigint: Convert = (value) =>
  typeof value === 'bigint' && value >= 2n ** 63n ? badValue('must be below 2^63 on SQLite') : String(value)

/** A short decimal is compared as a double, which tells apart numbers of up to 15 digits. */
const FLOAT_DIGITS = 15

const encodeDecimal = ({ precision, scale }: DecimalType): Convert => {
  const atScale = W.decimalAt(scale)
  return (value) => {
    const text = atScale(value) as string
    const isTooFine =
      precision <= FLOAT_DIGITS &&
      text.length > FLOAT_DIGITS &&
      text.replace(/\D/g, '').replace(/^0+|0+$/g, '').length > FLOAT_DIGITS
    return isTooFine ? badValue(`must have at most ${FLOAT_DIGITS} significant digits on SQLite`) : text
  }
}

/** A document's leaves in the order of their paths, so that key order and spacing do not matter. */
const jsonIdentity = (value: Sql): Sql => {
  const atom = 'iif(node.atom = CAST(node.atom AS INTEGER), CAST(node.atom AS INTEGER), node.atom)'
  const leaf = `iif(node.type IN ('integer', 'real'), quote(${atom}), node.type || quote(node.atom))`
  const leaves = `group_concat(quote(node.fullkey) || ${leaf} ORDER BY node.fullkey)`
  return sql`(SELECT ${leaves} FROM (SELECT ${value} AS document) AS source, json_tree(source.document) AS node)`
}

export const wire = (type: SqlType): Wire => {
  switch (type.kind) {
    case 'text':
    case 'date':
      return { encode: W.unchanged, decode: W.decodeText }
    case 'enum':
      return { encode: W.unchanged, decode: W.decodeText, rank: W.enumRank(type, stringLiteral) }
    case 'integer':
      return { encode: W.unchanged, decode: W.decodeInteger }
    case 'bigint':
      return {
        encode: encodeBigint,
        decode: W.decodeBigint,
        bind: asInteger,
        read: (column) => sql`CAST(${column} AS TEXT)`,
      }
    case 'float':
      return {
        encode: (value) => (Number.isNaN(value) ? badValue('cannot be NaN on SQLite') : value),
        decode: W.decodeFloat,
      }
    case 'decimal':
      return { encode: encodeDecimal(type), decode: W.decimalAt(type.scale), rank: decimalRank(type) }
    case 'boolean':
      return { encode: W.encodeBit, decode: W.decodeBit }
    case 'timestamp':
      return { encode: W.encodeUtc, decode: W.decodeInstant }
    case 'time':
      return { encode: W.shortestTime, decode: W.shortestTime }
    case 'uuid':
      return { encode: W.lowerCase, decode: W.decodeText }
    case 'json':
      return { encode: W.encodeJson, decode: W.decodeJson, identity: jsonIdentity }
    case 'binary':
      return { encode: W.encodeBytes, decode: W.unchanged }
    case 'native':
      return W.untypedWire(wire)
    default:
      return unsupported(`the type ${type.kind}`, { title: 'SQLite' })
  }
}
