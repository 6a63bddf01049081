/** Each mistake is refused before it reaches a database, and its nearest right neighbour is not. */
import { flow, pipe } from 'fp-ts/lib/function.js'
import { describe, expect, test } from 'vitest'
import { Column as C, compile, Expr as X, Model as M, Query as Q, Where as W } from 'sequent-orm'
import { postgresDialect } from 'sequent-orm/postgres'
import { clausesOf } from '../../src/algebra/clauses.js'
import { firstOf } from '../../src/algebra/summary.js'
import { seekKeysOf } from '../../src/compile/read/seek.js'
import { Post, User } from '../integration/blog.js'
import { leftOf, rightOf } from '../support/databases.js'
import { Card, Customer, Order, Parcel } from '../support/shop.js'
import { computing, id } from './nodes.js'

const compiled = compile(postgresDialect)
const x = (expression) => Q.compute('x', expression)
const byAge = Q.groupBy('age')
const window = (rows) => x(X.over(X.count(), { rows }))
const leaked = () => {
  let reference
  Q.where((user) => ((reference = user.id), {}))
  return reference
}
const nested = (depth) => (depth === 0 ? Q.over() : pipe(Q.over(), Q.where({ reports: W.some(nested(depth - 1)) })))

const MISTAKES = {
  'a filter cannot have symbols as keys': () => Q.where({ [Symbol('or')]: 1 }),
  'a whole row is not an expression': () => x((user) => user),
  'User: an expression cannot be undefined': () => x(X.value(undefined)),
  'User: the reference to "id" is used outside': () => Q.where({ age: leaked() }),
  'User.email: text is matched against a string, but got a number': () => Q.where({ email: W.contains(1) }),
  'User.age: nothing is <= null; to find NULLs': () => Q.where({ age: W.between(1, null) }),
  'a filter must be an object, but got undefined': () => Q.where(W.not(undefined)),
  'User.age (integer) is not a condition': () => Q.where((user) => user.age),
  'User.age (integer) cannot be compared with User.email (text)': () => Q.where((user) => ({ age: user.email })),
  'an expression (integer) cannot be compared with User.email (text)': () =>
    x((user) => X.coalesce(X.abs(user.age), user.email)),
  'User.id (integer) cannot be compared with Post.title (text)': () =>
    Q.where({ id: W.in(pipe(Post, Q.select('title'))) }),
  'x (integer) cannot be compared with x (text)': () => flow(x(X.value(1)), Q.union(pipe(User, x(X.value('a'))))),
  'A value for an expression of User must be an integer': () => Q.where((user) => W.is(X.abs(user.id), 'a')),
  'A value for User.x must be an integer': () =>
    flow(
      x((user) => X.abs(user.id)),
      Q.where({ x: W.in(['a']) }),
    ),
  'Post: a subquery that stands for values must select exactly one field': () => Q.where({ id: W.in(Q.from(Post)) }),
  'must select exactly one field': () => x(X.scalar(pipe(Post, Q.select('id'), Q.omit('id')))),
  'User: some, none and every apply to a relation': () => Q.where(W.is(X.value(1), W.some())),
  'User: "every" takes a filter, not paging': () => Q.where({ posts: W.every(Q.limit(1)) }),
  'not paging or grouping': () => Q.where({ posts: W.every(Q.distinct) }),
  'Post: a filter by grouped or distinct rows cannot have an offset': () =>
    Q.where({ posts: W.some(flow(Q.distinct, Q.offset(1))) }),
  "expected a field's name or an expression, but got a number": () => Q.orderBy(1),
  'the place of NULLs is "nulls first" or "nulls last"': () => Q.orderBy('id', 'asc', 'first'),
  'the offset must be an integer of 0 or more': () => Q.offset(-1),
  'User: the limit must be an integer': () => flow(Q.limit(1.5), firstOf),
  'the limit must be an integer of 0 or more': () => Q.limit(undefined),
  'A value for User.email cannot contain a NUL': () => Q.where({ email: W.like('\0') }),
  'User.email (text) cannot be compared with User.id (integer)': () => Q.where((user) => ({ email: user.id })),
  'x (text) cannot be compared with x (integer)': () => flow(x(X.value('a')), Q.union(pipe(User, x(X.value(1))))),
  'more than 32 deep': () => (all) => Array.from({ length: 33 }).reduce((inner) => Q.subquery(inner), all),
  'User: "every" takes a filter': () => Q.where({ posts: W.every(Q.having({ id: 1 })) }),
  'User.j.id is neither grouped by': () =>
    flow(
      Q.join('j', Post, () => ({})),
      byAge,
      x((user) => user.j.id),
    ),
  'can be cleared are where, having, order': () => Q.clear('where', 'joins'),
  'a lock is one of update, no key update, share, key share, and may add': () => Q.lock('read'),
  'may add nowait or skip locked': () => Q.lock('update', 'later'),
  'User: grouped or distinct rows cannot be locked': () => flow(Q.distinct, Q.lock()),
  'Post: an include cannot both lock its rows and page them': () => Q.include('posts', flow(Q.lock(), Q.limit(1))),
  'a join needs a function that gives its condition': () => Q.join('j', Post, {}),
  'User: "posts" has two meanings': () => flow(Q.include('boss'), Q.include('posts'), Q.compute('posts', X.value(1))),
  'User: that is not a name for a field': () => Q.compute('__proto__', X.value(1)),
  'not a name for a field': () => Q.compute(1, X.value(1)),
  'User: a left join needs a field that is never null': () =>
    Q.leftJoin('j', pipe(User, Q.select('age'), Q.subquery), () => ({})),
  'User: a query cannot read from two sources': () => flow(Q.subquery, Q.merge(pipe(User, Q.cte('c')))),
  'User: a subquery cannot include': () => flow(Q.include('posts'), Q.subquery),
  'but one has id, age and the other id, email': () =>
    flow(Q.select('id', 'age'), Q.union(pipe(User, Q.select('id', 'email')))),
  'but one has id and the other id, age': () => flow(Q.select('id'), Q.union(pipe(User, Q.select('id', 'age')))),
  'Not a query: a common table expression needs a name': () => Q.cte(''),
  'a common table expression needs a name': () => Q.recursive(1, (found) => found),
  '"r" is read outside its recursion': () => (all) => {
    let inner
    pipe(
      all,
      Q.recursive('r', (found) => (inner = found)),
    )
    return inner
  },
  'Queries are nested more than 32 deep': () => Q.merge(nested(33)),
  'User: "where" comes before windows': () =>
    flow(
      x(X.over(X.rank())),
      Q.compute('y', (user) => user.x),
      Q.where({ y: 1 }),
    ),
  'User: rows cannot be grouped by an aggregate': () => flow(x(X.count()), Q.groupBy('x')),
  'User: an aggregate or "having" needs Query.groupBy': () => Q.having({ id: 1 }),
  'with no fields for one group': () => Q.orderBy(() => X.count()),
  'User.id is neither grouped by': () => flow(byAge, Q.having({ id: 1 })),
  'User.email is neither grouped by': () => flow(byAge, Q.orderBy('email')),
  'User.bossId is neither grouped by': () =>
    flow(
      byAge,
      x((user) => X.add(user.age, user.bossId)),
    ),
  'User.boss.age is neither grouped by': () =>
    flow(
      Q.groupBy('id'),
      x((user) => user.boss.age),
    ),
  'User.posts is neither grouped by': () =>
    flow(
      byAge,
      x((user) => X.across(user.posts, X.count)),
    ),
  'id is neither grouped by': () =>
    flow(
      byAge,
      x((user) => X.over(X.sum(user.id))),
    ),
  'email is neither grouped by': () =>
    flow(
      byAge,
      x((user) => X.over(X.rank(), { partitionBy: [user.email] })),
    ),
  'User: distinct rows can be ordered only by': () =>
    flow(Q.omit('age'), Q.distinct, Q.orderBy('id'), Q.orderBy('age')),
  'distinct rows can be ordered only by': () =>
    flow(
      Q.distinct,
      Q.orderBy((user) => user.boss.id),
    ),
  '"across" needs a relation of the row': () => x(X.across('posts', X.count)),
  '"across" takes a filter, not paging': () => x((user) => X.across(user.posts, X.count, Q.limit(1))),
  '"across" takes a filter, not paging or grouping': () => x((user) => X.across(user.posts, X.count, Q.distinct)),
  'User.email (text) is not a number': () =>
    flow(
      Q.groupBy(),
      x((user) => X.sum(user.email)),
    ),
  'email (text) is not a number': () =>
    flow(
      Q.groupBy(),
      x((user) => X.avg(user.email)),
    ),
  'a string in arithmetic must be a decimal': () => x(X.add('one', 1)),
  'a decimal with at most 30 places': () => x(X.add(`0.${'1'.repeat(31)}`, 1)),
  'User: a computed decimal can have at most 30 places': () => x(X.multiply(`0.${'1'.repeat(30)}`, '0.1')),
  '(decimal) is exact and cannot mix with a float': () => x(X.add(0.5, '1')),
  '(bigint) is exact and cannot mix with a float': () => x(X.add(1n, 0.5)),
  'a substring starts at 1 or later': () => x(X.substring('a', 0, 1)),
  'has 0 or more characters': () => x(X.substring('a', 1, -1)),
  'substring starts at 1': () => x(X.substring('a', 1.5, 1)),
  'starts at 1 or later': () => x(X.substring('a', 1, 0.5)),
  '0 or more characters': () => x(X.substring('a', 1, 2 ** 31 - 1)),
  'a type is given as a column such as Column.text(), but got a string': () => x(X.cast(X.value(1), 'text')),
  'the branches of a case are pairs': () => x(X.caseOf([[W.and(), 1], 2], 1)),
  'pairs of a condition and a result': () => x(X.caseOf(undefined, 1)),
  'sql is a tag for a template literal': () => x(X.sql(C.text())('1')),
  'the rows of a window must start no later than they end': () => window([1, 0]),
  'must start no later': () => window([Infinity, Infinity]),
  'no later than they end': () => window([-Infinity, -Infinity]),
  'User: a frame counts whole rows': () => window([-0.5, 0]),
  'User: a window cannot count distinct values': () => x((user) => X.over(X.countOf(user.id, { distinct: true }))),
  "User: only an aggregate takes a window's rows": () => x(X.over(X.rank(), { rows: [0, 0] })),
  'User: a window needs an aggregate or a window function': () => x((user) => X.over(user.id)),
  '"abs" cannot be used in a window': () => x((user) => X.over(X.abs(user.id))),
  'the distance of lag must be an integer of 0 or more': () => x((user) => X.over(X.lag(user.id, -1))),
  'the distance of lead must be': () => x((user) => X.over(X.lead(user.id, 0.5))),
}

