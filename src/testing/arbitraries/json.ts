/** Tests of JSON documents and hstore. Their paths and values come from the documents that the rows hold, so that some match. */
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

/** An hstore has nothing but its keys, so `a` stands in where one is empty. */
export const partsIn = (documents: Arbitrary<unknown>, kind: 'json' | 'hstore'): Arbitrary<Part> =>
  fc.tuple(documents, fc.nat(15)).map(([document, place]) => {
    const all = partsOf(document).slice(kind === 'json' ? 0 : 1)
    return all[place % all.length] ?? { path: ['a'], value: null }
  })

const testOfPart = (name: 'eq' | 'ne' | 'gte' | 'lt' | 'in' | 'startsWith', value: unknown): unknown => {
  if (name === 'in') return W.in([value, 'b'])
  if (name === 'startsWith') return W.startsWith(typeof value === 'string' ? value : '')
  if (name === 'eq' || name === 'ne') return W[name](value)
  return isContainer(value) || value === null ? (name === 'lt' ? W.eq : W.ne)(null) : W[name](value)
}

export const pathTest = (documents: Arbitrary<unknown>, kind: 'json' | 'hstore'): Arbitrary<unknown> => {
  const parts = partsIn(documents, kind)
  const atPath = fc
    .tuple(parts, pick(['eq', 'ne', 'gte', 'lt', 'in', 'startsWith']))
    .map(([{ path, value }, name]) => W.at(path, testOfPart(name, value)))
  return either([3, atPath], [1, parts.map(({ path }) => W.hasPath(path))])
}

export const jsonTest = (documents: Arbitrary<unknown>): Arbitrary<unknown> => {
  const parts = partsIn(documents, 'json')
  const containment = fc
    .tuple(parts, pick(['includes', 'includedIn', 'has']))
    .map(([{ value }, name]) => W[name](value ?? []))
  const nested = fc.tuple(parts, containment).map(([{ path }, test]) => W.at(path, test))
  return either([8, pathTest(documents, 'json')], [4, containment], [1, nested])
}
