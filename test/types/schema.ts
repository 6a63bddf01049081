import { pipe } from 'fp-ts/lib/function.js'
import * as t from 'io-ts'
import { Column as C, Model as M, Query as Q } from 'sequent-orm'

/** Compiles only when the two types are the same. */
export declare const same: <Expected>() => <Actual>(
  value: Actual,
  ...proof: Same<Actual, Expected> extends true ? [] : [never]
) => void

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false

export declare const rowOf: <Query extends Parameters<typeof Q.Show.show>[0]>(query: Query) => Q.Result<Query>

export const { User, Post, Tag, PostTag } = M.schema(
  {
    User: M.table(
      'users',
      {
        id: C.id(),
        email: pipe(C.text(), C.unique, C.named('email_address')),
        password: C.text(),
        age: C.nullable(C.integer()),
        role: pipe(C.enumOf(['admin', 'member']), C.withDefault('member')),
        settings: C.nullable(C.json(t.type({ theme: t.string }))),
        createdAt: C.createdAt(),
      },
      { defaultScope: pipe(Q.over<{ password: string }>(), Q.omit('password')) },
    ),
    Post: M.table('posts', {
      id: C.id(),
      authorId: C.integer(),
      title: C.text(),
      views: C.bigint(),
      price: C.decimal(8, 2),
    }),
    Tag: M.table('tags', { id: C.id(), name: C.text() }),
    PostTag: M.table('post_tags', {
      postId: C.primaryKey(C.integer()),
      tagId: C.primaryKey(C.integer()),
      weight: C.float(),
    }),
  },
  {
    User: { posts: M.hasMany('Post', 'authorId') },
    Post: { author: M.belongsTo('User', 'authorId'), tags: M.belongsToMany('Tag', 'PostTag', 'postId', 'tagId') },
  },
)
