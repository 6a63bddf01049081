/** The planner's choices that change no rows: what is joined, what an index can serve, and what each database is sent. */
import { flow, pipe } from 'fp-ts/lib/function.js'
import { describe, expect, test } from 'vitest'
import { Column as C, compile, Expr as X, Model as M, Query as Q, Where as W } from 'sequent-orm'
import { clausesOf } from '../../src/algebra/clauses.js'
import { compare, FALSE, isNull, junction, not } from '../../src/algebra/expr.js'
import { after, reversed } from '../../src/algebra/keyset.js'
import { aggregateOf, witnessOf } from '../../src/algebra/summary.js'
import { conditionOf, exprOf, term } from '../../src/algebra/term.js'
import { Names } from '../../src/compile/read/scope.js'
import { seekKeysOf } from '../../src/compile/read/seek.js'
import { Post, PostTag, User } from '../integration/blog.js'
import { DIALECTS } from '../properties/dialects.js'
import { leftOf, rightOf } from '../support/databases.js'
import { Customer, Line, Note, Order, Product } from '../support/shop.js'
import { computing, filtering, id, operandOf, setting } from './nodes.js'

const { postgres, mariadb, mssql, sqlite } = DIALECTS

const statementsOf = (query, dialect = postgres) => {
  const { sql, includes } = rightOf(compile(dialect)(query))
  return [sql, ...includes.map((include) => `${include.path}: ${include.sql}`)].map((text) =>
    text.replace(/["`[\]]/g, ''),
  )
}

const only = Q.select('id')
const x = (expression) => Q.compute('x', expression)
const ids = (model) => pipe(model, only)
const seeking =
  (position, turn = (key) => key) =>
  (query) =>
    filtering(after(seekKeysOf(clausesOf(query), postgres).map(turn), position))(query)
const tree = (options) =>
  Q.recursive(
    'tree',
    (found) =>
      pipe(
        ids(User),
        Q.join('up', found, (user) => ({ id: user.bossId })),
      ),
    options,
  )

const STEPS = {
  'only a nullable column gets a NULL arm': () =>
    Q.where(W.not(W.or({ id: 1 }, { age: W.lt(1) }, { email: W.like('a') }, { age: W.in([1]) }))),
  'each comparison has its opposite': () => Q.where({ id: W.not(W.and(W.gt(1), W.gte(1), W.lte(1))) }),
  'a value on the left takes its type from the right': () => Q.where((user) => W.is(X.value(1), W.lt(user.age))),
  'a boolean is a condition': () =>
    flow(
      x(X.value(true, C.nullable(C.boolean()))),
      Q.where((user) => W.or(user.x, W.not(user.x))),
    ),
  'a condition is a value': () =>
    flow(
      x((user) => W.is(user.age, null)),
      Q.where({ x: W.ne(true) }),
    ),
  'a count is never null': () =>
    Q.where((user) =>
      W.and(
        W.is(X.across(user.posts, X.count), W.ne(1)),
        W.is(
          X.across(user.posts, (post) => X.max(post.id)),
          W.ne(1),
        ),
      ),
    ),
  'a subquery may have no row': () =>
    Q.where(W.not({ id: X.scalar(pipe(Post, Q.groupBy(), x(X.count()), Q.having({ x: 1 }))) })),
  'a case is null only if a result can be': () =>
    Q.where((user) => W.not(W.or({ id: X.caseOf([[W.and(), 1]], user.age) }, { id: X.caseOf([], user.id) }))),
  'unlike numbers meet in one type': () => x((user) => X.coalesce(user.age, X.add(user.id, '0.5'))),
  'the place of NULLs is said only when it matters': () =>
    flow(
      Q.orderBy('id', 'asc', 'nulls first'),
      Q.orderBy('age', 'asc', 'nulls last'),
      Q.orderBy('bossId', 'desc', 'nulls last'),
    ),
  'a unique relation is joined': () =>
    flow(
      Q.include('profile', Q.select('bio')),
      Q.include('boss', flow(only, Q.include('posts', flow(only, Q.include('tags', only))))),
    ),
  'one of several rows is joined by its key': () => Q.include('onePost', flow(only, Q.orderBy('views'))),
  'a relation of locked rows is loaded apart': () => flow(Q.lock(), Q.include('profile', only)),
  'a locked relation is loaded apart': () => Q.include('profile', flow(only, Q.lock('share'))),
  'a relation with a join, a window or groups is loaded apart': () =>
    flow(
      Q.include(
        'boss',
        flow(
          only,
          Q.join('j', ids(Post), () => ({})),
        ),
      ),
      Q.include('profile', flow(only, x(X.over(X.count())))),
      Q.include('onePost', flow(only, Q.distinct, Q.limit(5))),
    ),
  'a page for each parent': () => Q.include('posts', flow(only, Q.orderBy('id'), Q.offset(1), Q.limit(2))),
  'distinct rows for each parent': () => Q.include('posts', flow(Q.select('views'), Q.distinct, Q.limit(2))),
  'a page for each parent, in the order of a window': () =>
    Q.include(
      'posts',
      flow(
        only,
        Q.orderBy(() => X.over(X.rank())),
        Q.limit(1),
      ),
    ),
  'an order inside a subquery is dropped unless it is paged': () =>
    Q.where({ id: W.in(pipe(ids(Post), Q.orderBy('id'))), age: W.in(pipe(ids(Post), Q.orderBy('id'), Q.limit(1))) }),
  'existence of none, and of too few': () =>
    Q.where({ posts: W.some(Q.limit(0)), reports: W.none(Q.offset(1)), profile: W.some(Q.groupBy()) }),
  'a relation of a relation, and of a join': () =>
    flow(
      Q.join('j', ids(Post), () => ({})),
      Q.where((user) => W.and(W.is(user.boss.posts, W.some()), W.is(user.j.tags, W.some()), W.is(user.j.id, W.ne(1)))),
    ),
  'a locked or windowed query is joined as a table': () =>
    flow(
      Q.join('a', pipe(ids(Post), Q.lock()), () => ({})),
      Q.leftJoin('b', pipe(ids(Post), x(X.over(X.rank()))), () => ({})),
    ),
  'groups do not show their joins': () =>
    flow(
      Q.join('j', Post, () => ({})),
      Q.groupBy('id'),
    ),
  'a paged member of a set operation is wrapped': () =>
    flow(Q.limit(1), Q.unionAll(pipe(Q.over(), only)), Q.where({ id: W.ne(1) })),
  'a set operation is nullable if either side is': () =>
    flow(
      x((user) => user.id),
      Q.except(
        pipe(
          ids(User),
          x((user) => user.age),
        ),
      ),
      Q.where({ x: W.ne(1) }),
    ),
  'a recursion': () => flow(tree(), Q.where({ id: W.ne(1) })),
  'a distinct recursion after a plain CTE': () => flow(Q.cte('start'), tree({ distinct: true })),
  frames: () =>
    flow(
      x(X.over(X.count(), { rows: [-Infinity, 0] })),
      Q.compute('y', (user) => X.over(X.count(), { partitionBy: [user.age], rows: [-1, 2] })),
    ),
  'SQL text is bracketed, and its parts are bound': () => (query) =>
    pipe(
      query,
      Q.where((user) => W.not(X.sql(C.boolean())`${user.id} = ${'1'} + ${2} OR ${W.is(user.age, null)}`)),
    ),
  'a function of conditions': () =>
    computing({
      _tag: 'Call',
      name: 'pg.é_1$',
      args: [compare('=', id, id), junction('And', [isNull(id), isNull(id)]), FALSE, operandOf(1)],
    }),
  'a native operator is bracketed beside another': () =>
    filtering({
      _tag: 'Infix',
      operator: 'IS NOT distinct from',
      left: { _tag: 'Infix', operator: '->>', left: id, right: id },
      right: { _tag: 'SqlNot', operand: isNull(id) },
    }),
  'a tuple and an identifier': () =>
    computing({ _tag: 'Tuple', items: [operandOf(1), { _tag: 'Identifier', parts: ['a', '*'] }] }),
  'an alias is used exactly': () =>
    flow(setting({ alias: 'first' }), setting({ alias: 'Post' }), Q.where(W.exists(Post))),
  'a count needs no order and no include': () =>
    flow(Q.orderBy('id'), Q.include('boss'), (query) => aggregateOf(query, 'count')),
  'a sum over a page': () => flow(Q.limit(2), Q.include('boss'), (query) => aggregateOf(query, 'sum', id)),
  'a count of locked rows': () => flow(Q.lock(), (query) => aggregateOf(query, 'count')),
  'a sum of a computed field': () => flow(x(X.value(1)), (query) => aggregateOf(query, 'sum', id)),
  'a sum of distinct rows': () => flow(Q.distinct, (query) => aggregateOf(query, 'sum', id)),
  'a witness of rows': () => flow(Q.orderBy('id'), Q.limit(5), witnessOf),
  'a witness of groups': () => flow(Q.groupBy('id'), Q.limit(0), witnessOf),
  'a value on the left of a native comparison': () => filtering(compare('<', operandOf(1), id)),
  'the opposite of a native inequality': () => filtering(not(compare('<>', id, operandOf(1)))),
  'conditions are bracketed in native SQL': () =>
    Q.where((user) => {
      const tests = [{ age: W.in([1]) }, { email: W.like('a') }, { posts: W.some() }, { id: W.in(ids(Post)) }]
      const [a, b, c, d] = tests.map((filter) => conditionOf(filter).test)
      const on = (subject, test) => term({ ...test, operand: exprOf(subject), relation: exprOf(subject) })
      return X.sql(C.boolean())`f(${on(user.age, a)}, ${on(user.email, b)}, ${on(user.posts, c)}, ${on(user.id, d)})`
    }),
  'a count of values, and of different values': () =>
    flow(
      Q.groupBy('id'),
      x((user) => X.countOf(user.age)),
      Q.compute('y', (user) => X.countOf(user.age, { distinct: true })),
    ),
  'a lag has its distance': () => x((user) => X.over(X.lag(user.id, 2))),
  'decimals of two scales meet in the finer': () =>
    x(X.coalesce(X.value('1', C.decimal(4, 1)), X.value('1', C.decimal(4, 2)))),
  'an offset alone pages each parent': () => Q.include('posts', flow(only, Q.orderBy('id'), Q.offset(1))),
  'groups for each parent': () => Q.include('posts', Q.groupBy('views')),
  'a subquery of several groups gives its first': () => x(X.scalar(pipe(Post, Q.groupBy('views')))),
  'a join with joins of its own is bracketed': () =>
    Q.leftJoin(
      'j',
      pipe(
        ids(Post),
        Q.join('k', ids(User), (post) => ({ id: post.authorId })),
      ),
      () => ({}),
    ),
  'a field of a left join is NULL with no row, and so is a computed one': () =>
    flow(
      Q.leftJoin('j', pipe(ids(Post), x(X.value(1))), () => ({})),
      Q.where((user) => W.and(W.is(user.j.id, W.ne(1)), W.is(user.j.x, W.ne(1)), W.is(user.j.author.id, null))),
    ),
  'a join table is shown only when it is included': () =>
    Q.include('posts', flow(only, Q.include('tags', flow(only, Q.include('posts', flow(only, Q.limit(1))))))),
  'a plain CTE keeps what is never NULL, however often it is read': () => (query) => {
    const named = pipe(query, Q.cte('c'), Q.where({ id: W.ne(1) }))
    return pipe(named, Q.where(W.exists(named)))
  },
  'a recursion may give NULL in its step': () =>
    flow(
      x((user) => user.id),
      Q.recursive('r', (found) =>
        pipe(
          ids(User),
          x((user) => user.age),
          Q.where(W.exists(pipe(found, Q.where({ x: W.ne(1) })))),
        ),
      ),
      Q.where({ x: W.ne(1) }),
    ),
  'a seek on one key': () => seeking([1]),
  'a seek starts with a range': () => flow(Q.orderBy('age', 'desc', 'nulls last'), seeking([1, 1])),
  'a seek backwards from NULL': () => flow(Q.orderBy('age'), seeking([null, 1], reversed)),
}

describe('on PostgreSQL', () => {
  test.each(Object.entries(STEPS))('%s', (_, step) =>
    expect(statementsOf(step()(ids(User))).join('\n')).toMatchSnapshot(),
  )

  test('implied scopes add a filter, and an order after the query’s own unless it collapses rows', () => {
    const codes = pipe(Product, Q.select('code'))
    const queries = [
      pipe(codes, Q.orderBy('code')),
      pipe(codes, Q.distinct),
      pipe(codes, Q.groupBy('code')),
      pipe(ids(Order), Q.subquery),
    ]
    expect(queries.flatMap((query) => statementsOf(query)).join('\n')).toMatchSnapshot()
  })

  test('polymorphic and composite keys', () => {
    const queries = [
      pipe(ids(Note), Q.include('customer', only)),
      pipe(ids(Customer), Q.include('notes', only)),
      pipe(Line, Q.select('quantity'), Q.include('parcels', only)),
      pipe(ids(Order), Q.include('firstLine', Q.select('code'))),
    ]
    expect(queries.flatMap((query) => statementsOf(query)).join('\n')).toMatchSnapshot()
  })

  test('a relation that its match makes unique is joined directly', () => {
    const { A } = M.schema(
      { A: M.table('a', { id: C.id(), kind: C.text(), key: C.integer() }, { unique: [['kind', 'key']] }) },
      { A: { one: M.hasOne('A', 'key', { match: { kind: 'a' } }) } },
    )
    expect(statementsOf(pipe(ids(A), Q.include('one', only)))).toEqual([
      expect.stringMatching(/ON one.key = A.id AND one.kind = \$1$/),
    ])
  })
})

describe('on other databases', () => {
  const sqlOf = (dialect, ...steps) => statementsOf(pipe(ids(User), ...steps), dialect).join('\n')

  test('the place of NULLs is emulated', () => {
    expect(sqlOf(mariadb, Q.orderBy('age', 'asc', 'nulls last'))).toContain(
      'CASE WHEN User.age IS NULL THEN 1 ELSE 0 END, User.age ASC',
    )
    expect(sqlOf(mariadb, Q.orderBy('age', 'desc', 'nulls first'))).toContain(
      'CASE WHEN User.age IS NULL THEN 0 ELSE 1 END, User.age DESC',
    )
    expect(sqlOf(mariadb, Q.orderBy('age', 'asc', 'nulls first'))).toMatch(/ORDER BY User.age ASC$/)
  })

  test('a text key is read from the parent where unlike text can be equal', () => {
    const lines = pipe(Product, Q.include('lines'))
    expect(statementsOf(lines, mariadb)[1]).toMatch(
      /INNER JOIN products AS Product ON Product.code = lines.code WHERE Product.code IN \(\?\)$/,
    )
    expect(statementsOf(lines)[1]).not.toContain('JOIN')
    expect(statementsOf(pipe(User, Q.include('posts')), mariadb)[1]).not.toContain('JOIN')
  })

  test('a window gets an order where it needs one', () => {
    expect(sqlOf(mariadb, x(X.over(X.rank())))).toContain('RANK() OVER ( ORDER BY NULL)')
    expect(sqlOf(mariadb, x(X.over(X.count(), { rows: [0, 0] })))).toContain('ORDER BY NULL ROWS')
    expect(sqlOf(mariadb, x(X.over(X.count())))).toContain('COUNT(*) OVER ()')
  })

  test('a computed key is not repeated where it would go unrecognised', () => {
    const grouped = flow(
      Q.clear('select'),
      x((user) => X.add(user.age, 1)),
      Q.groupBy('x', 'id'),
      Q.compute('y', (user) => X.sum(user.x)),
    )
    expect(sqlOf(mariadb, grouped)).toMatchSnapshot()
    expect(sqlOf(postgres, grouped)).not.toContain('MIN')
  })

  test('a bound time keeps its type as a fallback', () => {
    const born = x((customer) => X.coalesce(customer.born, '2000-01-01'))
    expect(statementsOf(pipe(Customer, born), mariadb)[0]).toContain('COALESCE(Customer.born, CAST(? AS DATE))')
  })

  test('a window keeps an order of its own', () =>
    expect(
      sqlOf(
        mariadb,
        x((user) => X.over(X.rank(), { orderBy: [user.id] })),
      ),
    ).toContain('ORDER BY User.id ASC)'))

  test('a field that is grouped by is repeated as it is', () =>
    expect(sqlOf(mariadb, Q.groupBy('id'))).toBe('SELECT User.id FROM users AS User GROUP BY User.id'))

  test('a lock is a hint on the table where there is no FOR UPDATE', () =>
    expect(sqlOf(mssql, Q.lock())).toMatch(/users AS User WITH \(.*UPDLOCK/))

  test('a parent’s key is read whatever the parent’s scopes', () => {
    const { A } = M.schema(
      {
        A: M.table(
          'a',
          { code: C.primaryKey(C.citext()), up: C.citext(), deletedAt: C.deletedAt() },
          { defaultScope: Q.where({ up: 'a' })(Q.over()) },
        ),
      },
      { A: { down: M.hasMany('A', 'up') } },
    )
    expect(statementsOf(pipe(A, Q.include('down')))[1]).toContain('INNER JOIN a AS A ON A.code = down.up WHERE')
  })

  test('EXISTS has a limit on SQLite alone', () => {
    expect([sqlite, postgres].map((dialect) => sqlOf(dialect, Q.where(W.exists(Post))).includes('LIMIT 1'))).toEqual([
      true,
      false,
    ])
  })

  test('a database with no booleans gets ones and zeros', () => {
    expect(sqlOf(mssql, x(W.and()))).toContain('THEN 1 ELSE 0 END')
    expect(
      statementsOf(
        pipe(
          Customer,
          Q.where((customer) => customer.active),
        ),
        mssql,
      )[0],
    ).toContain('WHERE Customer.active = 1')
  })

  test.each([
    [mssql, () => tree({ distinct: true }), 'a recursion that skips repeated rows'],
    [mssql, () => flow(Q.subquery, Q.lock()), 'locking the rows of a subquery'],
    [
      mariadb,
      () => Q.where((user) => W.exists(pipe(PostTag, Q.where({ postId: user.id }), Q.subquery))),
      'a reference to an outer row',
    ],
  ])('what cannot be done is unsupported: %#', (dialect, step, feature) => {
    expect(leftOf(compile(dialect)(step()(ids(User)))).feature).toContain(feature)
  })
})

test('each part of an identifier is quoted, except a star', () => {
  const all = computing({ _tag: 'Identifier', parts: ['a', '*'] })
  expect(rightOf(compile(postgres)(all(ids(User)))).sql).toContain(' "a".* ')
})

test('names are distinct whatever their case, and are never cut short', () => {
  const names = new Names(postgres)
  const [longest, roomy] = ['n'.repeat(63), 'm'.repeat(57)]
  const wanted = ['a', 'A', 'a', '12', '1a', 'a1', '', '__proto__', longest, longest, 'é'.repeat(32), roomy, roomy]
  expect(wanted.map((name) => names.fresh(name))).toEqual([
    'a',
    'A_2',
    'a_3',
    'x_1',
    '1a',
    'a1',
    'x_2',
    '__proto___1',
    longest,
    'x_3',
    'x_4',
    roomy,
    `${roomy}_2`,
  ])
  expect([
    names.exact('a'),
    names.exact(longest),
    names.exact(`${longest}n`),
    names.exact('B'),
    names.fresh('b'),
  ]).toEqual(['a', longest, 'x_5', 'B', 'b_2'])
})
