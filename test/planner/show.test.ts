import { pipe } from 'fp-ts/lib/function.js'
import { expect, test } from 'vitest'
import { Column as C, Expr as X, Query as Q, Where as W } from 'sequent-orm'
import { Post, User } from '../integration/blog.js'

test.each([
  [{}, 'true'],
  [W.or(), 'false'],
  [W.and({ a: 1 }), 'a = 1'],
  [{ a: 'x', b: null }, "(a = 'x' and b is null)"],
  [W.or({ a: 1n }, W.or({ b: W.in([1, 2]) }, W.not({ c: W.gt(0) }))), '(a = 1n or b in [ 1, 2 ] or not(c > 0))'],
  [W.gte(1), '_ >= 1'],
  [{ a: W.contains('%', { ignoreCase: true }) }, "Like(operand: a, pattern: '%\\\\%%', ignoreCase)"],
  [{ a: { b: { c: 'x'.repeat(80) } } }, `a = { b: { c: '${'x'.repeat(80)}' } }`],
  [W.is(X.cast(X.value(1), C.text()), '1'), "Cast(operand: 1, type: text) = '1'"],
])('a filter shows as one line: %#', (filter, text) => expect(W.Show.show(filter)).toBe(text))

test('a query shows the clauses that it sets', () => {
  expect(Q.Show.show(pipe(User, Q.select('id', 'age'), Q.limit(0), Q.distinct))).toBe(
    'Query(models: [User], limit: 0, select: [id, age], distinct)',
  )
})

test('a field shows its path, and how many queries out it is', () => {
  const query = pipe(
    User,
    Q.where((user) =>
      W.exists(
        pipe(
          Post,
          Q.where((post) => W.is(post.author.age, user.boss.age)),
        ),
      ),
    ),
  )
  expect(Q.Show.show(query)).toContain('where: author.age = ^boss.age')
})

test('showing is total, however deep the filter', () => {
  const deep = Array.from({ length: 50_000 }).reduce((inner) => W.not(inner), { a: 1 })
  expect(W.Show.show(deep)).toBe(`${'not('.repeat(257)}…${')'.repeat(257)}`)
})
