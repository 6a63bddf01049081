import { pipe } from 'fp-ts/lib/function.js'
import * as O from 'fp-ts/lib/Option.js'
import { beforeAll, expect, test } from 'vitest'
import { Db, Query as Q, Where as W } from 'sequent-orm'
import { eachDatabase } from '../support/databases.js'
import { Post, PostTag, seedBlog, User } from './blog.js'

const users = pipe(Q.from(User), Q.orderBy('id'))
const posts = pipe(Q.from(Post), Q.orderBy('id'))

eachDatabase('filters and finders', (on) => {
  beforeAll(() => seedBlog(on))
  const ids = async (query) => (await on.run(Db.findAll(query))).map((row) => row.id)

  test.each([
    ['a value', { age: 36 }, [1]],
    ['null', { age: null }, [3]],
    ['ne, which keeps NULL', { age: W.ne(36) }, [2, 3, 4]],
    ['gt', { age: W.gt(36) }, [4]],
    ['lte', { age: W.lte(36) }, [1, 2]],
    ['between', { age: W.between(17, 36) }, [1, 2]],
    ['a list with null', { age: W.in([17, null]) }, [2, 3]],
    ['an empty list', { age: W.in([]) }, []],
    ['tests of one field', { age: W.or(W.lt(18), 50) }, [2, 4]],
    ['an empty or', W.or(), []],
    ['an empty and', W.and(), [1, 2, 3, 4]],
    ['a renamed column', W.or({ email: 'cy' }, { age: 50, bossId: 2 }), [3, 4]],
  ])('%s and its complement split the rows', async (_, filter, expected) => {
    expect(await ids(pipe(users, Q.where(filter)))).toEqual(expected)
    expect(await ids(pipe(users, Q.where(W.not(filter))))).toEqual([1, 2, 3, 4].filter((id) => !expected.includes(id)))
  })

  test.each([
    ['contains', W.contains('%_'), [4]],
    ['startsWith', W.startsWith('_'), []],
    ['endsWith', W.endsWith('2'), [2, 5]],
    ['like', W.like('_2'), [2, 5]],
    ['like with an escape', W.like('%\\%%'), [4]],
    ['a lone backslash', W.like('a\\'), []],
    ['case', W.contains('b'), [4]],
    ['ignoreCase', W.contains('b', { ignoreCase: true }), [4, 5]],
    ['glob characters', W.contains('[a]*'), []],
  ])('text matching: %s', async (_, title, expected) => {
    expect(await ids(pipe(posts, Q.where({ title })))).toEqual(expected)
  })

  test('a list of 100,000 keys or strings', async () => {
    const keys = Array.from({ length: 100_000 }, (_, index) => index + 3)
    expect(await ids(pipe(users, Q.where({ id: W.in(keys) })))).toEqual([3, 4])
    expect(await ids(pipe(users, Q.where({ email: W.in([...keys.map(String), 'bob']) })))).toEqual([2])
  })

  test('10,000 merged filters', async () => {
    const parts = Array.from({ length: 10_000 }, (_, index) => pipe(Q.from(User), Q.where({ id: W.ne(index + 3) })))
    const merged = parts.reduce((query, part) => Q.merge(part)(query), users)
    if (on.name === 'mssql') expect((await on.failure(Db.findAll(merged)))._tag).toBe('LimitExceeded')
    else expect(await ids(merged)).toEqual([1, 2])
  })

  test.each([
    ['asc', 'nulls first', [3, 2, 1, 4]],
    ['asc', 'nulls last', [2, 1, 4, 3]],
    ['desc', 'nulls first', [3, 4, 1, 2]],
    ['desc', 'nulls last', [4, 1, 2, 3]],
  ])('order %s, %s', async (direction, nulls, expected) => {
    expect(await ids(pipe(Q.from(User), Q.orderBy('age', direction, nulls)))).toEqual(expected)
  })

  test('limit and offset work alone and together', async () => {
    expect(await ids(pipe(users, Q.offset(3)))).toEqual([4])
    expect(await ids(pipe(users, Q.limit(0)))).toEqual([])
    expect(await ids(pipe(users, Q.limit(9), Q.offset(1), Q.limit(2)))).toEqual([2, 3])
  })

  test('one row, by order or by key', async () => {
    expect(await on.run(Db.findOne(pipe(users, Q.offset(1), Q.select('email'))))).toEqual(O.some({ email: 'bob' }))
    expect(await on.run(Db.findOne(pipe(users, Q.limit(0))))).toEqual(O.none)
    expect(await on.run(Db.findByKey(User, 3))).toEqual(O.some({ id: 3, email: 'cy', age: null, bossId: 1 }))
    expect(await on.run(Db.findByKey(pipe(users, Q.where({ age: 1 })), 3))).toEqual(O.none)
    expect(await on.run(Db.findByKey(PostTag, { postId: 4, tagId: 3 }))).toEqual(
      O.some({ postId: 4, tagId: 3, weight: 12 }),
    )
  })

  test('summaries are of the rows that findAll gives', async () => {
    const page = pipe(posts, Q.offset(1), Q.limit(2), Q.include('tags'))
    const none = pipe(posts, Q.where({ id: 0 }))
    const each = (query) =>
      Promise.all(
        [Db.count(query), Db.exists(query), Db.min(query, 'views'), Db.max(query, 'title'), Db.sum(query, 'views')].map(
          on.run,
        ),
      )
    expect(await each(posts)).toEqual([5, true, 0, 'a3', 24])
    expect(await each(page)).toEqual([2, true, 0, 'a3', 9])
    expect(await each(none)).toEqual([0, false, null, null, null])
    expect(await on.run(Db.exists(pipe(posts, Q.offset(5))))).toBe(false)
  })

  test('explain names the table', async () => {
    if (on.name === 'mssql') return expect((await on.failure(Db.explain(users)))._tag).toBe('Unsupported')
    expect((await on.run(Db.explain(pipe(users, Q.where({ age: 3 }))))).join()).toMatch(/user/i)
  })
})
