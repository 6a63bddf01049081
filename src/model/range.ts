/** One end of a range. Dates, timestamps and decimals also have the two infinities as values. */
export interface RangeBound<A> {
  readonly value: A | (A extends Date ? 'infinity' | '-infinity' : never)
  readonly inclusive: boolean
}

/** The values between two bounds. A bound that is `null` leaves its side open without end. */
export type Range<A> = 'empty' | { readonly lower: RangeBound<A> | null; readonly upper: RangeBound<A> | null }

export const isInfinity = (value: unknown): value is 'infinity' | '-infinity' =>
  value === 'infinity' || value === '-infinity'
