import { pipe } from 'fp-ts/lib/function.js'
import * as O from 'fp-ts/lib/Option.js'
import { expect, test } from 'vitest'
import { Db, Query as Q, Where as W } from 'sequent-orm'
import { term } from '../../../src/algebra/term.js'
import { sessionOf } from '../../../src/effects/session.js'
import { insertRows } from '../../../src/effects/write/store/index.js'
import { modelOf } from '../../../src/model/model.js'
import { all, column, eachWriter, Item, Log, Note, reconnect, Span, Tag, User } from './shop.js'

const range = (length: number) => Array.from({ length }, (_, index) => index)

eachWriter('insert', (on) => {
  test('gives the stored row, with defaults and without hidden fields', async () => {
    const user = await on.run(Db.insert(User, { email: 'ada@x' }))
    expect(user).toStrictEqual({ id: expect.any(Number), email: 'ada@x', handle: null, visits: 0 })
    expect(await all(on, User)).toEqual([user])
    const item = await on.run(Db.insert(Item, { price: '1.5', shown: false }))
    expect(item).toMatchObject({ price: '1.50', rank: 7, shown: false })
  })

  test('stamps a new row', async () => {
    const before = Date.now()
    const note = await on.run(Db.insert(Note, { body: 'a' }))
    expect(note).toMatchObject({ updatedAt: note.createdAt, deletedAt: null, version: 0 })
    expect(note.createdAt.getTime()).toBeGreaterThanOrEqual(before)
  })

  test('ties each id to its row when some are given and some fields are left to the database', async () => {
    const rows = [
      { a: 1 },
      { a: 2, id: 9000 },
      { a: 3, rank: 1 },
      { a: 4 },
      { a: 5 },
      { a: 6, id: 8002 },
      { a: 7, id: 8001 },
    ]
    const stored = await on.run(Db.insertMany(Item, rows))
    expect(stored).toMatchObject(rows)
    expect(stored.map(({ rank }) => rank)).toEqual([7, 7, 1, 7, 7, 7, 7])
    expect(await all(on, Item, 'a')).toEqual(stored)
  })

  test('rows that leave different fields to the database keep their order', async () => {
    const rows = range(300).map((a) => (a % 2 === 0 ? { a } : { a, rank: -a }))
    const stored = await on.run(Db.insertMany(Item, rows))
    expect(stored).toMatchObject(rows.map((row) => ({ rank: 7, ...row })))
    expect(await all(on, Item, 'id')).toEqual(stored)
  })

  test('works with no rows, no primary key and equal rows', async () => {
    expect(await on.run(Db.insertMany(Log, []))).toEqual([])
    const rows = [{ line: 'b' }, { line: 'a' }, { line: 'b' }]
    expect(await on.run(Db.insertMany(Log, rows))).toEqual(rows)
  })

  test('is split past the limit on parameters, and stays atomic', async () => {
    const users = range(17_000).map((index) => ({ email: `${index}@x` }))
    const error = await on.failure(Db.insertMany(User, [...users, { email: '5@x' }], { returning: false }))
    expect(error._tag).toBe('UniqueViolation')
    expect(await on.run(Db.count(User))).toBe(0)
    const stored = await on.run(Db.insertMany(User, users))
    expect(stored.map(({ email }) => email)).toEqual(users.map(({ email }) => email))
    expect(await all(on, User, 'id')).toEqual(stored)
  }, 120_000)

  test('is split past the limit on bytes', async () => {
    const rows = range(24).map((index) => ({ line: String.fromCharCode(97 + index).repeat(1_000_000) }))
    expect(await on.run(Db.insertMany(Log, rows, { returning: false }))).toBe(24)
    expect(await on.run(Db.count(pipe(Q.from(Log), Q.where({ line: W.startsWith('x') }))))).toBe(1)
    expect(await on.run(Db.count(Log))).toBe(24)
  }, 120_000)

  test('a cell can be an expression', async () => {
    const sum = (left: number) =>
      term({ _tag: 'Raw', text: ['', ' + 1'], args: [{ _tag: 'Raw', text: [String(left)], args: [] }] })
    const rows = [
      { low: sum(1), high: 5 },
      { low: 3, high: sum(8) },
    ]
    const stored = await insertRows(sessionOf({ db: on.db }), modelOf(Span), rows, { returning: ['low', 'high'] })
    expect(stored).toEqual([
      { low: 2, high: 5 },
      { low: 3, high: 9 },
    ])
  })

  test('reports every issue with its path, and sends nothing', async () => {
    const sent: Array<string> = []
    const db = await reconnect(on, (connection) => {
      for (const method of ['run', 'begin']) connection[method] = async () => sent.push(method)
    })
    const rows = [
      { email: 'ok@x' },
      { email: 'none', visits: 1.5, nick: 'x' },
      { handle: 'h'.repeat(21), visits: null },
      7,
    ]
    const outcome = await Db.insertMany(User, rows)({ db })()
    await Db.close(db)()
    expect(outcome.left._tag).toBe('ValidationError')
    expect(outcome.left.issues.map(({ path }) => path.join('.'))).toEqual([
      '1.nick',
      '1.email',
      '1.visits',
      '2.email',
      '2.handle',
      '2.visits',
      '3',
    ])
    expect(outcome.left.message).toContain('User[1].email must be an email address')
    expect(sent).toEqual([])
  })

  test('checks the rules of a whole row', async () => {
    const error = await on.failure(
      Db.insertMany(Span, [
        { low: 1, high: 2 },
        { low: 3, high: 2 },
      ]),
    )
    expect(error.issues).toEqual([{ path: [1, 'high'], message: 'must not be below low' }])
    expect(await on.run(Db.count(Span))).toBe(0)
  })

  test.runIf(on.name === 'postgres')('a value that only this database refuses has its path too', async () => {
    const error = await on.failure(Db.insertMany(Log, [{ line: 'a' }, { line: 'a\0' }]))
    expect(error.issues).toMatchObject([{ path: [1, 'line'] }])
  })

  test.each([
    [() => Db.insert(Q.from(User), { email: 'a@x' }), 'Expected a model'],
    [() => Db.insert(User, null), 'User must be an object (got null)'],
    [() => Db.insert(User, JSON.parse('{"email":"a@x","__proto__":{"visits":1}}')), 'User.__proto__ is not a field'],
    [() => Db.insert(User, { email: { _tag: 'Raw', text: ['1'], args: [] } }), 'User.email must be'],
    [() => Db.insertMany(User, { email: 'a@x' }), 'must be an array'],
    [() => Db.insertMany(User, [], { returnin: false }), 'has no option "returnin"'],
    [() => Db.insertOrIgnore(User, { email: 'a@x' }, { key: ['visits'] }), 'User has no unique key (visits)'],
  ])('refuses bad input %#', async (write, message) => {
    expect((await on.failure(write())).message).toContain(message)
    expect(await on.run(Db.count(User))).toBe(0)
  })

  test('ignoring a repeat leaves the stored row alone', async () => {
    const first = await on.run(Db.insertOrIgnore(User, { email: 'a@x', visits: 1 }))
    expect(await on.run(Db.insertOrIgnore(User, { email: 'a@x', visits: 2 }))).toEqual(O.none)
    expect((await all(on, User)).map(O.some)).toEqual([first])
    expect(await on.run(Db.insertOrIgnore(Tag, { name: 't' }))).toEqual(O.some({ name: 't' }))
    expect(await on.run(Db.insertOrIgnore(Tag, { name: 't' }))).toEqual(O.none)
  })

  test('ignoring in bulk answers for each row, on whichever key it repeats', async () => {
    await on.run(Db.insert(User, { email: 'old@x', handle: 'old' }))
    const rows = [
      { email: 'a@x', handle: 'old' },
      { email: 'a@x', handle: 'a' },
      { email: 'old@x' },
      { email: 'b@x', visits: 1 },
      { email: 'b@x', visits: 2 },
      { email: 'c@x' },
      { email: 'c@x' },
    ]
    const answers = await on.run(Db.insertOrIgnoreMany(User, rows))
    expect(answers.map(O.isSome)).toEqual([false, true, false, true, false, true, false])
    expect(answers.filter(O.isSome).map(({ value }) => value)).toEqual((await all(on, User, 'id')).slice(1))
  })

  test('rows that differ only in what cannot be compared are still told apart', async () => {
    await on.run(Db.insert(Item, { id: 1 }))
    const rows = [
      { id: 1, data: [0] },
      { id: 2, data: [1] },
      { id: 2, data: [2] },
    ]
    const answers = await on.run(Db.insertOrIgnoreMany(Item, rows))
    expect(answers.map((answer) => O.toNullable(answer)?.data)).toEqual([undefined, [1], undefined])
  })

  test('with a key, a repeat of another key is still an error', async () => {
    await on.run(Db.insert(User, { email: 'old@x', handle: 'old' }))
    const clash = { email: 'new@x', handle: 'old' }
    expect((await on.failure(Db.insertOrIgnore(User, clash, { key: ['email'] })))._tag).toBe('UniqueViolation')
    const bulk = Db.insertOrIgnoreMany(User, [{ email: 'b@x' }, clash], { key: ['email'] })
    expect((await on.failure(bulk))._tag).toBe('UniqueViolation')
    expect(await column(on, User, 'email')).toEqual(['old@x'])
  })

  test('ignoring repeats hides no other error', async () => {
    expect((await on.failure(Db.insertOrIgnore(Note, { body: 'a', userId: 404_404 })))._tag).toBe('ForeignKeyViolation')
  })
})
