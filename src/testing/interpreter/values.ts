/** Values as the interpreter holds them: one spelling for each, with decimals as `Exact` and NULL as `null`. */
import { type ColumnType, mismatch } from '../../model/column-type.js'
import { unsupportedError } from '../../model/errors.js'
import { fail, invalid } from '../../model/failure.js'
import { isNumeric, type SqlKind } from '../../model/sql-type.js'
import { Exact } from './exact.js'

export function cannotEvaluate(what: string): never {
  fail(unsupportedError(what, 'The in-memory interpreter'))
}

/** From the application's value. */
export const held = (value: unknown, { sql, custom, operand }: ColumnType, place: string): unknown => {
  if (value === null) return null
  const stored: unknown = custom?.is(value) === true ? custom.encode(value) : value
  if (value === undefined || !operand.is(stored)) invalid(`A value for ${place} ${mismatch(operand, stored)}`)
  if (sql.kind === 'decimal') return Exact.parse(String(stored))
  if (sql.kind === 'uuid') return String(stored).toLowerCase()
  if (sql.kind === 'time') return String(stored).replace(/(\.\d*?)0*$/, (_, kept: string) => (kept === '.' ? '' : kept))
  return sql.kind === 'binary' ? Buffer.from(stored as Uint8Array) : stored
}

/** To the application's value. */
export const shown = (value: unknown, { sql, custom }: ColumnType): unknown => {
  if (value === null) return null
  const stored = sql.kind === 'decimal' ? String((value as Exact).at(sql.scale)) : value
  const decoded = custom?.decode(stored)
  if (decoded === undefined) return stored
  return decoded._tag === 'Right' ? decoded.right : invalid(`A result is not ${custom?.name}`)
}

export type Numeric = Exact | bigint | number

export const toFloat = (value: unknown): number => Number(value instanceof Exact ? String(value) : value)

export type Comparator = (a: unknown, b: unknown) => number

const natural: Comparator = (a, b) => ((a as number) < (b as number) ? -1 : (a as number) > (b as number) ? 1 : 0)

/** JavaScript compares UTF-16 units, which puts U+FFFD after an emoji. UTF-8 bytes sort as code points do. */
const byCodePoint: Comparator = (a, b) =>
  a === b ? 0 : Buffer.compare(Buffer.from(a as string), Buffer.from(b as string))

const COMPARATORS: Partial<Record<SqlKind, Comparator>> = {
  text: byCodePoint,
  citext: (a, b) => byCodePoint(String(a).toLowerCase(), String(b).toLowerCase()),
  integer: natural,
  bigint: natural,
  boolean: natural,
  timestamp: natural,
  date: natural,
  time: natural,
  uuid: natural,
  binary: (a, b) => Buffer.compare(a as Buffer, b as Buffer),
}

/** The order of two values that are not NULL. */
export const comparatorOf = ({ sql: left }: ColumnType, { sql: right }: ColumnType): Comparator => {
  const kinds = [left.kind, right.kind]
  if (isNumeric(left) && isNumeric(right)) {
    if (kinds.includes('float')) return (a, b) => natural(toFloat(a), toFloat(b))
    return kinds.includes('decimal') ? (a, b) => Exact.of(a as Numeric).compare(Exact.of(b as Numeric)) : natural
  }
  if (kinds.includes('native')) return () => cannotEvaluate('comparing values of a native type')
  if (left.kind !== right.kind) invalid(`${left.kind} cannot be compared with ${right.kind}`)
  if (left.kind === 'enum') return (a, b) => left.values.indexOf(a as string) - left.values.indexOf(b as string)
  return COMPARATORS[left.kind] ?? cannotEvaluate(`comparing ${left.kind} values`)
}

/** Sorts items into classes whose keys are alike, where NULL is like NULL. */
export const classesOf = <A>(
  items: ReadonlyArray<A>,
  comparators: ReadonlyArray<Comparator>,
  keyOf: (item: A) => ReadonlyArray<unknown>,
): Array<[A, ...Array<A>]> => {
  const classes: Array<{ key: ReadonlyArray<unknown>; members: [A, ...Array<A>] }> = []
  for (const item of items) {
    const key = keyOf(item)
    const known = classes.find((other) => areAlike(comparators, key, other.key))
    if (known === undefined) classes.push({ key, members: [item] })
    else known.members.push(item)
  }
  return classes.map(({ members }) => members)
}

export const areAlike = (
  comparators: ReadonlyArray<Comparator>,
  a: ReadonlyArray<unknown>,
  b: ReadonlyArray<unknown>,
): boolean =>
  comparators.every((compare, at) => (a[at] === null || b[at] === null ? a[at] === b[at] : compare(a[at], b[at]) === 0))
