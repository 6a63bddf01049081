import fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
import * as t from 'io-ts'
import { readdirSync, readFileSync } from 'node:fs'
import { beforeAll, describe, expect, test } from 'vitest'
import { Column as C, Db, Expr as X, Model as M, Query as Q, Where as W } from 'sequent-orm'
import { Arbitrary, assertAgree, assertImplies, Counterexample, evaluate, holds, rolledBack } from 'sequent-orm/testing'
import { blog, Post, User } from '../integration/blog.js'
import { eachDatabase, leftOf, rightOf } from '../support/databases.js'
import { SEED as seed } from '../support/seed.js'
import { Customer, shop } from '../support/shop.js'

const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed, numRuns, unbiased: true })
const where = (filter) => pipe(User, Q.where(filter))

const counterexampleTo = (claim: () => void) => {
  try {
    claim()
  } catch (thrown) {
    if (thrown instanceof Counterexample) return thrown
    throw thrown
  }
  throw new Error('The claim passed')
}

describe('the interpreter', () => {
  const data = {
    User: [
      { id: 1, email: 'ada', age: 36 },
      { id: 2, email: 'bob' },
    ],
    Post: [3, 0, 9, 5].map((views, id) => ({ id, authorId: 1, title: `post ${views}`, views })),
  }

  test('imports nothing from the compiler or a dialect', () => {
    const files = readdirSync('src/testing/interpreter')
    expect(files).toContain('reading.ts')
    for (const file of files)
      expect(readFileSync(`src/testing/interpreter/${file}`, 'utf8')).not.toMatch(
        /from '.*\/(compile|dialects|effects)\//,
      )
  })

  test('pages an include for each parent', () => {
    const top = pipe(Post, Q.orderBy('views', 'desc'), Q.limit(2), Q.select('title'))
    expect(rightOf(evaluate(pipe(User, Q.include('posts', top), Q.select('email')), data))).toEqual([
      { email: 'ada', posts: [{ title: 'post 9' }, { title: 'post 5' }] },
      { email: 'bob', posts: [] },
    ])
  })

  test('puts NULLs where it is told to', () => {
    const ages = (options) => rightOf(evaluate(pipe(User, Q.orderBy('age')), data, options)).map(({ age }) => age)
    expect([ages(), ages({ nulls: 'largest' })]).toEqual([
      [null, 36],
      [36, null],
    ])
  })

  test('looks up the relations of one row in the data', () => {
    const popular = { posts: W.some(Q.where({ views: 9 })) }
    expect(data.User.map((user) => rightOf(holds(User, popular, user, data)))).toEqual([true, false])
  })

  test.each([
    [where(X.sql(C.boolean())`1 = 1`), 'raw SQL'],
    [where({ email: W.matches('a') }), 'the operation "matches"'],
    [where({ email: W.hasPath(['a']) }), '"hasPath" on text'],
    [
      pipe(
        User,
        Q.compute('x', (user) => X.cast(user.email, C.integer())),
      ),
      'a cast from text to integer',
    ],
  ])('says what it cannot evaluate, even with no rows: %#', (query, feature) => {
    expect(leftOf(evaluate(query, {}))).toMatchObject({ _tag: 'Unsupported', feature })
  })

  test.each([
    [where({ agee: 1 }), {}, 'User has no field "agee"'],
    [where({ age: undefined }), {}, 'must be an integer'],
    [pipe(User, Q.limit(-1)), {}, 'the limit must be'],
    [
      pipe(
        User,
        Q.compute('x', (user) => user.x),
      ),
      {},
      'no field "x"',
    ],
    [pipe(User, Q.groupBy('age'), Q.select('email')), {}, 'User.email is neither grouped by'],
    [pipe(User, Q.groupBy('age'), Q.orderBy('id')), {}, 'User.id is neither grouped by'],
    [where(Array.from({ length: 5000 }).reduce((inner) => W.not(inner), {})), {}, 'nested more than'],
    [
      pipe(
        User,
        Q.recursive('r', (found) => found),
      ),
      data,
      '"r" does not end',
    ],
    [User, { User: [{ id: 1 }] }, 'User[0].email needs a value'],
    [User, { User: [{ id: '1', email: '' }] }, 'User[0].id must be an integer'],
    [User, { User: 1 }, 'The rows of User must be an array'],
    [User, undefined, 'The data must be an object'],
  ])('bad input is a Left that names the cause: %#', (query, rows, message) => {
    expect(leftOf(evaluate(query, rows)).message).toContain(message)
  })
})

