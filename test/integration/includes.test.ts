import { flow, pipe } from 'fp-ts/lib/function.js'
import { beforeAll, expect, test } from 'vitest'
import { Db, Query as Q, Where as W } from 'sequent-orm'
import { eachDatabase } from '../support/databases.js'
import { Post, seedBlog, User } from './blog.js'

const users = pipe(Q.from(User), Q.orderBy('id'), Q.select('email'))
const titles = pipe(Q.from(Post), Q.select('title'))
const popular = pipe(titles, Q.orderBy('views', 'desc'))

eachDatabase('includes', (on) => {
  beforeAll(() => seedBlog(on))
  const all = (query) => on.run(Db.findAll(query))

  test('a to-many relation is paged for each parent', async () => {
    const rows = await all(pipe(users, Q.include('posts', pipe(popular, Q.limit(1), Q.offset(1)))))
    expect(rows).toEqual([
      { email: 'ada', posts: [{ title: 'a1' }] },
      { email: 'bob', posts: [{ title: '100%_b' }] },
      { email: 'cy', posts: [] },
      { email: 'dee', posts: [] },
    ])
  })

  test('a filter on an include keeps the parents', async () => {
    const adultBoss = flow(Q.where({ age: W.gte(18) }), Q.select('email'))
    const rows = await all(pipe(users, Q.include('boss', adultBoss)))
    expect(rows.map((row) => row.boss)).toEqual([null, { email: 'ada' }, { email: 'ada' }, null])
  })

  test('hasOne gives the first of several rows and does not repeat its parent', async () => {
    const rows = await all(
      pipe(users, Q.include('onePost', popular), Q.include('profile', Q.select('bio')), Q.limit(3)),
    )
    expect(rows).toEqual([
      { email: 'ada', onePost: { title: 'a3' }, profile: { bio: 'first' } },
      { email: 'bob', onePost: { title: 'B2' }, profile: null },
      { email: 'cy', onePost: null, profile: null },
    ])
  })

  test('a many-to-many relation is paged for each parent, and can bring its link', async () => {
    const tags = flow(Q.orderBy('name', 'desc'), Q.limit(2), Q.select('name'), Q.include('through', Q.select('weight')))
    const rows = await all(pipe(titles, Q.where({ id: W.in([1, 2, 3]) }), Q.orderBy('id'), Q.include('tags', tags)))
    expect(rows.map((row) => row.tags)).toEqual([
      [
        { name: 'z', through: { weight: 3 } },
        { name: 'y', through: { weight: 2 } },
      ],
      [],
      [{ name: 'y', through: { weight: 6 } }],
    ])
  })

  test('a to-many relation loads under a joined one', async () => {
    const boss = flow(Q.select('email'), Q.include('reports', users), Q.include('boss', Q.select('age')))
    expect(await all(pipe(users, Q.where({ id: W.in([1, 4]) }), Q.include('boss', boss)))).toEqual([
      { email: 'ada', boss: null },
      { email: 'dee', boss: { email: 'bob', boss: { age: 36 }, reports: [{ email: 'dee' }] } },
    ])
  })

  test('two includes of one relation merge', async () => {
    const query = pipe(
      users,
      Q.limit(1),
      Q.include('posts', popular),
      Q.include('posts', flow(Q.select('views'), Q.limit(1))),
    )
    expect(await all(query)).toEqual([{ email: 'ada', posts: [{ title: 'a3', views: 9 }] }])
  })

  test.each([
    ['some', { posts: W.some(Q.where({ views: W.gt(7) })) }, ['ada']],
    ['some at all', { posts: W.some() }, ['ada', 'bob']],
    ['some past an offset', { posts: W.some(Q.offset(2)) }, ['ada']],
    ['none', { posts: W.none(Q.where({ views: 0 })) }, ['bob', 'cy', 'dee']],
    ['every', { posts: W.every(Q.where({ views: W.gt(0) })) }, ['bob', 'cy', 'dee']],
    ['every with NULL', { reports: W.every(Q.where({ age: W.gt(0) })) }, ['bob', 'cy', 'dee']],
    ['nested', { posts: W.some(Q.where({ tags: W.some(Q.where({ name: 'x' })) })) }, ['ada']],
    ['to one', { boss: W.some(Q.where({ age: 17 })) }, ['dee']],
  ])('parents are filtered by %s', async (_, filter, emails) => {
    expect((await all(pipe(users, Q.where(filter)))).map((row) => row.email)).toEqual(emails)
  })
})
