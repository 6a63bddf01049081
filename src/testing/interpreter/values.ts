/** Values as the interpreter holds them: one spelling for each, with decimals as `Exact` and NULL as `null`. */
import { type ColumnType, mismatch } from '../../model/column-type.js'
import { requestError, unsupportedError } from '../../model/errors.js'
import { fail, invalid } from '../../model/failure.js'
import type { Range } from '../../model/range.js'
import { isNumeric, type SqlKind } from '../../model/sql-type.js'
import { arrayOrder, type List, memberTypeOf } from './arrays.js'
import { Exact } from './exact.js'
import { isSameDocument } from './json.js'
import { type Network, networkOf, networkOrder, networkText } from './networks.js'
import { isEndless, lineOf, rangeOf, type Span, spanOf, spanOrder } from './ranges.js'

export function cannotEvaluate(what: string): never {
  fail(unsupportedError(what, 'The in-memory interpreter'))
}

/** The type of an array's members or a range's bounds. The user's codec of the whole has done the work of theirs. */
export const elementOf = ({ element, sql }: ColumnType): ColumnType =>
  element === undefined ? invalid(`${sql.kind} has no members`) : { ...element, custom: undefined }

/** From the application's value. */
export const held = (value: unknown, type: ColumnType, place: string): unknown => {
  const { sql, custom, operand } = type
  if (value === null) return null
  const stored: unknown = custom?.is(value) === true ? custom.encode(value) : value
  if (value === undefined || !operand.is(stored)) invalid(`A value for ${place} ${mismatch(operand, stored)}`)
  if (sql.kind === 'decimal') return Exact.parse(String(stored))
  if (sql.kind === 'uuid') return String(stored).toLowerCase()
  if (sql.kind === 'time') return String(stored).replace(/(\.\d*?)0*$/, (_, kept: string) => (kept === '.' ? '' : kept))
  if (sql.kind === 'macaddr') return String(stored).toLowerCase().replaceAll('-', ':')
  if (sql.kind === 'inet' || sql.kind === 'cidr') return networkOf(String(stored))
  if (sql.kind === 'array') return (stored as List).map((member) => held(member, elementOf(type), place))
  if (sql.kind === 'range') {
    const element = elementOf(type)
    const hold = (bound: unknown): unknown => held(bound, element, place)
    return spanOf(stored as Range<unknown>, lineOf(sql.of), hold, comparatorOf(element, element), place)
  }
  return sql.kind === 'binary' ? Buffer.from(stored as Uint8Array) : stored
}

/** The infinite bound of a range, read on its own. */
const infinityText = (value: number, kind: SqlKind): string => {
  if (kind === 'timestamp') fail(requestError('DecodeError', 'An infinite bound of a range is not a Date'))
  return kind === 'decimal' ? String(value) : String(value).toLowerCase()
}

/** As the database gives it. */
export const spelt = (value: unknown, type: ColumnType): unknown => {
  const { sql } = type
  if (value === null) return null
  if (isEndless(value) && sql.kind !== 'float') return infinityText(value, sql.kind)
  if (sql.kind === 'decimal') return String((value as Exact).at(sql.scale))
  if (sql.kind === 'inet' || sql.kind === 'cidr') return networkText(value as Network, sql.kind)
  if (sql.kind === 'array') return (value as List).map((member) => spelt(member, elementOf(type)))
  return sql.kind === 'range' ? rangeOf(value as Span, (bound) => spelt(bound, elementOf(type))) : value
}

/** To the application's value. */
export const shown = (value: unknown, type: ColumnType): unknown => {
  if (value === null) return null
  const { custom } = type
  const stored = spelt(value, type)
  const decoded = custom?.decode(stored)
  if (decoded === undefined) return stored
  return decoded._tag === 'Right' ? decoded.right : invalid(`A result is not ${custom?.name}`)
}

export type Numeric = Exact | bigint | number

export const finite = (value: unknown): unknown =>
  isEndless(value) ? cannotEvaluate('calculating with an infinity') : value

export const exactOf = (value: unknown): Exact => Exact.of(finite(value) as Numeric)

export const toFloat = (value: unknown): number => Number(value instanceof Exact ? String(value) : value)

export type Comparator = (a: unknown, b: unknown) => number

export type Equality = (a: unknown, b: unknown) => boolean

const natural: Comparator = (a, b) => ((a as number) < (b as number) ? -1 : (a as number) > (b as number) ? 1 : 0)

/** JavaScript compares UTF-16 units, which puts U+FFFD after an emoji. UTF-8 bytes sort as code points do. */
const byCodePoint: Comparator = (a, b) =>
  a === b ? 0 : Buffer.compare(Buffer.from(a as string), Buffer.from(b as string))

