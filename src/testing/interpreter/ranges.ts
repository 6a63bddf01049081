/** A range is what lies between two cuts of its type's line, so each of its operators is a comparison of cuts. */
import { invalid } from '../../model/failure.js'
import { isInfinity, type Range, type RangeBound } from '../../model/range.js'
import type { SqlKind, SqlType } from '../../model/sql-type.js'
import type { Comparator } from './values.js'

/** A place just before a value, or just after it. */
interface Cut {
  readonly value: unknown
  readonly isAfter: boolean
}

/** A missing cut lies beyond every value, the infinities included. */
interface Interval {
  readonly start: Cut | null
  readonly end: Cut | null
}

export type Span = Interval | 'empty'

type Convert = (value: unknown) => unknown

const cutOrder =
  (compare: Comparator) =>
  (a: Cut, b: Cut): number =>
    compare(a.value, b.value) || Number(a.isAfter) - Number(b.isAfter)

/** The order of two cuts on the same side of their ranges. `missing` is the sign of that side. */
const sideOrder = (a: Cut | null, b: Cut | null, missing: number, compare: Comparator): number =>
  a === null || b === null ? missing * (Number(a === null) - Number(b === null)) : cutOrder(compare)(a, b)

const startOrder = (a: Interval, b: Interval, compare: Comparator): number => sideOrder(a.start, b.start, -1, compare)

const endOrder = (a: Interval, b: Interval, compare: Comparator): number => sideOrder(a.end, b.end, 1, compare)

/** Positive when there are values after `a` and before `b`, and 0 when the two touch. */
const gap = ({ end }: Interval, { start }: Interval, compare: Comparator): number =>
  end === null || start === null ? -1 : cutOrder(compare)(start, end)

/** The kind of the values between a range's bounds. PostgreSQL keeps unsigned bigints as decimals. */
export const lineOf = (bounds: SqlType): SqlKind =>
  bounds.kind === 'bigint' && bounds.unsigned === true ? 'decimal' : bounds.kind

const DAY = 86_400_000

const SUCCESSORS: Partial<Record<SqlKind, Convert>> = {
  integer: (value) => (value as number) + 1,
  bigint: (value) => (value as bigint) + 1n,
  date: (day) => new Date(Date.parse(String(day)) + DAY).toISOString().replace(/^\+0|T.*/g, ''),
}

/** An infinite bound is held as JavaScript's infinity, whatever the type. */
export const isEndless = (value: unknown): value is number => value === Infinity || value === -Infinity

/** Where values are discrete, the place after one is the place before the next, and is spelt so. */
export const spanOf = (
  range: Range<unknown>,
  kind: SqlKind,
  hold: Convert,
  compare: Comparator,
  place: string,
): Span => {
  if (range === 'empty') return range
  const cutAt = (bound: RangeBound<unknown> | null, isUpper: boolean): Cut | null =>
    bound && {
      value: isInfinity(bound.value) ? (bound.value === 'infinity' ? Infinity : -Infinity) : hold(bound.value),
      isAfter: bound.inclusive === isUpper,
    }
  const [start, end] = [cutAt(range.lower, false), cutAt(range.upper, true)]
  if (start && end && compare(start.value, end.value) > 0) invalid(`A range for ${place} starts after it ends`)
  const next = SUCCESSORS[kind]
  const canonical = (cut: Cut | null): Cut | null =>
    next && cut?.isAfter === true && !isEndless(cut.value) ? { value: next(cut.value), isAfter: false } : cut
  const interval = { start: canonical(start), end: canonical(end) }
  return gap(interval, interval, compare) < 0 ? interval : 'empty'
}

export const rangeOf = (span: Span, show: Convert): Range<unknown> => {
  const boundAt = (cut: Cut | null, isUpper: boolean): RangeBound<unknown> | null =>
    cut && {
      value: isEndless(cut.value) ? (cut.value > 0 ? 'infinity' : '-infinity') : show(cut.value),
      inclusive: cut.isAfter === isUpper,
    }
  return span === 'empty' ? span : { lower: boundAt(span.start, false), upper: boundAt(span.end, true) }
}

/** The empty range comes first, and the others go by their starts and then by their ends. */
export const spanOrder = (a: Span, b: Span, compare: Comparator): number =>
  a === 'empty' || b === 'empty'
    ? Number(b === 'empty') - Number(a === 'empty')
    : startOrder(a, b, compare) || endOrder(a, b, compare)

type Relation<A> = (a: A, b: A, compare: Comparator) => boolean

/** The empty range is nowhere, so it is in no position to another. */
const placed =
  (holds: Relation<Interval>): Relation<Span> =>
  (a, b, compare) =>
    a !== 'empty' && b !== 'empty' && holds(a, b, compare)

const surrounds = placed((a, b, compare) => startOrder(a, b, compare) <= 0 && endOrder(a, b, compare) >= 0)

const includes: Relation<Span> = (a, b, compare) => b === 'empty' || surrounds(a, b, compare)

export const spanHas = (span: Span, value: unknown, compare: Comparator): boolean =>
  surrounds(span, { start: { value, isAfter: false }, end: { value, isAfter: true } }, compare)

export const RANGE_RELATIONS: Readonly<Record<string, Relation<Span>>> = {
  includes,
  includedIn: (a, b, compare) => includes(b, a, compare),
  overlaps: placed((a, b, compare) => gap(a, b, compare) < 0 && gap(b, a, compare) < 0),
  leftOf: placed((a, b, compare) => gap(a, b, compare) >= 0),
  rightOf: placed((a, b, compare) => gap(b, a, compare) >= 0),
  endsBy: placed((a, b, compare) => endOrder(a, b, compare) <= 0),
  startsFrom: placed((a, b, compare) => startOrder(a, b, compare) >= 0),
  adjacentTo: placed((a, b, compare) => gap(a, b, compare) === 0 || gap(b, a, compare) === 0),
}
