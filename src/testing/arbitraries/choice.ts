/** Combinators that shrink towards less: to the first alternative, to no clause, to fewer items. */
import { type Arbitrary, fc } from '../fast-check.js'

export type Weighted<A> = readonly [weight: number, arbitrary: Arbitrary<A> | undefined]

/** One of the alternatives that exist. */
export const among = <A>(...choices: ReadonlyArray<Weighted<A>>): Arbitrary<A> | undefined => {
  const present = choices.flatMap(([weight, arbitrary]) => (arbitrary === undefined ? [] : [{ weight, arbitrary }]))
  return present.length <= 1 ? present[0]?.arbitrary : (fc.oneof({ withCrossShrink: true }, ...present) as Arbitrary<A>)
}

export const either = <A>(
  first: readonly [number, Arbitrary<A>],
  ...others: ReadonlyArray<Weighted<A>>
): Arbitrary<A> => among(first, ...others) ?? first[1]

export const anyOf = <A>(choices: ReadonlyArray<Arbitrary<A> | undefined>): Arbitrary<A> | undefined =>
  among(...choices.map((choice): Weighted<A> => [1, choice]))

export const pick = <const A>(values: ReadonlyArray<A>): Arbitrary<A> =>
  fc.nat(values.length - 1).map((index) => values[index] as A)

/** A value `percent` times in a hundred, and otherwise none. */
export const sometimes = <A>(percent: number, arbitrary: Arbitrary<A> | undefined): Arbitrary<A | undefined> =>
  either<A | undefined>([100 - percent, fc.constant(undefined)], [percent, arbitrary])

export const upTo = <A>(
  maxLength: number,
  arbitrary: Arbitrary<A> | undefined,
  minLength = 0,
): Arbitrary<ReadonlyArray<A>> =>
  arbitrary === undefined ? fc.constant([]) : fc.array(arbitrary, { minLength, maxLength, size: 'max' })
