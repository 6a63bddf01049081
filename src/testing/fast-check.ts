import type * as FastCheck from 'fast-check'
import type { Arbitrary as Imported } from 'fast-check' with { 'resolution-mode': 'import' }

export type { Arbitrary } from 'fast-check'

/** fast-check declares its classes once for `import` and once for `require`, and the two are not assignable. */
export type EitherArbitrary<A> = Imported<A> | FastCheck.Arbitrary<A>

/** A fast-check arbitrary, whichever way its user loads fast-check. */
export type PortableArbitrary<A> = {
  map<B>(change: (value: A) => B): PortableArbitrary<B>
  chain<B>(next: (value: A) => EitherArbitrary<B>): PortableArbitrary<B>
  filter<B extends A>(keeps: (value: A) => value is B): PortableArbitrary<B>
  filter(keeps: (value: A) => boolean): PortableArbitrary<A>
} & Imported<A> &
  FastCheck.Arbitrary<A>

/** The boundary at which a generator takes on its static type. */
export const portable = <A>(arbitrary: FastCheck.Arbitrary<unknown>): PortableArbitrary<A> =>
  arbitrary as unknown as PortableArbitrary<A>

const load = (): typeof FastCheck => {
  try {
    return require('fast-check') as typeof FastCheck
  } catch (cause) {
    if ((cause as { code?: unknown }).code !== 'MODULE_NOT_FOUND') throw cause
    throw new Error('sequent-orm/testing needs fast-check; run: npm install --save-dev fast-check', { cause })
  }
}

/** fast-check is an optional peer, so its absence gets a message of its own. */
export const fc = load()
