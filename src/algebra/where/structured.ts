/** Tests of JSON documents, arrays, ranges, hstore, networks, geometries and searchable text. */
import { kindOf } from '../../model/failure.js'
import type { Range } from '../../model/range.js'
import * as X from '../expr.js'
import type { Combined, Content, Expression, Operand, Operator } from '../filter-types.js'
import { atPath, containment, type Path, testAt } from '../structure.js'
import { term, testOf } from '../term.js'

/** Some of a structured value: any of an object's keys, and any of an array's members. */
type Part = string | number | boolean | object

type PathTest = Part | null | Operator<unknown, never, Content> | Combined<PathTest>

/** Tests what a JSON document has at a path, or an hstore at a key. A missing value is null. */
export const at = (path: Path, test: PathTest): Operator<never, unknown, 'members'> => {
  const onSubject = testOf(X.SUBJECT, test)
  return term(testAt(path, onSubject._tag === 'On' ? onSubject.test : onSubject))
}

/** A JSON document has something at the path, or an hstore has the key, even if that is null. */
export const hasPath = (path: Path): Operator<never, unknown, 'members'> => term(atPath('hasPath', X.SUBJECT, path))

const relating = <T>(operation: string, value: unknown): T => term(containment(operation, X.SUBJECT, value))

/** Has all of `part`: its keys and members at any depth in JSON or hstore, or all of an array, range or network. */
export const includes = (part: Operand<Part>): Operator<never, unknown, 'parts'> => relating('includes', part)

/** The converse of `includes`: all of the field is in `whole`. */
export const includedIn = (whole: Operand<Part>): Operator<never, unknown, 'parts'> => relating('includedIn', whole)

/** An array, a range or a JSON array has this one member. */
export const has = (member: Operand<Part | bigint>): Operator<never, unknown, 'members'> => relating('has', member)

/** Shares a member with an array, a range or a network, or a point with a geometry. */
export const overlaps = (other: Operand<string | object>): Operator<never, string | object> =>
  relating('overlaps', other)

type RangeTest = (other: Range<unknown> | Expression<Range<unknown> | null>) => Operator<never, Range<unknown>>

/** A range ends before the other starts (`<<`). */
export const leftOf: RangeTest = (other) => relating('leftOf', other)

/** A range starts after the other ends (`>>`). */
export const rightOf: RangeTest = (other) => relating('rightOf', other)

/** A range ends no later than the other does (`&<`). */
export const endsBy: RangeTest = (other) => relating('endsBy', other)

/** A range starts no earlier than the other does (`&>`). */
export const startsFrom: RangeTest = (other) => relating('startsFrom', other)

/** A range touches the other without overlapping it (`-|-`). */
export const adjacentTo: RangeTest = (other) => relating('adjacentTo', other)

/**
 * PostgreSQL's full-text search of a text or a tsvector. `search` is written as in a web search box, with quotes,
 * `or` and `-`, and is never a syntax error. `language` names a text search configuration, such as `'english'`.
 */
export const matches = (search: string, language?: string): Operator<never, string> =>
  term(
    typeof search === 'string'
      ? X.apply('matches', [X.SUBJECT, X.operandOf(search)], language === undefined ? X.NONE : [language])
      : X.invalidExpr(`a search is a string, but got ${kindOf(search)}`),
  )
