/** A small schema with every kind of relation, and rows for it. */
import { pipe } from 'fp-ts/lib/function.js'
import { Column as C, Db, Model as M } from 'sequent-orm'
import type { TestDatabase } from '../support/databases.js'

export const blog = M.schema(
  {
    User: M.table('users', {
      id: C.id(),
      email: pipe(C.text(100), C.unique, C.named('email_address')),
      age: C.nullable(C.integer()),
      bossId: C.nullable(C.integer()),
    }),
    Profile: M.table('profiles', { id: C.id(), userId: C.unique(C.integer()), bio: C.text() }),
    Post: M.table('posts', {
      id: C.id(),
      authorId: C.integer(),
      title: C.text(),
      views: pipe(C.integer(), C.withDefault(0)),
    }),
    Tag: M.table('tags', { id: C.id(), name: C.text() }),
    PostTag: M.table('post_tags', {
      postId: C.primaryKey(C.integer()),
      tagId: C.primaryKey(C.integer()),
      weight: pipe(C.integer(), C.withDefault(1)),
    }),
  },
  {
    User: {
      posts: M.hasMany('Post', 'authorId'),
      onePost: M.hasOne('Post', 'authorId'),
      profile: M.hasOne('Profile', 'userId'),
      boss: M.belongsTo('User', 'bossId'),
      reports: M.hasMany('User', 'bossId'),
    },
    Post: { author: M.belongsTo('User', 'authorId'), tags: M.belongsToMany('Tag', 'PostTag', 'postId', 'tagId') },
    Tag: { posts: M.belongsToMany('Post', 'PostTag', 'tagId', 'postId') },
  },
)

export const { User, Profile, Post, Tag, PostTag } = blog

export const seedBlog = async ({ run }: TestDatabase) => {
  await run(Db.sync(blog))
  await run(
    Db.insertMany(User, [
      { email: 'ada', age: 36 },
      { email: 'bob', age: 17, bossId: 1 },
      { email: 'cy', bossId: 1 },
      { email: 'dee', age: 50, bossId: 2 },
    ]),
  )
  await run(Db.insert(Profile, { userId: 1, bio: 'first' }))
  await run(
    Db.insertMany(Post, [
      { authorId: 1, title: 'a1', views: 3 },
      { authorId: 1, title: 'a2' },
      { authorId: 1, title: 'a3', views: 9 },
      { authorId: 2, title: '100%_b', views: 5 },
      { authorId: 2, title: 'B2', views: 7 },
    ]),
  )
  await run(Db.insertMany(Tag, [{ name: 'x' }, { name: 'y' }, { name: 'z' }]))
  const links = [
    [1, 1],
    [1, 2],
    [1, 3],
    [3, 2],
    [4, 2],
    [4, 3],
  ]
  await run(
    Db.insertMany(
      PostTag,
      links.map(([postId, tagId]) => ({ postId, tagId, weight: postId * tagId })),
    ),
  )
}
