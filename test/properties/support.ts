import fc from 'fast-check'
import { Arbitrary } from 'sequent-orm/testing'
import { SEED } from '../support/seed.js'
import { shop } from '../support/shop.js'

export const models = Object.values(shop)

/** Mutation testing runs each property thousands of times, and has no use for a shrunk counterexample. */
const settingsFor = (numRuns: number) =>
  process.env.STRYKER_MUTATOR_WORKER ? { numRuns: Math.ceil(numRuns / 15), endOnFailure: true } : { numRuns }

export const check = <Args>(property: fc.IProperty<Args>, numRuns = 150) =>
  fc.assert(property, { seed: SEED, unbiased: true, ...settingsFor(numRuns) })

export const sample = <A>(arbitrary: fc.Arbitrary<A>, numRuns: number) =>
  fc.sample(arbitrary, { seed: SEED, numRuns, unbiased: true })

/** Several queries on one model. */
export const queriesOnOneModel = (count: number) =>
  fc.oneof(
    ...models.map((model) => {
      const query = Arbitrary.query(model)
      return fc.tuple(fc.constant(model), ...Array.from({ length: count }, () => query))
    }),
  )

export const anyQuery = (options = {}) =>
  fc.oneof(...models.flatMap((model) => [Arbitrary.query(model, options), Arbitrary.analysis(model, options)]))
