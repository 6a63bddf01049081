/** What writes take and give, and the mistakes that do not compile. */
import { pipe } from 'fp-ts/lib/function.js'
import type { Option } from 'fp-ts/lib/Option.js'
import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
import { Column as C, Db, Expr as X, Model as M, Query as Q, Where as W } from 'sequent-orm'
import { same } from './schema.js'

declare const resultOf: <A>(effect: Db.Effect<A>) => A

const { User, Post, PostTag } = M.schema(
  {
    User: M.table(
      'users',
      {
        id: C.id(),
        email: C.unique(C.text()),
        age: C.nullable(C.integer()),
        secret: pipe(C.text(), C.withDefault('')),
      },
      { defaultScope: pipe(Q.over<{ secret: string }>(), Q.omit('secret')) },
    ),
    Post: M.table('posts', {
      id: C.id(),
      authorId: C.integer(),
      title: C.text(),
      views: pipe(C.integer(), C.withDefault(0)),
    }),
    Tag: M.table('tags', { name: C.primaryKey(C.text()) }),
    PostTag: M.table('post_tags', {
      postId: C.primaryKey(C.integer()),
      tagName: C.primaryKey(C.text()),
      weight: pipe(C.integer(), C.withDefault(1)),
    }),
  },
  {
    User: { posts: M.hasMany('Post', 'authorId') },
    Post: { author: M.belongsTo('User', 'authorId'), tags: M.belongsToMany('Tag', 'PostTag', 'postId', 'tagName') },
  },
)

type UserRow = { readonly id: number; readonly email: string; readonly age: number | null }
type PostRow = { readonly id: number; readonly authorId: number; readonly title: string; readonly views: number }
declare const post: PostRow
const popular = pipe(Q.from(Post), Q.where({ views: W.gte(10) }))

// Inserts
same<UserRow>()(resultOf(Db.insert(User, { email: 'a' })))
same<ReadonlyArray<UserRow>>()(resultOf(Db.insertMany(User, [{ email: 'a', age: null }])))
same<number>()(resultOf(Db.insertMany(User, [{ email: 'a' }], { returning: false })))
same<Option<UserRow>>()(resultOf(Db.insertOrIgnore(User, { email: 'a' }, { key: ['email'] })))
same<ReadonlyArray<Option<UserRow>>>()(resultOf(Db.insertOrIgnoreMany(User, [{ email: 'a' }])))
// @ts-expect-error the check of results can fail
same<PostRow>()(resultOf(Db.insert(User, { email: 'a' })))
// @ts-expect-error email is required
Db.insert(User, { age: 1 })
// @ts-expect-error no such field
Db.insert(User, { email: 'a', agee: 1 })
// @ts-expect-error email is not nullable
Db.insertMany(User, [{ email: null }])
// @ts-expect-error a query is no model
Db.insert(popular, { authorId: 1, title: 'a' })
// @ts-expect-error no such field
Db.insertOrIgnore(User, { email: 'a' }, { key: ['mail'] })

// Upserts
same<UserRow>()(resultOf(Db.upsert(User, { email: 'a' }, { key: ['email'], update: ['age'] })))
same<ReadonlyArray<PostRow>>()(
  resultOf(
    Db.upsertMany(Post, [post], { update: (stored, incoming) => ({ views: X.add(stored.views, incoming.views) }) }),
  ),
)
// @ts-expect-error no such field
Db.upsert(User, { email: 'a' }, { update: ['agee'] })
// @ts-expect-error text is no number
Db.upsert(Post, post, { update: (_, incoming) => ({ views: incoming.title }) })
// @ts-expect-error no such field
Db.upsert(Post, post, { update: () => ({ views: 1, view: 1 }) })

// Find or insert
Db.findOrInsert(User, { email: 'a' })
pipe(
  Db.findOrInsert(Post, { id: 1 }, { authorId: 1, title: 'a' }),
  RTE.map(({ row, inserted }) => [row, inserted] as const),
  resultOf,
  (result) => same<readonly [PostRow, boolean]>()(result),
)
// @ts-expect-error the new row would have no author or title
Db.findOrInsert(Post, { id: 1 })
// @ts-expect-error no such field
Db.findOrInsert(User, { email: 'a', agee: 1 })

