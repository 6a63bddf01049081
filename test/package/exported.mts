/** What a user's module exports with no annotation. It has to compile with `declaration`, as in a monorepo. */
import { pipe } from 'fp-ts/lib/function.js'
import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
import * as t from 'io-ts'
import { Column as C, compile, Db, Expr as E, Model as M, Query as Q, Where as W } from 'sequent-orm'
import { describe, status } from 'sequent-orm/migrate'
import { postgres, postgresDialect } from 'sequent-orm/postgres'
import { DataTypes, fn, Op, or, Sequelize } from 'sequent-orm/sequelize'

export const stamps = { createdAt: C.createdAt(), deletedAt: C.deletedAt() }
export const users = M.table('users', { id: C.id(), details: C.json(), place: C.geometry(), ...stamps })
export const posts = M.table('posts', {
  id: C.id(),
  authorId: C.integer(),
  shown: C.range(C.timestamp()),
  style: C.json(t.type({ wide: t.boolean })),
})
export const likes = M.table('likes', { userId: C.primaryKey(C.integer()), postId: C.primaryKey(C.integer()) })
export const author = M.belongsTo('User', 'authorId')

export const schema = M.schema(
  { User: users, Post: posts, Like: likes },
  {
    User: { posts: M.hasMany('Post', 'authorId'), liked: M.belongsToMany('Post', 'Like', 'userId', 'postId') },
    Post: { author },
  },
)
export const { User, Post } = schema

export const operators = [W.gt(1), W.at('a', 1), W.not(W.eq(1))] as const
export const byId = pipe(Q.over<{ id: number }>(), Q.orderBy('id'))
export const steps = [Q.limit(1), Q.merge(byId), Q.clear('order'), Q.cte('a'), Q.union(Post), C.named('a')] as const
export const liking = pipe(
  Q.from(User),
  Q.include('liked', Q.include('through')),
  Q.compute('written', (user) => E.across(user.posts, E.count)),
  Q.leftJoin('post', Post, (user) => ({ authorId: user.id })),
)
export const derived = pipe(Q.from(Post), Q.select('id'), Q.subquery)
export const references = (user: Q.Refs<typeof User>) => [user.id, user.posts] as const
export const monoids = [Q.getMonoid(User), W.getBooleanAlgebra<typeof User>()] as const

export const reads = [
  Db.findOne(liking),
  Db.findPage(Post),
  Db.findByCursor(Post, { first: 1 }),
  Db.stream(Post),
] as const
export const writes = [
  Db.findOrInsert(User, { id: 1 }, { details: 1, place: { type: 'Point', coordinates: [0, 0] } }),
  Db.insertNested(User, { details: 1, place: { type: 'Point', coordinates: [0, 0] }, posts: [] }),
  Db.link(User, 1, 'liked', [1]),
  Db.execute(Db.sql`SELECT 1`),
] as const
export const firstPage = <Query extends Q.AnyQuery>(query: Query) => Db.findAll(pipe(query, Q.limit(20)))
export const add = <Model extends M.AnyModel>(model: Model, row: M.Insert<Model>) => Db.insert(model, row)
export const recovered = pipe(
  Db.transaction(Db.count(User)),
  RTE.orElseW((error) => (error._tag === 'UniqueViolation' ? RTE.right(0) : RTE.left(error))),
)

export const source = postgres('postgres://localhost/app')
export const connection = Db.connect(source)
export const compiled = compile(postgresDialect)(liking)
export const migrating = [describe(postgresDialect)(schema), status([])] as const

export const sequelize = new Sequelize('sqlite::memory:')
export const attributes = { name: DataTypes.STRING(20), age: { type: DataTypes.INTEGER } }
export const Person = sequelize.define('Person', attributes)
export const options = { where: or({ age: { [Op.gt]: 1 } }), order: fn('random') }
export const people = Person.findAll()
