/** Each operator on a structured type is the PostgreSQL operator that its documentation names. */
import { pipe } from 'fp-ts/lib/function.js'
import { expect, test } from 'vitest'
import { Column as C, compile, Expr as X, Model as M, Query as Q, Where as W } from 'sequent-orm'
import { postgresDialect } from 'sequent-orm/postgres'
import { jsonDepth } from '../../src/algebra/structure.js'
import { leftOf, rightOf } from '../support/databases.js'

const { T } = M.schema({
  T: M.table('t', {
    id: C.id(),
    doc: C.json(),
    list: C.array(C.integer()),
    span: C.range(C.integer()),
    place: C.geometry(),
    body: C.text(),
  }),
})

const compiled = (step) => compile(postgresDialect)(pipe(T, Q.select('id'), step))
const sqlOf = (step) => rightOf(compiled(step)).sql.replace(/"T"\.|"/g, '')
const span = { lower: { value: 1, inclusive: true }, upper: null }

test.each([
  [{ span: W.leftOf(span) }, 'span << $1'],
  [{ span: W.rightOf(span) }, 'span >> $1'],
  [{ span: W.endsBy(span) }, 'span &< $1'],
  [{ span: W.startsFrom(span) }, 'span &> $1'],
  [{ span: W.adjacentTo(span) }, 'span -|- $1'],
  [{ list: W.overlaps([1]) }, 'list && $1'],
  [{ list: W.includes([1]) }, 'list @> $1'],
  [{ list: W.includedIn([1]) }, 'list <@ $1'],
  [{ list: W.has(1) }, 'list @> $1'],
  [{ list: W.not(W.has(1)) }, 'NOT (list @> $1)'],
  [{ doc: W.hasPath(['a', 1]) }, "((doc -> 'a') -> 1) IS NOT NULL"],
  [{ body: W.matches('a') }, 'to_tsvector(body) @@ websearch_to_tsquery($1)'],
  [{ body: W.matches('a', 'dutch') }, "to_tsvector('dutch', body) @@ websearch_to_tsquery('dutch', $1)"],
])('a filter: %#', (filter, text) => expect(sqlOf(Q.where(filter))).toBe(`SELECT id FROM t AS T WHERE ${text}`))

test.each([
  [(t) => X.size(t.list), 'cardinality(list)'],
  [(t) => X.lowerBound(t.span), 'lower(span)'],
  [(t) => X.upperBound(t.span), 'upper(span)'],
  [(t) => X.distance(t.place, t.place), 'ST_Distance(place, CAST(place AS geometry))'],
  [(t) => X.distance(t.place, { type: 'Point', coordinates: [1, 2] }), 'ST_Distance(place, CAST($1 AS geometry))'],
  [(t) => X.searchVector(t.body), 'to_tsvector(body)'],
  [(t) => X.searchVector(t.body, 'dutch'), "to_tsvector('dutch', body)"],
  [(t) => X.searchRank(t.body, 'a'), 'ts_rank(to_tsvector(body), websearch_to_tsquery($1))'],
  [(t) => W.is(t.list, W.has(t.id)), 'CASE WHEN id = ANY(list) THEN TRUE ELSE FALSE END'],
])('a value: %#', (value, text) => expect(sqlOf(Q.compute('x', value))).toBe(`SELECT id, ${text} AS x FROM t AS T`))

const negated = (count) => Array.from({ length: count }).reduce((inner) => W.not(inner), W.eq(1))
const alternating = (count) =>
  Array.from({ length: count }).reduce((inner, _, level) => (level % 2 ? W.and : W.or)(inner, 2), W.eq(1))

test.each([
  [{ doc: W.at(-1, 1) }, 'a path is made of keys and of positions from 0, but has a number'],
  [{ doc: W.at(['a', 0.5], 1) }, 'but has a number'],
  [{ doc: W.at(['a\0'], 1) }, 'but has a string'],
  [{ doc: W.at('\ud800', 1) }, 'but has a string'],
  [{ doc: W.hasPath(['a', 1n]) }, 'but has a bigint'],
  [{ doc: W.at('a', negated(201)) }, 'a test at a path is nested more than 200 levels deep'],
  [{ doc: W.at('a', alternating(201)) }, 'a test at a path is nested more than 200 levels deep'],
  [{ doc: W.includes(null) }, '"includes" needs a value, but got null'],
  [{ list: W.has(undefined) }, '"has" needs a value, but got undefined'],
  [{ body: W.matches(1) }, 'a search is a string, but got a number'],
])('a mistake is refused: %#', (filter, message) =>
  expect(leftOf(compiled(Q.where(filter))).message).toContain(message),
)

test('the deepest test at a path is accepted', () =>
  expect(sqlOf(Q.where({ doc: W.at('a', negated(200)) }))).toBe(sqlOf(Q.where({ doc: W.at('a', 1) }))))

test('a list or a negation at a path reads the path as the type of each value', () => {
  const at = (test) => sqlOf(Q.where({ doc: W.at('a', test) }))
  expect(at(W.in(['b', 1])).match(/'(number|string)'/g)).toEqual(["'number'", "'string'"])
  expect(at(W.or('b', 1)).match(/'(number|string)'/g)).toEqual(["'string'", "'number'"])
  expect(at(W.not(1))).toBe(sqlOf(Q.where({ doc: W.not(W.at('a', 1)) })))
})

test('the order of a list at a path does not change the statement', () =>
  expect(sqlOf(Q.where({ doc: W.at('a', W.in(['b', 1])) }))).toBe(sqlOf(Q.where({ doc: W.at('a', W.in([1, 'b'])) }))))

test('the depth of a document counts its arrays and objects, and ends on a cycle', () => {
  const cycle: Array<unknown> = []
  cycle.push(cycle)
  const documents = [1, null, [], { a: [null, 'b'] }, [[], [[{}]]], [Buffer.from('a')], cycle]
  expect(documents.map(jsonDepth)).toEqual([0, 0, 1, 2, 4, 2, 501])
})
