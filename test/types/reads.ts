import { pipe } from 'fp-ts/lib/function.js'
import type { Json } from 'fp-ts/lib/Json.js'
import type { Option } from 'fp-ts/lib/Option.js'
import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
import { Column as C, Db, type DbError, Expr as E, Model as M, Query as Q, Where as W } from 'sequent-orm'
import { Post, PostTag, rowOf, same, Tag, User } from './schema.js'

const users = Q.from(User)
const posts = Q.from(Post)
const emails = pipe(users, Q.select('email'))
const titles = pipe(posts, Q.select('title'))

same<{
  readonly id: number
  readonly email: string
  readonly age: number | null
  readonly role: 'admin' | 'member'
  readonly settings: { theme: string } | null
  readonly createdAt: Date
}>()(rowOf(users))

same<{ readonly password: string }>()(rowOf(pipe(users, Q.unscoped, Q.select('password'))))
same<{ readonly email: string }>()(rowOf(pipe(emails, Q.select('age'), Q.omit('age'), Q.select('age', 'password'))))
same<{ readonly email: string; readonly age: number | null }>()(
  rowOf(pipe(emails, Q.merge(pipe(users, Q.select('age'))))),
)
same<{ readonly id: number; readonly name: string }>()(rowOf(pipe(Q.from(Tag), Q.select('id'), Q.clear('select'))))

same<{ readonly email: string; readonly posts: ReadonlyArray<{ readonly title: string; readonly views: bigint }> }>()(
  rowOf(pipe(emails, Q.include('posts', titles), Q.include('posts', Q.select('views')))),
)
same<{ readonly title: string; readonly tags: ReadonlyArray<{ readonly id: number; readonly name: string }> }>()(
  rowOf(pipe(titles, Q.include('tags'))),
)
same<string | undefined>()(
  rowOf(pipe(posts, Q.include('author', Q.include('posts', Q.include('tags'))))).author?.posts[0].tags[0].name,
)
same<number>()(rowOf(pipe(posts, Q.include('tags', Q.include('through')))).tags[0].through.weight)
same<{ readonly email: string } | null>()(
  rowOf(
    pipe(
      posts,
      Q.include('author', (author) => pipe(author, Q.where({ age: W.gte(18) }), Q.select('email'))),
    ),
  ).author,
)

const byId = pipe(Q.over<{ id: number }>(), Q.orderBy('id'), Q.select('id'))
const titled = pipe(Q.over<{ title: string }>(), Q.where({ title: W.contains('x') }), Q.merge(byId))
same<{ readonly id: number }>()(rowOf(pipe(posts, Q.merge(titled))))
same<{ readonly id: number }>()(rowOf(pipe(users, Q.include('posts', titled))).posts[0])

const adult: W.Filter<typeof User> = W.or({ age: W.gte(18) }, { role: W.in(['admin']) })
pipe(
  users,
  Q.where(adult),
  Q.where(W.not({ age: null, role: W.ne('admin') })),
  Q.where({ age: W.or(W.lt(3), W.between(5, 9), null), createdAt: W.gt(new Date()) }),
  Q.where({ posts: W.some(titles) }),
  Q.where(W.or({ posts: W.none() }, { posts: W.every(Q.where({ tags: W.some(Q.where({ name: 'x' })) })) })),
  Q.where((user) => W.exists(pipe(posts, Q.where({ authorId: user.id })))),
  Q.where({ id: W.in(pipe(posts, Q.select('authorId'))) }),
)

same<{
  readonly email: string
  readonly written: number
  readonly earned: string | null
  readonly next: number | null
}>()(
  rowOf(
    pipe(
      emails,
      Q.compute('written', (user) => E.across(user.posts, E.count)),
      Q.compute('earned', (user) => E.across(user.posts, (post) => E.sum(E.multiply(post.price, 2)))),
      Q.compute('next', (user) => E.add(user.age, 1)),
      Q.where({ written: W.gt(1) }),
      Q.orderBy('earned', 'desc'),
    ),
  ),
)
same<{ readonly authorId: number; readonly total: bigint | null }>()(
  rowOf(
    pipe(
      posts,
      Q.groupBy('authorId'),
      Q.compute('total', (post) => E.sum(post.views)),
      Q.having({ total: W.gt(1n) }),
    ),
  ),
)
same<{ readonly n: number }>()(rowOf(pipe(posts, Q.groupBy(), Q.compute('n', E.count()))))
same<{ readonly email: string; readonly post: { readonly title: string } | null }>()(
  rowOf(
    pipe(
      emails,
      Q.leftJoin('post', titles, (user) => ({ authorId: user.id })),
      Q.orderBy((user) => user.post.views),
    ),
  ),
)
same<{ readonly title: string }>()(rowOf(pipe(titles, Q.union(titles), Q.orderBy('title'))))
same<number>()(
  rowOf(
    pipe(
      users,
      Q.compute('x', (user) => E.coalesce(user.age, 0)),
    ),
  ).x,
)
same<string | null>()(
  rowOf(
    pipe(
      posts,
      Q.compute('x', (post) => E.upper(post.author.email)),
    ),
  ).x,
)
same<number>()(
  rowOf(
    pipe(
      posts,
      Q.compute('x', (post) => E.sql(C.integer())`${post.id} + 1`),
    ),
  ).x,
)