describe('a mistake is refused, with its reason', () => {
  test.each(Object.entries(MISTAKES))('%s', (message, step) =>
    expect(leftOf(compiled(step()(Q.from(User)))).message).toContain(message),
  )

  test.each(['', '1a', 'a b', 'a(', 'a.', 'a.1', ';a', 'a.b;', 'a.b c'])('%j is no function', (name) => {
    expect(leftOf(compiled(pipe(User, computing({ _tag: 'Call', name, args: [] })))).message).toBe(
      `User: "${name}" is not the name of a function`,
    )
  })

  test.each(['', '--', '/*', '= 1', '1 =', ';', 'is  not', 'or 1'])('%j is no operator', (operator) => {
    const infix = computing({ _tag: 'Infix', operator, left: id, right: id })
    expect(leftOf(compiled(pipe(User, infix))).message).toBe(`User: "${operator}" is not an operator`)
  })

  test('a fallback with more places than its decimal', () => {
    expect(
      leftOf(
        compiled(
          pipe(
            Order,
            x((order) => X.coalesce(order.total, '0.001')),
          ),
        ),
      ).message,
    ).toMatch(/Order\.total .* 2 after/)
  })

  test('a relation with only part of its key grouped by', () => {
    const query = pipe(
      Parcel,
      Q.groupBy('code'),
      x((parcel) => parcel.line.quantity),
    )
    expect(leftOf(compiled(query)).message).toContain('Parcel.line.quantity is neither grouped by')
  })

  test.each([
    [Q.include('posts'), 'c has no model, so it has no relation "posts"'],
    [Q.where({ posts: W.some() }), 'c has no relation "posts"'],
    [x((row) => row.boss.age), 'c has no relation "boss"'],
    [Q.where({ nope: 1 }), 'c has no field "nope"'],
  ])('a name that a source with no model lacks: %#', (step, message) => {
    const query = { ...clausesOf(pipe(User, Q.cte('c'))), models: [] }
    expect(leftOf(compiled(step(query))).message).toContain(message)
  })

  test('a value that is no query', () => {
    expect(leftOf(compiled(null)).message).toBe('Not a query: expected a query or a model, but got null')
  })
})