/** The bound of a range may be an infinity, which lies beyond every other value. */
const withInfinities =
  (compare: Comparator): Comparator =>
  (a, b) =>
    isEndless(a) || isEndless(b) ? natural(isEndless(a) ? a : 0, isEndless(b) ? b : 0) : compare(a, b)

const byNetwork: Comparator = (a, b) => networkOrder(a as Network, b as Network)

const COMPARATORS: Partial<Record<SqlKind, Comparator>> = {
  text: byCodePoint,
  citext: (a, b) => byCodePoint(String(a).toLowerCase(), String(b).toLowerCase()),
  integer: natural,
  bigint: natural,
  boolean: natural,
  timestamp: natural,
  // A range that takes in the last day of 9999 ends in a year of five digits.
  date: withInfinities((a, b) => String(a).length - String(b).length || natural(a, b)),
  time: natural,
  uuid: natural,
  macaddr: natural,
  inet: byNetwork,
  cidr: byNetwork,
  binary: (a, b) => Buffer.compare(a as Buffer, b as Buffer),
}

/** The order of two values that are not NULL. */
export const comparatorOf = (leftType: ColumnType, rightType: ColumnType): Comparator => {
  const [left, right] = [leftType.sql, rightType.sql]
  const kinds = [left.kind, right.kind]
  if (isNumeric(left) && isNumeric(right)) {
    if (kinds.includes('float')) return (a, b) => natural(toFloat(a), toFloat(b))
    return kinds.includes('decimal') ? withInfinities((a, b) => exactOf(a).compare(exactOf(b))) : natural
  }
  if (kinds.includes('native')) return () => cannotEvaluate('comparing values of a native type')
  // Beside plain text, a citext is plain text too.
  if (kinds.includes('text') && kinds.includes('citext')) return byCodePoint
  if (left.kind !== right.kind) invalid(`${left.kind} cannot be compared with ${right.kind}`)
  if (left.kind === 'enum') return (a, b) => left.values.indexOf(a as string) - left.values.indexOf(b as string)
  if (left.kind === 'array')
    return arrayOrder(leftType, rightType, comparatorOf(memberTypeOf(leftType), memberTypeOf(rightType)))
  if (left.kind === 'range') {
    const compare = boundComparatorOf(leftType, rightType)
    return (a, b) => spanOrder(a as Span, b as Span, compare)
  }
  return COMPARATORS[left.kind] ?? cannotEvaluate(`comparing ${left.kind} values`)
}

/** Ranges meet only where their bounds are of one kind, as `[1, 2]` ends in different places for integers and decimals. */
export const boundComparatorOf = (left: ColumnType, right: ColumnType): Comparator => {
  const [a, b] = [elementOf(left), elementOf(right)]
  const [own, other] = [lineOf(a.sql), lineOf(b.sql)]
  if (own !== other) invalid(`A range of ${own} cannot be compared with one of ${other}`)
  return comparatorOf(a, b)
}

/** Whether two values that are not NULL are equal. Documents can be, although their order is the database's own. */
export const equalityOf = (left: ColumnType, right: ColumnType): Equality => {
  const { kind } = left.sql
  if (kind === right.sql.kind && (kind === 'json' || kind === 'hstore')) return isSameDocument
  if (kind === 'array' && right.sql.kind === 'array') {
    const equals = equalityOf(memberTypeOf(left), memberTypeOf(right))
    const differ = arrayOrder(left, right, (a, b) => Number(!equals(a, b)))
    return (a, b) => differ(a, b) === 0
  }
  const compare = comparatorOf(left, right)
  return (a, b) => compare(a, b) === 0
}

/** Sorts items into classes whose keys are alike, where NULL is like NULL. */
export const classesOf = <A>(
  items: ReadonlyArray<A>,
  equalities: ReadonlyArray<Equality>,
  keyOf: (item: A) => ReadonlyArray<unknown>,
): Array<[A, ...Array<A>]> => {
  const classes: Array<{ key: ReadonlyArray<unknown>; members: [A, ...Array<A>] }> = []
  for (const item of items) {
    const key = keyOf(item)
    const known = classes.find((other) => areAlike(equalities, key, other.key))
    if (known === undefined) classes.push({ key, members: [item] })
    else known.members.push(item)
  }
  return classes.map(({ members }) => members)
}

export const areAlike = (
  equalities: ReadonlyArray<Equality>,
  a: ReadonlyArray<unknown>,
  b: ReadonlyArray<unknown>,
): boolean =>
  equalities.every((equals, at) => (a[at] === null || b[at] === null ? a[at] === b[at] : equals(a[at], b[at])))
