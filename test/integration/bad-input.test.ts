import { pipe } from 'fp-ts/lib/function.js'
import { beforeAll, describe, expect, test } from 'vitest'
import { Column as C, compile, Db, Expr as E, Model as M, Query as Q, Where as W } from 'sequent-orm'
import { mariadbDialect } from 'sequent-orm/mysql'
import { postgresDialect } from 'sequent-orm/postgres'
import { eachDatabase, leftOf, rightOf } from '../support/databases.js'
import { Post, seedBlog, User } from './blog.js'

const users = Q.from(User)
const posts = Q.from(Post)
const times = (count, start, next) => Array.from({ length: count }).reduce((value) => next(value), start)

eachDatabase('a bad query from plain JavaScript', (on) => {
  beforeAll(() => seedBlog(on))

  test('a filter after the query is refused, where ignoring it would read every row', async () => {
    const options = { where: { id: 1 } }
    const reads = [
      ...[Db.findAll, Db.findOne, Db.count, Db.exists].map((read) => read(User, options)),
      ...[Db.min, Db.max, Db.sum].map((read) => read(User, 'age', options)),
      Db.findByKey(User, 1, options),
      Db.findOne(User, 2),
    ]
    for (const read of reads) expect((await on.failure(read)).message).toContain('takes no further argument')
    const [, second] = [posts, pipe(users, Q.where({ id: 1 }))].map(Db.count)
    expect(await on.run(second)).toBe(1)
  })

  test.each([
    [Q.where({ agee: 1 }), /^User has no field "agee" \(it has id, email, age, bossId\)/],
    [Q.where({ age: undefined }), /User\.age cannot be undefined/],
    [Q.where({ age: W.in([1, undefined]) }), /User\.age cannot be undefined/],
    [Q.where({ age: '18' }), /User\.age must be an integer .* \(got a string\)/],
    [Q.where({ email: 0 }), /User\.email must be .*string \(got a number\)/],
    [Q.where({ age: W.gt(null) }), /User\.age: nothing is > null/],
    [Q.where({ age: W.in(5) }), /User\.age: "in" needs an array/],
    [Q.where({ age: W.like('1') }), /User\.age \(integer\) is not text/],
    [Q.where(JSON.parse('{"age":{"_tag":"And","operands":[]}}')), /User\.age must be an integer/],
    [Q.where(JSON.parse('{"_tag":"Raw","text":["1=1"],"args":[]}')), /User has no field "_tag"/],
    [Q.merge(JSON.parse(JSON.stringify(Q.over()))), /User: expected a query or a model/],
    [Q.where(undefined), /User: a filter must be an object, but got undefined/],
    [Q.where(W.gte(1)), /User: an operator needs a field/],
    [Q.where({ posts: 1 }), /User\.posts is a relation/],
    [Q.where({ age: W.some() }), /User has no relation "age"/],
    [Q.where({ posts: W.some(undefined) }), /Post: expected a query/],
    [Q.select('name'), /User has no field "name"/],
    [Q.omit('name'), /User has no field "name"/],
    [Q.orderBy('name'), /User has no field "name"/],
    [Q.orderBy('id', 'desc; --'), /User: the direction/],
    [Q.limit(-1), /User: the limit must be an integer/],
    [Q.limit('1'), /User: the limit must be an integer/],
    [Q.offset(0.5), /User: the offset must be an integer/],
    [Q.include('post'), /User has no relation "post" \(it has posts,/],
    [Q.include('posts', Q.select('email')), /Post has no field "email"/],
    [Q.include('posts', users), /A query on User cannot be used as one on Post/],
    [Q.merge(posts), /A query on User cannot be used as one on Post/],
    [Q.compute('age', E.value(1)), /User: "age" has two meanings/],
    [(all) => pipe(all, Q.compute('x', E.value(1)), Q.compute('x', E.value(2))), /User: "x" has two meanings/],
    [Q.compute('x', (user) => E.add(user.email, 1)), /User\.email \(text\) is not a number/],
    [Q.compute('x', (user) => user.x), /User\.x is computed from itself/],
    [Q.compute('x', (user) => user.posts.title), /User\.posts has many rows/],
    [Q.compute('x', E.count()), /needs Query\.groupBy/],
    [Q.compute('x', E.rowNumber()), /outside Expr\.over/],
    [Q.compute('x', E.sql(C.text())(['1'])), /a tag for a template/],
    [(all) => pipe(all, Q.groupBy('age'), Q.select('email')), /User\.email is neither grouped/],
    [(all) => pipe(all, Q.groupBy('age'), Q.compute('n', E.count()), Q.where({ n: 1 })), /with "having"/],
    [(all) => pipe(all, Q.select('age'), Q.distinct, Q.orderBy('id')), /ordered only by their own fields/],
    [(all) => pipe(all, Q.select('age'), Q.distinct, Q.include('posts')), /only if they have its key/],
    [Q.union(posts), /need the same fields/],
    [(all) => pipe(all, Q.cte('c'), Q.union(pipe(all, Q.limit(1), Q.cte('c')))), /"c" has two meanings/],
    [() => Q.over(), /a fragment with no model/],
  ])('%# is a Left that says why', async (step, message) => {
    expect(await on.failure(Db.findAll(step(users)))).toMatchObject({
      _tag: 'InvalidQuery',
      message: expect.stringMatching(message),
    })
  })

  test('an effect with no db says so', async () => {
    expect(leftOf(await Db.count(users)({})()).message).toMatch(/needs \{ db \}/)
  })

  test('a stored value that breaks its type names the field', async () => {
    const { Wrong } = M.schema({ Wrong: M.table('posts', { title: C.integer() }) })
    expect(await on.failure(Db.findAll(Wrong))).toMatchObject({
      _tag: 'DecodeError',
      message: expect.stringContaining('Wrong.title'),
    })
  })

  test('filters nested 100 deep and includes 30 deep run', async () => {
    const filter = times(50, { id: 1 }, (inner) => W.or({ id: -1 }, W.and({ age: W.gt(0) }, inner)))
    expect(await on.run(Db.count(pipe(users, Q.where(filter))))).toBe(1)
    expect(
      await on.run(Db.findAll(times(30, users, (inner) => pipe(users, Q.include('reports', inner))))),
    ).toHaveLength(4)
  })
})

describe('compiling', () => {
  test('gives the SQL and the parameters of each statement', () => {
    const query = pipe(
      users,
      Q.where({ age: W.ne(3), email: W.ne('x') }),
      Q.select('id'),
      Q.include('posts', Q.select('title')),
    )
    expect(rightOf(compile(postgresDialect)(query))).toEqual({
      sql: 'SELECT "User"."id" FROM "users" AS "User" WHERE ("User"."age" <> $1 OR "User"."age" IS NULL) AND "User"."email_address" <> $2',
      parameters: [3, 'x'],
      includes: [
        {
          path: 'posts',
          sql: 'SELECT "posts"."title", "posts"."authorId" AS "(parent)" FROM "posts" AS "posts" WHERE "posts"."authorId" = ANY($1)',
          parameters: [[]],
        },
      ],
    })
  })

  test('names the feature and the database that lacks it', () => {
    const top = (user) => ({ id: W.in(pipe(posts, Q.where({ authorId: user.id }), Q.limit(1), Q.select('id'))) })
    expect(leftOf(compile(mariadbDialect)(pipe(users, Q.where(top))))).toMatchObject({
      _tag: 'Unsupported',
      dialect: 'MariaDB',
    })
  })

  const deepInclude = (depth) => times(depth, users, (inner) => pipe(users, Q.include('reports', inner)))

  test.each([
    ['negation', () => pipe(users, Q.where(times(100_000, { id: 1 }, W.not)))],
    ['negation of a test', () => pipe(users, Q.where({ id: times(100_000, W.gt(1), W.not) }))],
    [
      'a callback',
      () =>
        pipe(
          users,
          Q.where((user) => W.is(times(100_000, user.id, E.abs), 1)),
        ),
    ],
    ['includes', () => deepInclude(33)],
    ['merged includes', () => pipe(deepInclude(20_000), Q.merge(deepInclude(20_000)))],
    ['a filter that doubles', () => pipe(users, Q.where(times(60, { id: 1 }, (inner) => W.and(inner, inner))))],
  ])('past the limits is a clear error: %s', (_, build) => {
    expect(leftOf(compile(postgresDialect)(build())).message).toMatch(/more than \d+/)
  })
})

describe('a malformed schema throws at once', () => {
  const table = (columns = {}, options = {}) => M.table('t', { id: C.id(), ...columns }, options)
  const related = (relation, columns = {}) => M.schema({ A: table(columns) }, { A: { other: relation } })

  test.each([
    [() => table({ name: 'text' }), /Field "name" of table "t" must be a column/],
    [() => table({ name: C.text }), /Field "name" of table "t" must be a column/],
    [() => table({ key: C.named('id')(C.text()) }), /Fields "id" and "key" of table "t"/],
    [() => table({ n: C.withDefault('1')(C.integer()) }), /Field "n" of table "t": its default must be an integer/],
    [() => table({ n: C.primaryKey(C.nullable(C.integer())) }), /Field "n" .* cannot be nullable/],
    [() => table({}, { uniqe: [] }), /no option "uniqe"/],
    [() => table({}, { defaultScope: Q.limit(1)(Q.over()) }), /default scope of table "t" .* sets limit/],
    [
      () => table({}, { defaultScope: Q.where({ gone: false })(Q.over()) }),
      /default scope of table "t": .* no field "gone"/,
    ],
    [() => related(M.hasMany('B', 'id')), /Relation A\.other: the schema has no model "B"/],
    [() => related(M.belongsTo('A', 'parentId')), /Relation A\.other: A has no field "parentId"/],
    [() => related(M.belongsTo('A', 'name'), { name: C.text() }), /A\.name is text, but A\.id is integer/],
    [() => related(M.belongsTo('A', 'id'), { other: C.text() }), /A\.other has the name of a field/],
  ])('%#', (declare, message) => expect(declare).toThrow(message))
})