test.each(
  Object.entries({
    'the deepest nesting': () => Q.merge(nested(32)),
    'the longest substring': () => x(X.substring('a', 1, 2 ** 31 - 2)),
    'an empty substring': () => x(X.substring('a', 1, 0)),
    'the finest decimal': () => x(X.add(`0.${'1'.repeat(30)}`, 1)),
    'a frame of one row': () => window([0, 0]),
    'a lag of 0': () => x((user) => X.over(X.lag(user.id, 0))),
    'an omitted field that is not grouped by': () => flow(byAge, Q.select('id'), Q.omit('id')),
    'a relation whose key is grouped by': () =>
      flow(
        Q.groupBy('bossId'),
        x((user) => user.boss.age),
      ),
    'a relation whose key is one of those grouped by': () =>
      flow(
        Q.groupBy('bossId', 'age'),
        x((user) => user.boss.age),
      ),
    'a subquery among groups': () => flow(byAge, x(X.scalar(pipe(Post, Q.select('id'), Q.orderBy('views'))))),
    'a function with a name of one letter, or of three parts': () =>
      computing({ _tag: 'Call', name: 'f', args: [{ _tag: 'Call', name: 'a.b.c', args: [] }] }),
    'a to-many relation whose key is grouped by': () =>
      flow(
        Q.groupBy('id'),
        x((user) => X.across(user.posts, X.count)),
      ),
    'a window over an aggregate': () =>
      flow(
        byAge,
        x((user) => X.over(X.sum(X.max(user.id)), { orderBy: [user.age] })),
      ),
    'an outer field among groups': () =>
      Q.where((user) => ({ posts: W.some(flow(Q.groupBy(), Q.having(W.is(X.count(), user.age)))) })),
    'a related field named as an aggregate is': () =>
      Q.where({
        posts: W.some(
          flow(
            Q.groupBy(),
            Q.compute('age', X.count()),
            Q.where((post) => W.is(post.author.age, 1)),
          ),
        ),
      }),
    'distinct rows in the order of any of their fields': () =>
      flow(Q.distinct, x(X.value(1)), Q.orderBy('age'), Q.orderBy('x')),
    'distinct rows in the order of a join': () =>
      flow(
        Q.join('j', Post, () => ({})),
        Q.distinct,
        Q.orderBy((user) => user.j.id),
      ),
    'every strength of lock': () => flow(Q.lock('no key update', 'nowait'), Q.lock('key share', 'skip locked')),
  }),
)('%s is accepted', (_, step) => expect(rightOf(compiled(step()(Q.from(User)))).sql).toMatch(/^SELECT /))