const found = Db.findByKey(titles, 1)
same<Db.Effect<Option<{ readonly title: string }>>>()(found)
const total = Db.sum(posts, 'price')
same<Db.Effect<string | null>>()(total)
Db.findByKey(PostTag, { postId: 1, tagId: 2 })

declare const own: RTE.ReaderTaskEither<{ readonly clock: () => Date }, 'late', number>
export const mixed: RTE.ReaderTaskEither<Db.HasDb & { readonly clock: () => Date }, DbError | 'late', number> =
  Db.transaction(
    pipe(
      Db.count(posts),
      RTE.flatMap(() => own),
    ),
  )

// @ts-expect-error no such field
pipe(users, Q.where({ age: 1, agee: 1 }))
// @ts-expect-error no such field, inside a combination
pipe(users, Q.where(W.or({ age: 1 }, { age: 1, agee: 1 })))
// @ts-expect-error a string for a number
pipe(users, Q.where({ age: W.gte('18') }))
// @ts-expect-error not a member of the enum
pipe(users, Q.where({ role: 'owner' }))
// @ts-expect-error a text operator on a number
pipe(users, Q.where({ age: W.like('1%') }))
// @ts-expect-error null for a field that cannot be
pipe(users, Q.where({ email: null }))
// @ts-expect-error a query on another model
pipe(users, Q.where({ posts: W.some(users) }))
// @ts-expect-error no such field
pipe(users, Q.select('name'))
// @ts-expect-error no such field
pipe(users, Q.orderBy('name'))
// @ts-expect-error no such relation
pipe(users, Q.include('tags'))
// @ts-expect-error a query on another model
pipe(users, Q.include('posts', users))
// @ts-expect-error no such field of the target
pipe(users, Q.include('posts', Q.select('email')))
// @ts-expect-error the fragment needs a title
pipe(users, Q.merge(titled))
// @ts-expect-error two models
pipe(users, Q.merge(posts))
// @ts-expect-error different fields
pipe(titles, Q.union(emails))
// @ts-expect-error half of a composite key
Db.findByKey(PostTag, { postId: 1 })
// @ts-expect-error a default of another type
pipe(C.integer(), C.withDefault('1'))
// @ts-expect-error no such foreign key
M.schema({ A: M.table('a', { id: C.id() }) }, { A: { parent: M.belongsTo('A', 'parentId') } })
// @ts-expect-error no such model
M.schema({ A: M.table('a', { id: C.id() }) }, { A: { parent: M.belongsTo('B', 'id') } })
// @ts-expect-error a filter where a test of one field belongs
pipe(users, Q.where({ age: W.or({ age: 1 }) }))
// @ts-expect-error a string among the tests of a number
pipe(users, Q.where({ age: W.not('1') }))

const structured = Q.over<{ document: Json; tags: ReadonlyArray<string>; network: string; raw: unknown }>()
pipe(
  structured,
  Q.where({ document: W.or(W.at('a', W.has(1)), W.hasPath('b'), W.includes({ c: 1 })), tags: W.not(W.has('a')) }),
  Q.where({ network: W.includedIn('10.0.0.0/8'), raw: W.at('a', 1) }),
)
pipe(users, Q.where({ settings: W.at('theme', 'dark') }))
// @ts-expect-error a number has no paths
pipe(users, Q.where({ age: W.at('a', 1) }))
// @ts-expect-error nor has a date, inside a combination
pipe(users, Q.where({ createdAt: W.not(W.hasPath('a')) }))
// @ts-expect-error text has no members
pipe(users, Q.where({ email: W.has('a') }))
// @ts-expect-error a number has no parts
pipe(users, Q.where({ age: W.includes(1) }))
