/** How values travel: from the application through a column's codec and a dialect's wire, and back. */
import * as t from 'io-ts'
import { type ColumnType, mismatch } from '../model/column-type.js'
import { requestError, validationError } from '../model/errors.js'
import { BadValue, badValue, fail, invalid } from '../model/failure.js'
import type { Dialect } from './dialect.js'
import type { Sql } from './sql.js'

export type Convert = (value: unknown) => unknown

/** One SQL type on one database. `encode` and `decode` never see null, and throw `BadValue` rather than round. */
export interface Wire {
  readonly encode: Convert
  readonly decode: Convert
  /** Wraps a placeholder, where the driver would bind it as another type. */
  readonly bind?: (placeholder: Sql) => Sql
  /** Wraps a column of the final result, where the driver would lose some of it. */
  readonly read?: (column: Sql) => Sql
  /** What to order and compare by, where the stored form does not sort as the value does. */
  readonly rank?: (value: Sql) => Sql
  /** What to test equality by, where equal values can be stored differently. */
  readonly identity?: (value: Sql) => Sql
}

export const wireOf = ({ sql, conversion }: ColumnType, dialect: Dialect): Wire => {
  const wire = dialect.wire(sql)
  if (conversion === undefined) return wire
  return { ...wire, encode: conversion.encode ?? wire.encode, decode: conversion.decode ?? wire.decode }
}

/** `place` is a field as `Model.field`, or a description of an expression. */
const naming =
  (convert: Convert, refuse: (message: string) => never): Convert =>
  (value) => {
    try {
      return convert(value)
    } catch (thrown) {
      if (thrown instanceof BadValue) refuse(thrown.message)
      throw thrown
    }
  }

/** Checks and encodes a value of a filter or an expression. A refinement's rule does not limit what is searched for. */
export const operandEncoder = (type: ColumnType, dialect: Dialect, place: string): Convert => {
  const { encode } = wireOf(type, dialect)
  const { operand } = type
  const custom = type.custom?.encode === t.identity ? undefined : type.custom
  return naming(
    (value) => {
      if (value === null) return null
      if (value === undefined) badValue('cannot be undefined')
      if (custom !== undefined && !custom.is(value)) badValue(mismatch(custom, value))
      const stored: unknown = custom === undefined ? value : custom.encode(value)
      return operand.is(stored) ? encode(stored) : badValue(mismatch(operand, stored))
    },
    (message) => invalid(`A value for ${place} ${message}`),
  )
}

/** Encodes a value that validation has passed. The database's own limits can still refuse it. */
export const storedEncoder = (type: ColumnType, dialect: Dialect, model: string, field: string): Convert => {
  const { encode } = wireOf(type, dialect)
  const { custom } = type
  return naming(
    (value) => (value === null ? null : encode(custom === undefined ? value : custom.encode(value))),
    (message) => fail(validationError(model, [{ path: [field], message }])),
  )
}

/** Decodes a non-null value of a result. It throws `BadValue`, which `undecodable` turns into a `DecodeError`. */
export const decoderOf = (type: ColumnType, dialect: Dialect): Convert => {
  const { decode } = wireOf(type, dialect)
  const { custom } = type
  if (custom === undefined) return decode
  return (raw) => {
    const decoded = custom.decode(decode(raw))
    return decoded._tag === 'Right' ? (decoded.right as unknown) : badValue(`is not ${custom.name}`)
  }
}

export const undecodable = (place: string, thrown: unknown): never => {
  if (thrown instanceof BadValue) fail(requestError('DecodeError', `The stored value of ${place} ${thrown.message}`))
  throw thrown
}