// Updates
same<number>()(resultOf(Db.update(popular, { title: 'a', views: undefined })))
same<number>()(resultOf(Db.update(popular, (row) => ({ views: X.add(row.views, 1), title: row.author.email }))))
same<ReadonlyArray<{ readonly id: number }>>()(
  resultOf(Db.update(pipe(popular, Q.select('id'), Q.include('author')), { views: 0 }, { returning: true })),
)
same<PostRow>()(resultOf(Db.updateRow(Post, post, (row) => ({ views: X.add(row.views, 1) }))))
same<number>()(resultOf(Db.updateMany(PostTag, [{ postId: 1, tagName: 'a', weight: 2 }])))
// @ts-expect-error no such field
Db.update(popular, { titel: 'a' })
// @ts-expect-error no such field
Db.update(popular, () => ({ views: 1, titel: 'a' }))
// @ts-expect-error text is no number
Db.update(popular, (row) => ({ views: row.title }))
// @ts-expect-error title is not nullable
Db.update(popular, { title: null })
// @ts-expect-error an operator is no value
Db.update(popular, { views: W.gte(1) })
// @ts-expect-error the row has no key
Db.updateRow(Post, { title: 'a' }, { views: 1 })
// @ts-expect-error half of the key is missing
Db.updateMany(PostTag, [{ postId: 1, weight: 2 }])

// Deletes
same<number>()(resultOf(Db.delete(popular, { permanent: true })))
same<ReadonlyArray<PostRow>>()(resultOf(Db.delete(popular, { returning: true })))
same<ReadonlyArray<PostRow>>()(resultOf(Db.restore(popular, { returning: true })))
same<void>()(resultOf(Db.deleteRow(Post, post)))
same<void>()(resultOf(Db.truncate(Post, { cascade: true, restartIdentity: true })))
// @ts-expect-error truncate takes no filter
Db.truncate(popular)
// @ts-expect-error no such option
Db.delete(popular, { force: true })

// Nested inserts
const tree = Db.insertNested(User, {
  email: 'a',
  posts: [{ title: 'b', tags: [{ name: 'c', through: { weight: 2 } }] }],
})
const leaves = pipe(
  tree,
  RTE.map((user) => user.posts.flatMap(({ tags }) => tags.map(({ through }) => through.postId))),
)
same<Array<number>>()(resultOf(leaves))
Db.insertNested(Post, { title: 'a', author: { email: 'b' } })
// @ts-expect-error only the relations that were given come back
RTE.Functor.map(Db.insertNested(User, { email: 'a' }), (user) => user.posts)
// @ts-expect-error a post needs a title
Db.insertNested(User, { email: 'a', posts: [{ views: 1 }] })
// @ts-expect-error no such field, one level down
Db.insertNested(User, { email: 'a', posts: [{ title: 'a', vews: 1 }] })
// @ts-expect-error a to-one relation takes one row
Db.insertNested(Post, { title: 'a', author: [{ email: 'b' }] })

// Links
Db.link(Post, 1, 'tags', ['a'], { through: { weight: 2 } })
Db.setLinks(User, 1, 'posts', [1, 2])
Db.unlink(popular, 1, 'author', [1])
// @ts-expect-error no such relation
Db.link(Post, 1, 'tag', ['a'])
// @ts-expect-error the key of a tag is text
Db.link(Post, 1, 'tags', [1])
// @ts-expect-error only a many-to-many relation has a join table
Db.link(User, 1, 'posts', [1], { through: {} })

// Hooks
const Hooked = Db.withHooks(User, {
  beforeValidate: (row) => RTE.of(row.email === undefined ? row : { ...row, email: row.email.trim() }),
  beforeInsert: (row) => (row.email === '' ? RTE.left(new Error('empty')) : RTE.of(row)),
  afterInsert: (user) => Db.insert(Post, { authorId: user.id, title: user.secret }),
  beforeFind: (query) => RTE.of(pipe(query, Q.where({ age: W.gte(18) }))),
})
same<UserRow>()(resultOf(Db.insert(Hooked, { email: 'a' })))
declare const db: Db.Db
Db.withHooks(db, { afterDelete: (row, { model }) => RTE.of([model, row['id']]) }) satisfies Db.Db
Db.withHooks(db, Post, { afterUpdate: ({ views }) => RTE.of(views + 1) }) satisfies Db.Db
// @ts-expect-error a hook is an effect
Db.withHooks(User, { afterInsert: async () => undefined })
// @ts-expect-error it has to give the row
Db.withHooks(User, { beforeInsert: () => RTE.of(undefined) })
// @ts-expect-error no such hook
Db.withHooks(User, { beforeCreate: RTE.of })