describe('the order of a cursor is made total', () => {
  const { Log } = M.schema({ Log: M.table('logs', { code: C.unique(C.nullable(C.text())) }) })
  const keysOf = (query) =>
    seekKeysOf(clausesOf(query), postgresDialect).map(
      ({ expr, direction, nulls }) => `${[...expr.via, expr.name].join('.')} ${direction} ${nulls}`,
    )

  test('by the key, the groups, the distinct fields, or all that a subquery gives', () => {
    expect(keysOf(pipe(User, Q.orderBy('age', 'desc')))).toEqual(['age desc first', 'id asc last'])
    expect(keysOf(pipe(User, byAge))).toEqual(['age asc last'])
    expect(keysOf(pipe(Customer, Q.select('tier'), Q.distinct))).toEqual(['tier asc last'])
    expect(
      keysOf(
        pipe(
          User,
          Q.join('j', Post, () => ({})),
        ),
      ),
    ).toEqual(['id asc last', 'j.id asc last'])
    expect(keysOf(pipe(Card, Q.select('pin', 'settings', 'token'), Q.subquery))).toEqual([
      'token asc last',
      'pin asc last',
    ])
    expect(keysOf(pipe(Card, Q.select('pin'), Q.subquery))).toEqual(['pin asc last'])
  })

  test('or is refused', () => {
    expect(() => keysOf(Log)).toThrow('Log needs a primary key, or a unique key that is never null')
    expect(() => keysOf(pipe(User, Q.limit(1)))).toThrow('User: a query that is paged by cursor cannot have a limit')
    expect(() => keysOf(pipe(User, x(X.over(X.rank()))))).toThrow('User: to page windows by cursor')
  })
})
