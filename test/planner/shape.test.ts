/** Trees share a cached plan exactly when their tokens are equal. */
import { pipe } from 'fp-ts/lib/function.js'
import { expect, test } from 'vitest'
import { Expr as X, Query as Q, Where as W } from 'sequent-orm'
import { clausesOf, EMPTY, isOnlyFiltered } from '../../src/algebra/clauses.js'
import { split } from '../../src/algebra/shape.js'
import { Post, User } from '../integration/blog.js'

const haveOneShape = (a, b) => {
  const [first, second] = [a, b].map((tree) => split(tree).tokens)
  return first.length === second.length && first.every((token, index) => token === second[index])
}

const users = (...steps) => clausesOf(pipe(User, ...steps))
const node = (properties) => ({ _tag: 'N', ...properties })
const [p, q, r] = [{ id: 1 }, { age: 2 }, { email: 'a' }]
const cte = (name, id) => users(Q.where({ id }), Q.cte(name))
const reading = (...queries) => users(...queries.map((query) => Q.where(W.exists(query))))

test.each(
  Object.entries({
    values: [users(Q.where({ id: 1 })), users(Q.where({ id: 2 }))],
    'the length of a list': [users(Q.where({ id: W.in([1]) })), users(Q.where({ id: W.in([1, 2]) }))],
    offsets: [users(Q.offset(1)), users(Q.offset(2))],
    'the bracketing of and': [users(Q.where(W.and(W.and(p, q), r))), users(Q.where(W.and(p, W.and(q, r))))],
    'the bracketing of or': [users(Q.where(W.or(W.or(p, q), r))), users(Q.where(W.or(p, W.or(q, r))))],
    'the ways of being unset': [node({}), node({ a: undefined, b: false, c: [] })],
  }),
)('the shape leaves out %s', (_, [a, b]) => expect(haveOneShape(a, b)).toBe(true))

test.each(
  Object.entries({
    models: [users(), clausesOf(Post)],
    limits: [users(Q.limit(1)), users(Q.limit(2))],
    'and from or': [users(Q.where(W.and(p, q))), users(Q.where(W.or(p, q)))],
    'the types of values': [users(Q.compute('x', X.value(1))), users(Q.compute('x', X.value('1')))],
    'clauses with one content': [users(Q.select('id')), users(Q.omit('id'))],
    tags: [node({}), { _tag: 'M' }],
    'null from unset': [node({ a: null }), node({})],
    'an empty name from unset': [node({ a: '' }), node({})],
    'where lists start': [node({ a: [1, [2]] }), node({ a: [[1, 2]] })],
    'where lists end': [node({ a: [[1], 2] }), node({ a: [[1, 2]] })],
    'where nodes end': [node({ a: node({}), b: 1 }), node({ a: node({ b: 1 }) })],
    'one CTE from two of one name': [reading(cte('a', 1), cte('a', 1)), reading(cte('a', 1), cte('a', 2))],
    'which CTE is repeated': [
      reading(cte('a', 1), cte('b', 1), cte('a', 1)),
      reading(cte('a', 1), cte('b', 1), cte('b', 1)),
    ],
  }),
)('the shape tells apart %s', (_, [a, b]) => expect(haveOneShape(a, b)).toBe(false))

test('the values are in the order written, and those of a repeated CTE come once', () =>
  expect(split(reading(cte('a', 1), cte('b', 2), cte('a', 1), cte('b', 2))).values).toEqual([1, 2]))

test.each(Object.keys(EMPTY).filter((name) => !['_tag', 'models', 'where'].includes(name)))(
  'a query with its %s set is more than a filter',
  (name) => {
    expect(isOnlyFiltered(users(Q.where(p)))).toBe(true)
    expect(isOnlyFiltered({ ...users(Q.where(p)), [name]: true })).toBe(false)
  },
)
