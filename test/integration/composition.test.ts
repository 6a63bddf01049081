import { flow, pipe } from 'fp-ts/lib/function.js'
import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
import { beforeAll, expect, test } from 'vitest'
import { Db, Expr as E, Query as Q, Where as W } from 'sequent-orm'
import { eachDatabase } from '../support/databases.js'
import { Post, seedBlog, User } from './blog.js'

const users = Q.from(User)
const posts = Q.from(Post)
const emails = pipe(users, Q.select('email'))
const totals = pipe(
  posts,
  Q.groupBy('authorId'),
  Q.compute('total', (post) => E.sum(post.views)),
)

eachDatabase('groups, joins and subqueries', (on) => {
  beforeAll(() => seedBlog(on))
  const all = (query) => on.run(Db.findAll(query))
  const column = async (query, name) => (await all(query)).map((row) => row[name])

  test('groups, with having and an include', async () => {
    const query = pipe(
      totals,
      Q.compute('n', E.count()),
      Q.compute('mean', (post) => E.avg(post.views)),
      Q.having({ n: W.gt(2) }),
      Q.include('author', emails),
    )
    expect(await all(query)).toEqual([{ authorId: 1, total: 12, n: 3, mean: 4, author: { email: 'ada' } }])
    expect(await on.run(Db.count(totals))).toBe(2)
    expect(await on.run(Db.max(totals, 'total'))).toBe(12)
  })

  test('groups by an expression with a parameter', async () => {
    const query = pipe(
      posts,
      Q.compute('odd', (post) => E.remainder(post.views, 2)),
      Q.groupBy('odd'),
      Q.compute('n', E.count()),
      Q.having({ odd: W.gte(0) }),
      Q.orderBy('odd'),
    )
    expect(await all(query)).toEqual([
      { odd: 0, n: 1 },
      { odd: 1, n: 4 },
    ])
  })

  test('groups by a related field', async () => {
    const query = pipe(
      posts,
      Q.compute('by', (post) => post.author.email),
      Q.groupBy('by'),
      Q.compute('n', E.count()),
      Q.orderBy('by'),
    )
    expect(await all(query)).toEqual([
      { by: 'ada', n: 3 },
      { by: 'bob', n: 2 },
    ])
  })

  test('one group of all rows', async () => {
    const query = pipe(
      users,
      Q.groupBy(),
      Q.compute('bosses', (user) => E.countOf(user.bossId, { distinct: true })),
    )
    expect(await all(query)).toEqual([{ bosses: 2 }])
  })

  test('distinct rows, at the top and for each parent', async () => {
    const authors = pipe(posts, Q.select('authorId'), Q.distinct, Q.orderBy('authorId'))
    expect(await column(authors, 'authorId')).toEqual([1, 2])
    expect(await on.run(Db.count(authors))).toBe(2)
    const perUser = pipe(users, Q.orderBy('id'), Q.limit(2), Q.include('posts', pipe(authors, Q.limit(2))))
    expect(await column(perUser, 'posts')).toEqual([[{ authorId: 1 }], [{ authorId: 2 }]])
  })

  test('an aggregate over a relation as a field, a filter and an order', async () => {
    const query = pipe(
      emails,
      Q.compute('written', (user) => E.across(user.posts, E.count)),
      Q.compute('read', (user) => E.across(user.posts, (post) => E.sum(post.views), Q.where({ views: W.lt(9) }))),
      Q.where({ written: W.gt(0) }),
      Q.orderBy('written'),
    )
    expect(await all(query)).toEqual([
      { email: 'bob', written: 2, read: 12 },
      { email: 'ada', written: 3, read: 3 },
    ])
    expect(
      await column(
        pipe(
          posts,
          Q.orderBy((post) => E.across(post.tags, E.count), 'desc'),
          Q.limit(2),
        ),
        'id',
      ),
    ).toEqual([1, 4])
  })

  test('an order and a filter by a related field', async () => {
    expect(
      await column(
        pipe(
          posts,
          Q.orderBy((post) => post.author.age),
          Q.orderBy('id'),
        ),
        'id',
      ),
    ).toEqual([4, 5, 1, 2, 3])
    expect(
      await column(
        pipe(
          users,
          Q.where((user) => W.is(user.boss.boss.email, 'ada')),
        ),
        'id',
      ),
    ).toEqual([4])
  })

  test('explicit joins, to a table and to groups', async () => {
    const popular = pipe(posts, Q.where({ views: W.gt(5) }), Q.select('title'))
    expect(
      await all(
        pipe(
          emails,
          Q.join('post', popular, (user) => ({ authorId: user.id })),
          Q.orderBy((user) => user.post.views),
        ),
      ),
    ).toEqual([
      { email: 'bob', post: { title: 'B2' } },
      { email: 'ada', post: { title: 'a3' } },
    ])
    const joined = pipe(
      emails,
      Q.leftJoin('sums', totals, (user) => ({ authorId: user.id })),
      Q.orderBy('id'),
      Q.offset(1),
      Q.limit(2),
    )
    expect(await column(joined, 'sums')).toEqual([{ authorId: 2, total: 12 }, null])
    const unmatched = pipe(
      users,
      Q.leftJoin('post', popular, (user) => ({ authorId: user.id })),
      Q.where((user) => W.is(user.post.views, W.ne(9))),
      Q.orderBy('id'),
    )
    expect(await column(unmatched, 'id')).toEqual([2, 3, 4])
  })

  test('correlated subqueries, two levels deep', async () => {
    const best = (user) =>
      E.scalar(pipe(posts, Q.where({ authorId: user.id }), Q.orderBy('views', 'desc'), Q.select('title')))
    expect(await column(pipe(users, Q.compute('best', best), Q.orderBy('id')), 'best')).toEqual([
      'a3',
      'B2',
      null,
      null,
    ])
    const outranked = (user) =>
      W.exists(
        pipe(
          posts,
          Q.where((post) =>
            W.and(
              { authorId: user.id },
              W.exists(pipe(posts, Q.where({ authorId: user.bossId, views: W.gt(post.views) }))),
            ),
          ),
        ),
      )
    expect(await column(pipe(users, Q.where(outranked)), 'id')).toEqual([2])
  })

  test('membership in a subquery, and its complement despite NULLs', async () => {
    const bosses = pipe(users, Q.select('bossId'))
    expect(await column(pipe(users, Q.where(W.not({ id: W.in(bosses) })), Q.orderBy('id')), 'id')).toEqual([3, 4])
    const top = pipe(posts, Q.orderBy('views', 'desc'), Q.limit(1), Q.select('authorId'))
    expect(await column(pipe(users, Q.where({ id: W.in(top) })), 'id')).toEqual([1])
  })

  test('windows, filtered after a subquery', async () => {
    const ranked = pipe(
      posts,
      Q.select('id'),
      Q.compute('place', (post) => E.over(E.rank(), { partitionBy: [post.authorId], orderBy: [[post.views, 'desc']] })),
      Q.compute('running', (post) => E.over(E.sum(post.views), { orderBy: [post.id], rows: [-1, 0] })),
      Q.compute('before', (post) => E.over(E.lag(post.title), { orderBy: [post.id] })),
    )
    expect(await all(pipe(ranked, Q.subquery, Q.where({ place: 1 }), Q.orderBy('id')))).toEqual([
      { id: 3, place: 1, running: 9, before: 'a2' },
      { id: 5, place: 1, running: 12, before: '100%_b' },
    ])
  })

  test('a window in an include stays within its parent', async () => {
    const numbered = flow(
      Q.compute('n', (post) => E.over(E.rowNumber(), { orderBy: [post.id] })),
      Q.select('id'),
      Q.orderBy('id', 'desc'),
      Q.limit(1),
    )
    expect(await column(pipe(users, Q.orderBy('id'), Q.limit(2), Q.include('posts', numbered)), 'posts')).toEqual([
      [{ id: 3, n: 3 }],
      [{ id: 5, n: 2 }],
    ])
  })

  test.each([
    ['union', [1, 2, 3]],
    ['unionAll', [1, 2, 2, 3]],
    ['intersect', [2]],
    ['except', [1]],
  ])('%s', async (operator, expected) => {
    const first = pipe(users, Q.orderBy('id'), Q.limit(2))
    const combined = pipe(
      first,
      Q[operator](pipe(users, Q.where({ bossId: 1 }))),
      Q.orderBy('id'),
      Q.include('profile'),
    )
    expect(await column(combined, 'id')).toEqual(expected)
  })

  test('a CTE that is used twice', async () => {
    const read = pipe(posts, Q.where({ views: W.gt(3) }), Q.cte('read'))
    const query = pipe(
      read,
      Q.where((post) => W.exists(pipe(read, Q.where({ views: W.gt(post.views) })))),
      Q.orderBy('id'),
    )
    expect(await column(query, 'id')).toEqual([4, 5])
  })

  test('a recursive CTE walks a tree', async () => {
    const below = (id) =>
      pipe(
        users,
        Q.where({ id }),
        Q.select('id'),
        Q.compute('depth', E.value(0)),
        Q.recursive('below', (found) =>
          pipe(
            users,
            Q.join('parent', found, (user) => ({ id: user.bossId })),
            Q.select('id'),
            Q.compute('depth', (user) => E.add(user.parent.depth, 1)),
          ),
        ),
        Q.orderBy('id'),
      )
    expect(await column(below(1), 'depth')).toEqual([0, 1, 1, 2])
    expect(await column(below(2), 'id')).toEqual([2, 4])
  })

  test('locks skip or refuse a row that another transaction holds', async () => {
    const firstTwo = pipe(users, Q.where({ id: W.in([1, 2]) }), Q.include('boss'))
    const elsewhere = (wait) => Db.transaction(Db.findAll(pipe(firstTwo, Q.lock('update', wait))))({ db: on.db })
    if (on.name === 'sqlite')
      return expect((await elsewhere('nowait')()).left).toMatchObject({ _tag: 'Unsupported', dialect: 'SQLite' })
    const [skipped, refused] = await on.run(
      Db.transaction(
        pipe(
          Db.findByKey(pipe(users, Q.lock()), 1),
          RTE.flatMapTask(() => async () => [await elsewhere('skip locked')(), await elsewhere('nowait')()]),
        ),
      ),
    )
    expect(skipped.right).toMatchObject([{ id: 2, boss: { id: 1 } }])
    expect(refused.left._tag).toBe('LockTimeout')
  })
})
