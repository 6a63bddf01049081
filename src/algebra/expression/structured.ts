/** Values computed from JSON documents, arrays, ranges, geometries and searchable text. */
import type { Json } from 'fp-ts/lib/Json.js'
import type { Geometry } from '../../model/geojson.js'
import type { Range } from '../../model/range.js'
import * as X from '../expr.js'
import type { Expression, Operand } from '../filter-types.js'
import { atPath, type Path } from '../structure.js'
import { argumentOf, exprOf, term } from '../term.js'

type Reader<A> = (document: Expression<unknown>, path: Path) => Expression<A | null>

const reader =
  <A>(operation: string): Reader<A> =>
  (document, path) =>
    term(atPath(operation, argumentOf(document), path))

/** What a JSON document has at a path, or null. */
export const at: Reader<Json> = reader('at')

/** The string that a JSON document has at a path, or an hstore at a key. It is null for any other value. */
export const stringAt: Reader<string> = reader('stringAt')

/** The number that a JSON document has at a path. It is null for any other value. */
export const numberAt: Reader<number> = reader('numberAt')

/** The boolean that a JSON document has at a path. It is null for any other value. */
export const booleanAt: Reader<boolean> = reader('booleanAt')

type NullOf<A> = Extract<A, null>

/** The number of members of a PostgreSQL array. */
export const size = <A extends ReadonlyArray<unknown> | null>(array: Expression<A>): Expression<number | NullOf<A>> =>
  term(X.apply('size', [argumentOf(array)]))

/** The value at which a range starts. It is null for an empty range and one without a start. */
export const lowerBound = <A>(range: Expression<Range<A> | null>): Expression<A | null> =>
  term(X.apply('lowerBound', [argumentOf(range)]))

/** The value at which a range ends. It is null for an empty range and one without an end. */
export const upperBound = <A>(range: Expression<Range<A> | null>): Expression<A | null> =>
  term(X.apply('upperBound', [argumentOf(range)]))

/** The shortest distance between two geometries in their own units, or between two geographies in metres. */
export const distance = (from: Expression<Geometry | null>, to: Operand<Geometry>): Expression<number | null> =>
  term(X.apply('distance', [argumentOf(from), exprOf(to) ?? X.operandOf(to)]))

const inLanguage = (language: string | undefined): ReadonlyArray<string> => (language === undefined ? [] : [language])

/** The words of a text as a PostgreSQL tsvector, to store or to search. */
export const searchVector = <A extends string | null>(
  text: A | Expression<A>,
  language?: string,
): Expression<string | NullOf<A>> => term(X.apply('searchVector', [argumentOf(text)], inLanguage(language)))

/** How well a text or a tsvector fits a search of `Where.matches`. Higher is better. */
export const searchRank = <A extends string | null>(
  text: Expression<A>,
  search: string,
  language?: string,
): Expression<number | NullOf<A>> =>
  term(X.apply('searchRank', [argumentOf(text), X.operandOf(search)], inLanguage(language)))