describe('the generators', () => {
  test('favour awkward values', () => {
    const rows = sample(Arbitrary.dataSet(shop), 100).flatMap((data) => Object.values(data).flat())
    const values = new Set(
      rows.flatMap(Object.values).map((value) => (value instanceof Date ? value.toISOString() : value)),
    )
    const awkward = [
      null,
      "'",
      '\\',
      '%',
      '_',
      '$1',
      '?',
      ':name',
      '😀',
      2n ** 53n + 1n,
      '9999-12-31',
      '0001-01-01T00:00:00.000Z',
    ]
    expect(awkward.filter((value) => !values.has(value))).toEqual([])
  })

  test('keep keys unique and foreign keys whole', () => {
    const sets = sample(Arbitrary.dataSet(blog), 50)
    for (const { User: users, Post: posts, PostTag: links } of sets) {
      const ids = users.map(({ id }) => id)
      expect(new Set(users.map(({ email }) => email)).size).toBe(users.length)
      expect(new Set(links.map(({ postId, tagId }) => `${postId} ${tagId}`)).size).toBe(links.length)
      expect([...ids, null]).toEqual(
        expect.arrayContaining([...posts.map(({ authorId }) => authorId), ...users.map(({ bossId }) => bossId)]),
      )
    }
    expect(sets.filter(({ PostTag: links }) => links.length > 1).length).toBeGreaterThan(30)
  })

  test('obey codecs and rules, or ask for a generator', () => {
    const refined = (column, holds) => pipe(column, C.custom(t.refinement(t.unknown, holds)))
    const { Span, Mail } = M.schema({
      Span: M.table(
        'spans',
        { from: refined(C.integer(), (n) => n % 2 === 0), to: C.integer() },
        { rules: [({ from, to }) => (from < to ? undefined : 'backwards')] },
      ),
      Mail: M.table('mails', { address: refined(C.text(), (text) => text.endsWith('@example.com')) }),
    })
    expect(sample(Arbitrary.row(Span), 50).filter(({ from, to }) => from % 2 !== 0 || from >= to)).toEqual([])
    expect(() => Arbitrary.row(Mail)).toThrow("give a generator in { fields: { 'Mail.address'")
    expect(sample(Arbitrary.row(Mail, { fields: { 'Mail.address': fc.constant('a@example.com') } }), 1)).toEqual([
      { address: 'a@example.com' },
    ])
    expect(() => Arbitrary.dataSet(blog, { maxRows: -1 })).toThrow('maxRows must be an integer')
  })

  test('give computed fields and joins names that the model does not use', () => {
    const fields = Object.fromEntries(['x', 'x_', 'y', 'key', 'found'].map((name) => [name, C.integer()]))
    const { Point } = M.schema(
      { Point: M.table('points', { id: C.id(), ...fields }) },
      { Point: { other: M.belongsTo('Point', 'found') } },
    )
    const outcomes = sample(Arbitrary.analysis(Point), 300).map((query) => evaluate(query, {}))
    expect(outcomes.filter(({ _tag }) => _tag === 'Left')).toEqual([])
  })

  test('shrink a query to the clause at fault, and print it', () => {
    const { counterexample } = fc.check(
      fc.property(Arbitrary.query(Customer), (query) => query.includes.length === 0),
      { seed },
    )
    expect(fc.stringify(counterexample[0])).toMatch(
      /^Query\(models: \[Customer\], includes: \[Include\(name: \w+, query: Query\(\)\)\]\)$/,
    )
  })
})

describe('assertions', () => {
  test('a true implication passes, whatever is selected', () =>
    assertImplies(blog, pipe(where({ age: W.gt(700), bossId: null }), Q.select('email')), where({ age: W.gte(701) }), {
      seed,
    }))

  test('an error of one, far from any common value, is found and shrunk to a row', () => {
    const { data, message } = counterexampleTo(() =>
      assertImplies(blog, where({ age: W.gte(700) }), where({ age: W.gt(700) }), { seed }),
    )
    expect(Object.values(data).flat()).toEqual([expect.objectContaining({ age: 700 })])
    expect(message).toMatch(/reads a row of User that the second does not[^]*age >= 700[^]*seed: /)
  })

  test('equivalent filters agree', () =>
    assertAgree(
      blog,
      where({ posts: W.every(Q.where({ views: W.gt(1) })) }),
      where({ posts: W.none(Q.where({ views: W.lte(1) })) }),
      { seed, runs: 50 },
    ))

  test('filters that differ only on NULL do not', () => {
    const { data } = counterexampleTo(() =>
      assertAgree(blog, where({ age: W.not(W.gt(1)) }), where({ age: W.lte(1) }), { seed }),
    )
    expect(data.User).toEqual([expect.objectContaining({ age: null })])
  })

  test('an order does not agree with none, even one that the data happens to be in', () => {
    expect(
      counterexampleTo(() => assertAgree(blog, pipe(User, Q.orderBy('id')), User, { seed })).data.User,
    ).toHaveLength(2)
  })

  test('a claim that cannot be tested does not pass', () => {
    expect(() => assertImplies(blog, where(W.or()), User, { runs: 5 })).toThrow('nothing was tested')
    expect(() => assertAgree(blog, where(X.sql(C.boolean())`1 = 1`), User)).toThrow('does not support raw SQL')
    expect(() => assertImplies(blog, Q.distinct(User), User)).toThrow('takes no grouped, distinct')
    expect(() => assertImplies(blog, User, Post)).toThrow('A query on Post cannot be used as one on User')
  })
})

eachDatabase('rolledBack', (on) => {
  beforeAll(() => on.run(Db.sync(blog)))
  const insert = Db.transaction(Db.insert(User, { email: 'ada' }))

  test('gives the outcome of its program, and keeps nothing', async () => {
    const then = (next) => rolledBack(pipe(insert, RTE.flatMap(next)))
    expect(await on.run(then(() => Db.count(User)))).toBe(1)
    expect(await on.failure(then(() => RTE.left('no')))).toBe('no')
    await expect(on.run(then(() => expect.fail('thrown')))).rejects.toThrow('thrown')
    expect(await on.run(Db.count(User))).toBe(0)
  })
})
