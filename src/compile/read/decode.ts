/** Builds the functions that turn a driver's rows into objects. */
import { UNTYPED } from '../../model/builtin-types.js'
import type { ColumnType } from '../../model/column-type.js'
import type { Dialect } from '../dialect.js'
import type { RawResult, RawRow, Row } from '../result.js'
import { type Convert, decoderOf, undecodable, wireOf } from '../wire.js'
import type { Layout } from './layout.js'
import { type Await, decoderSource, interpretedDecoder } from './row-decoder.js'
import type { NamedColumn } from './select.js'

export type RowReader = (result: RawResult, awaiting: Await) => Array<Row>

/** One part of a relation's key, decoded as it is stored, or null. */
export type KeyReader = (raw: RawRow) => unknown

export const keyReader = (column: number, type: ColumnType, dialect: Dialect): KeyReader => {
  const { decode } = wireOf(type, dialect)
  return (raw) => (raw[column] === null ? null : decode(raw[column]))
}

/** The fast path names no column, so after a failure the row is read again to find the one at fault. */
const blame = (raw: RawRow, columns: ReadonlyArray<NamedColumn>, decoders: ReadonlyArray<Convert>): void => {
  for (const [index, [label, { place }]] of columns.entries()) {
    try {
      if (raw[index] !== null) decoders[index]?.(raw[index])
    } catch (thrown) {
      undecodable(place ?? label, thrown)
    }
  }
}

/** A column with no type of its own is read as the type that the database reports for it. */
export const rowReader = (layout: Layout, columns: ReadonlyArray<NamedColumn>, dialect: Dialect): RowReader => {
  const known = columns.map(([, { type }]) => decoderOf(type, dialect))
  const fixed = columns.some(([, { type }]) => type === UNTYPED) ? undefined : decoderSource(layout, known)
  const decodersFor = (result: RawResult): ReadonlyArray<Convert> => {
    const reported = result.columns()
    return known.map((decode, index) => {
      const type = columns[index]?.[1].type === UNTYPED ? reported[index]?.type : undefined
      return type === undefined ? decode : dialect.wire(type).decode
    })
  }
  return (result, awaiting) => {
    const { rows } = result
    const decoders = fixed === undefined ? decodersFor(result) : known
    const decode = fixed?.(rows.length) ?? interpretedDecoder(layout, decoders)
    const decoded: Array<Row> = []
    try {
      for (const raw of rows) decoded.push(decode(raw, awaiting))
    } catch (thrown) {
      blame(rows[decoded.length] ?? [], columns, decoders)
      throw thrown
    }
    return decoded
  }
}
