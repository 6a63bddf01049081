/**
 * A cursor is a stored format. Version 1 is `1.<position>.<check>`, both in base64url: the position is JSON with one
 * tagged string for each key, and the check is the first 9 bytes of SHA-256 over the order's name and the position.
 */
import { createHash } from 'node:crypto'
import type { Clauses } from '../../algebra/clauses.js'
import type { SeekKey } from '../../algebra/keyset.js'
import { requestError } from '../../model/errors.js'
import { fail } from '../../model/failure.js'

const VERSION = '1'

/** Names the table and the order, so that a cursor of another is recognised. */
export const orderName = ({ models }: Clauses, keys: ReadonlyArray<SeekKey>): string =>
  JSON.stringify([
    models[0]?.table.name ?? '',
    ...keys.map(({ expr, direction, nulls }) => [
      expr._tag === 'Field' ? [...expr.via, expr.name].join('.') : '',
      direction,
      nulls,
    ]),
  ])

const checkOf = (order: string, position: string): string =>
  createHash('sha256').update(`${order}\n${position}`).digest().subarray(0, 9).toString('base64url')

const tagged = (value: unknown): string => {
  if (typeof value === 'string') return `s${value}`
  if (typeof value === 'number') return `n${value}`
  if (typeof value === 'bigint') return `i${value}`
  if (value instanceof Date) return `d${value.getTime()}`
  return value instanceof Uint8Array ? `b${Buffer.from(value).toString('base64')}` : `j${JSON.stringify(value)}`
}

const READERS: Readonly<Record<string, (text: string) => unknown>> = {
  s: (text) => text,
  n: Number,
  i: BigInt,
  d: (text) => new Date(Number(text)),
  b: (text) => Buffer.from(text, 'base64'),
  j: JSON.parse,
}

export const encodeCursor = (order: string, values: ReadonlyArray<unknown>): string => {
  const position = Buffer.from(JSON.stringify(values.map(tagged))).toString('base64url')
  return `${VERSION}.${position}.${checkOf(order, position)}`
}

const refuse = (reason: string): never => fail(requestError('InvalidCursor', `The cursor ${reason}`))

const valuesIn = (position: string): ReadonlyArray<unknown> | undefined => {
  try {
    const parts = JSON.parse(Buffer.from(position, 'base64url').toString()) as ReadonlyArray<string>
    const values = parts.map((part) => READERS[part.charAt(0)]?.(part.slice(1)))
    return values.includes(undefined) ? undefined : values
  } catch {
    return undefined
  }
}

export const decodeCursor = (order: string, keys: number, cursor: unknown): ReadonlyArray<unknown> => {
  const [version, position = '', check, extra] = typeof cursor === 'string' ? cursor.split('.') : []
  const values = version === VERSION && check !== undefined && extra === undefined ? valuesIn(position) : undefined
  if (values === undefined) return refuse('is malformed')
  const belongs = check === checkOf(order, position) && values.length === keys
  return belongs ? values : refuse('was made for another table or order, or has been altered')
}
