/** The traversals and comparisons that every builder and the planner rest on. */
import { pipe } from 'fp-ts/lib/function.js'
import { describe, expect, test } from 'vitest'
import { Query as Q, Where as W } from 'sequent-orm'
import { isSameTree } from '../../src/algebra/equality.js'
import { FALSE, fieldRef, operandOf, TRUE } from '../../src/algebra/expr.js'
import { LIMITS } from '../../src/algebra/limits.js'
import { split } from '../../src/algebra/shape.js'
import { conditionOf } from '../../src/algebra/term.js'
import { isNoFilter, mentions, rewrite } from '../../src/algebra/tree.js'
import { assigns } from '../../src/algebra/write.js'
import { Post, User } from '../integration/blog.js'

const node = (properties) => ({ _tag: 'N', ...properties })
const nest = (depth, wrap) => Array.from({ length: depth }).reduce((inner, _, level) => wrap(inner, level), node({}))

describe.each(Object.entries({ split, rewrite: (tree) => rewrite(tree, () => undefined) }))('%s', (_, walk) => {
  test.each([(inner) => node({ inner }), (inner, level) => ({ _tag: level % 2 ? 'And' : 'Or', operands: [inner] })])(
    'goes as deep as the limit, and no deeper: %#',
    (wrap) => {
      expect(() => walk(nest(LIMITS.nesting, wrap))).not.toThrow()
      expect(() => walk(nest(LIMITS.nesting + 1, wrap))).toThrow('nested more than 256 levels deep')
    },
  )

  test('counts a shared part each time it is reached', () =>
    expect(() => walk(nest(20, (inner) => node({ left: inner, right: inner })))).toThrow('more than 1000000 parts'))
})

test('a value is never walked, even one that looks like a node', () => {
  const tree = node({ value: operandOf({ _tag: 'Field' }), nothing: null })
  expect(mentions(tree, ({ _tag }) => _tag === 'Field')).toBe(false)
  expect(rewrite(tree, ({ _tag }) => (_tag === 'Field' ? 'replaced' : undefined))).toEqual(tree)
})

test('a long run of filters in a callback is one level', () => {
  const run = Array.from({ length: 300 }).reduce((filter) => W.and(filter, { id: 1 }), {})
  expect(Q.Eq.equals(Q.where(() => run)(User), Q.where(run)(User))).toBe(true)
})

test('a source is no further from an outer row than the query that reads it', () => {
  const query = Q.where((user) => W.exists(pipe(Post, Q.where({ id: user.id }), Q.subquery)))(User)
  expect(Q.Show.show(query)).toContain('id = ^id')
})

test('trees are the same when only their unset properties differ', () => {
  expect(isSameTree(node({ a: [], b: false }), node({ c: undefined }))).toBe(true)
  expect(isSameTree(node({ a: ['x'] }), node({ a: 'x' }))).toBe(false)
})

test('only empty `and`s are no filter', () => {
  const filters = [undefined, TRUE, conditionOf(W.and({}, {})), FALSE, conditionOf(W.and({ a: 1 })), fieldRef('a')]
  expect(filters.map(isNoFilter)).toEqual([true, true, true, false, false, false])
})

test('a list of nothing but NULL is a test for NULL', () =>
  expect([[], [null]].map((list) => W.Show.show({ a: W.in(list) }))).toEqual(['false', 'a is null']))

test('a condition about something else is a value for the field to equal', () =>
  expect(W.Show.show({ a: W.exists(Post) })).toMatch(/^a = Exists/))

test('a pattern that ends in a backslash matches one', () =>
  expect(W.Eq.equals({ a: W.like('a\\') }, { a: W.like('a\\\\') })).toBe(true))

test('a conflict assigns when it overwrites or sets a field', () => {
  const conflicts = [[], ['a']].flatMap((overwrite) => [[], ['b']].map((set) => ({ overwrite, set })))
  expect(conflicts.map(assigns)).toEqual([false, true, true, true])
})
