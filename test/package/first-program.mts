import { pipe } from 'fp-ts/lib/function.js' // 'fp-ts/function' does not resolve in Node's ESM
import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
import { Column as C, Db, Model as M, Query as Q, Where as W } from 'sequent-orm'
import { sqlite } from 'sequent-orm/sqlite'

const schema = M.schema(
  {
    User: M.table('users', { id: C.id(), email: C.text(), age: C.nullable(C.integer()) }),
    Post: M.table('posts', { id: C.id(), authorId: C.integer(), title: C.text(), views: C.integer() }),
  },
  {
    User: { posts: M.hasMany('Post', 'authorId') },
    Post: { author: M.belongsTo('User', 'authorId') },
  },
)
const { User, Post } = schema

const mostViewed = pipe(Q.over<{ views: number }>(), Q.orderBy('views', 'desc')) // fits any model with `views`
const read = pipe(Q.from(Post), Q.where({ views: W.gte(1) }))
const topTwo = pipe(read, Q.merge(mostViewed), Q.limit(2), Q.select('title'))

const authors = pipe(
  Q.from(User),
  Q.where({ age: W.gte(18), posts: W.some(read) }),
  Q.include('posts', topTwo),
  Q.select('email'),
)

const program = pipe(
  Db.sync(schema),
  RTE.flatMap(() =>
    Db.transaction(
      pipe(
        Db.insert(User, { email: 'ada@example.com', age: 36 }),
        RTE.tap((user) =>
          Db.insertMany(
            Post,
            [3, 0, 9, 5].map((views) => ({ authorId: user.id, title: `post ${views}`, views })),
          ),
        ),
      ),
    ),
  ),
  RTE.flatMap(() => Db.findAll(authors)), // ReadonlyArray<{ email: string; posts: ReadonlyArray<{ title: string }> }>
)

const result = await Db.using(sqlite(':memory:'), (db) => program({ db }))()
console.log(JSON.stringify(result))
// {"_tag":"Right","right":[{"email":"ada@example.com","posts":[{"title":"post 9"},{"title":"post 5"}]}]}
