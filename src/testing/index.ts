/** fast-check generators of rows, data sets, filters and queries, derived from a schema. */
export * as Arbitrary from './arbitraries/index.js'
export { assertAgree, assertImplies, type AssertOptions, Counterexample } from './assertions.js'
export { type DataSet, insertDataSet } from './data-set.js'
export { evaluate, type EvaluateOptions, holds } from './evaluate.js'
export type { PortableArbitrary } from './fast-check.js'
export { rolledBack } from './rolled-back.js'
