/** The markers for `defaultValue` that are worked out when a row is built. */
import { randomBytes, randomUUID } from 'node:crypto'
import validator from 'validator'
import { isPlainObject } from '../../model/builtin-types.js'
import { ABSTRACT, isInvalid } from './abstract.js'

export class NOW extends ABSTRACT {}

export class UUIDV1 extends ABSTRACT {
  override validate(value: unknown): boolean {
    return (typeof value === 'string' && validator.isUUID(value)) || isInvalid(value, 'uuid')
  }
}

export class UUIDV4 extends ABSTRACT {
  override validate(value: unknown): boolean {
    return (typeof value === 'string' && validator.isUUID(value, 4)) || isInvalid(value, 'uuidv4')
  }
}

/** Steps of 100 ns from the start of the Gregorian calendar to 1970. */
const GREGORIAN_OFFSET = 122_192_928_000_000_000n

let lastTick = 0n

/** A version 1 UUID with a random node, as RFC 9562 allows. */
const timeBasedUuid = (): string => {
  const now = BigInt(Date.now()) * 10_000n + GREGORIAN_OFFSET
  lastTick = now > lastTick ? now : lastTick + 1n
  const time = lastTick.toString(16).padStart(15, '0')
  const rest = randomBytes(8)
  rest.writeUInt8((rest.readUInt8(0) & 0x3f) | 0x80, 0)
  rest.writeUInt8(rest.readUInt8(2) | 1, 2)
  return `${time.slice(7)}-${time.slice(3, 7)}-1${time.slice(0, 3)}-${rest.toString('hex', 0, 2)}-${rest.toString('hex', 2)}`
}

/** The current instant, as finely as the dialect's DATE holds it. */
export const now = (dialect?: string): Date => {
  const date = new Date()
  if (dialect === 'mysql') date.setMilliseconds(0)
  return date
}

/** The value that a `defaultValue` stands for in a new row. */
export const toDefaultValue = (value: unknown, dialect?: string): unknown => {
  if (typeof value === 'function') {
    const made: unknown =
      value.prototype instanceof ABSTRACT ? new (value as new () => unknown)() : (value as () => unknown)()
    return made instanceof ABSTRACT ? toDefaultValue(made, dialect) : made
  }
  if (value instanceof UUIDV4) return randomUUID()
  if (value instanceof UUIDV1) return timeBasedUuid()
  if (value instanceof NOW) return now(dialect)
  if (Array.isArray(value)) return [...(value as ReadonlyArray<unknown>)]
  return isPlainObject(value) ? { ...value } : value
}

/** Whether a `defaultValue` can be the column's own DEFAULT. */
export const defaultValueSchemable = (value: unknown): boolean =>
  value !== undefined && typeof value !== 'function' && !(value instanceof ABSTRACT)
