/** Tests of JSON documents. Their paths and values come from the documents that the rows hold, so that some match. */
import { type Arbitrary, fc } from '../fast-check.js'
import { either, pick } from './choice.js'
import { W } from './context.js'

interface Part {
  readonly path: ReadonlyArray<string | number>
  readonly value: unknown
}

const isContainer = (value: unknown): value is object => typeof value === 'object' && value !== null

const partsOf = (value: unknown, path: Part['path'] = []): ReadonlyArray<Part> => [
  { path, value },
  ...Object.entries(isContainer(value) ? value : {}).flatMap(([key, member]) =>
    partsOf(member, [...path, Array.isArray(value) ? Number(key) : key]),
  ),
]

export const jsonTest = (documents: Arbitrary<unknown>): Arbitrary<unknown> => {
  const parts = fc.tuple(documents, fc.nat(15)).map(([document, place]) => {
    const all = partsOf(document)
    return all[place % all.length] as Part
  })
  const atPath = fc.tuple(parts, pick(['eq', 'ne', 'gte', 'lt'])).map(([{ path, value }, name]) => {
    if (isContainer(value) || value === null) return W.at(path, name === 'eq' ? null : W.ne(null))
    return W.at(path, W[name](value))
  })
  const containment = fc
    .tuple(parts, pick(['includes', 'includedIn', 'has']))
    .map(([{ value }, name]) => W[name](value ?? []))
  return either([3, atPath], [1, parts.map(({ path }) => W.hasPath(path))], [2, containment])
}
