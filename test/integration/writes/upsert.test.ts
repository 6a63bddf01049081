import { pipe } from 'fp-ts/lib/function.js'
import { expect, test } from 'vitest'
import { Column as C, Db, Expr as X, Model as M, Query as Q } from 'sequent-orm'
import { sessionOf } from '../../../src/effects/session.js'
import { upsertRow } from '../../../src/effects/write/store/index.js'
import { serverError } from '../../../src/model/errors.js'
import { Failure } from '../../../src/model/failure.js'
import { modelOf } from '../../../src/model/model.js'
import { all, column, eachWriter, Item, Note, NoteTag, reconnect, Span, Tag, User } from './shop.js'

const byEmail = { key: ['email'] } as const

eachWriter('upsert', (on) => {
  test('inserts, then overwrites only the fields that are given', async () => {
    const first = await on.run(Db.upsert(User, { email: 'a@x', visits: 5 }, byEmail))
    const second = await on.run(Db.upsert(User, { email: 'a@x', handle: 'a' }, byEmail))
    expect(second).toEqual({ id: first.id, email: 'a@x', handle: 'a', visits: 5 })
    expect(await on.run(Db.upsert(User, { email: 'a@x' }, byEmail))).toEqual(second)
    expect(await all(on, User)).toEqual([second])
  })

  test('uses the primary key unless told, and inserts a row that has none yet', async () => {
    const item = await on.run(Db.upsert(Item, { a: 1 }))
    expect(await on.run(Db.upsert(Item, { id: item.id, b: 2 }))).toEqual({ ...item, b: 2 })
    expect(await on.run(Db.upsert(Item, { id: item.id }))).toEqual({ ...item, b: 2 })
    expect(await on.run(Db.upsertMany(Tag, [{ name: 't' }, { name: 't' }]))).toEqual([{ name: 't' }, { name: 't' }])
  })

  test('keeps createdAt, moves updatedAt and the version, and undoes a soft delete', async () => {
    const past = new Date(1000)
    const old = await on.run(
      Db.insert(Note, { slug: 's', body: 'a', createdAt: past, updatedAt: past, deletedAt: past }),
    )
    const note = await on.run(Db.upsert(Note, { slug: 's', body: 'b' }, { key: ['slug'] }))
    expect(note).toMatchObject({ id: old.id, body: 'b', createdAt: past, deletedAt: null, version: 1 })
    expect(note.updatedAt > past).toBe(true)
  })

  test('in bulk it acts as one row after another, and gives each its row', async () => {
    const [b] = await on.run(Db.insertMany(User, [{ email: 'b@x', visits: 10 }, { email: 'z@x' }]))
    const update = (stored, incoming) => ({ visits: X.add(stored.visits, incoming.visits) })
    const rows = ['a', 'b', 'z', 'c', 'a', 'b'].map((name, index) => ({ email: `${name}@x`, visits: index + 1 }))
    const stored = await on.run(Db.upsertMany(User, rows, { ...byEmail, update }))
    expect(stored.map(({ email, visits }) => `${email} ${visits}`)).toEqual([
      'a@x 1',
      'b@x 12',
      'z@x 3',
      'c@x 4',
      'a@x 6',
      'b@x 18',
    ])
    expect([stored[1].id, stored[4].id]).toEqual([b.id, stored[0].id])
    expect(await all(on, User, 'email')).toEqual([stored[4], stored[5], stored[3], stored[2]])
  })

  test('handles thousands of rows by a composite key', async () => {
    const note = await on.run(Db.insert(Note, { body: 'a' }))
    const tags = await on.run(
      Db.insertMany(
        Tag,
        Array.from({ length: 2500 }, (_, index) => ({ name: `t${index}` })),
      ),
    )
    const rows = tags.map(({ name }, weight) => ({ noteId: note.id, tagName: name, weight }))
    await on.run(
      Db.insertMany(
        NoteTag,
        rows.filter(({ weight }) => weight % 2 === 0).map((row) => ({ ...row, weight: -1 })),
      ),
    )
    expect(await on.run(Db.upsertMany(NoteTag, rows))).toMatchObject(rows)
    expect(await all(on, NoteTag, 'weight')).toMatchObject(rows)
  }, 120_000)

  test('a unique index is a key too', async () => {
    const columns = { id: C.id(), row: C.integer(), seat: C.integer(), price: C.integer() }
    const schema = M.schema({
      Seat: M.table('seats', columns, { indexes: [{ fields: ['row', 'seat'], unique: true }] }),
    })
    await on.run(Db.sync(schema))
    const { row } = await on.run(Db.findOrInsert(schema.Seat, { row: 1, seat: 2 }, { price: 5 }))
    const again = Db.upsert(schema.Seat, { row: 1, seat: 2, price: 6 }, { key: ['seat', 'row'] })
    expect(await on.run(again)).toEqual({ ...row, price: 6 })
  })

  test('overwrites just the listed fields', async () => {
    await on.run(Db.insert(User, { email: 'a@x', handle: 'a' }))
    const user = await on.run(
      Db.upsert(User, { email: 'a@x', handle: 'b', visits: 3 }, { ...byEmail, update: ['visits'] }),
    )
    expect(user).toMatchObject({ handle: 'a', visits: 3 })
  })

  test("a listed field that the row leaves out takes the database's default", async () => {
    await on.run(
      Db.insertMany(
        Item,
        [1, 2].map((id) => ({ id, rank: 0 })),
      ),
    )
    expect(await on.run(Db.upsert(Item, { id: 1 }, { update: ['rank'] }))).toMatchObject({ rank: 7 })
    const update = (_, incoming) => ({ a: X.add(incoming.rank, 1) })
    expect(await on.run(Db.upsertMany(Item, [{ id: 1 }, { id: 2 }], { update }))).toMatchObject([{ a: 8 }, { a: 8 }])
  })

  test('finds the row by its key when the incoming row also repeats another', async () => {
    const [a, b] = await on.run(Db.insertMany(User, [{ email: 'a@x' }, { email: 'b@x' }]))
    const both = { id: a.id, email: 'b@x', visits: 4 }
    expect(await on.run(Db.upsert(User, both, byEmail))).toEqual({ ...b, visits: 4 })
    expect(await column(on, User, 'visits', 'id')).toEqual([0, 4])
  })

  test('never changes a row that it meets through another key', async () => {
    const before = await on.run(Db.insertMany(User, [{ email: 'a@x', handle: 'a' }, { email: 'b@x' }]))
    const clash = { email: 'new@x', handle: 'a', visits: 9 }
    expect((await on.failure(Db.upsert(User, clash, byEmail)))._tag).toBe('UniqueViolation')
    const bulk = Db.upsertMany(User, [{ email: 'b@x', handle: 'b', visits: 1 }, clash], byEmail)
    expect((await on.failure(bulk))._tag).toBe('UniqueViolation')
    expect(await all(on, User, 'id')).toEqual(before)
  })

  test('a row that would break a rule is not kept', async () => {
    const span = await on.run(Db.insert(Span, { low: 1, high: 2 }))
    const error = await on.failure(Db.upsert(Span, { id: span.id, low: 5, high: 9 }, { update: ['low'] }))
    expect(error.message).toBe('Span.high must not be below low')
    expect(await all(on, Span)).toEqual([span])
  })

  test('refuses a key that is not unique, and a change to the key', async () => {
    expect((await on.failure(Db.upsert(User, { email: 'a@x' }, { key: ['visits'] }))).message).toContain(
      'no unique key (visits)',
    )
    expect((await on.failure(Db.upsert(User, { email: 'a@x' }, { ...byEmail, update: ['email'] }))).message).toContain(
      'cannot change "email"',
    )
  })

  test("the victim of a deadlock goes again, unless the transaction is the caller's", async () => {
    let victims = 0
    const db = await reconnect(on, (connection) => {
      const run = connection.run.bind(connection)
      connection.run = (statement, prepare) =>
        /^(INSERT|DECLARE)/.test(statement.sql) && victims-- > 0
          ? Promise.reject(new Failure(serverError('Deadlock', 'chosen as the victim')))
          : run(statement, prepare)
    })
    const upsert = Db.upsert(User, { email: 'a@x' }, byEmail)
    victims = 2
    const alone = await upsert({ db })()
    victims = 1
    const inside = await Db.transaction(upsert)({ db })()
    await Db.close(db)()
    expect([alone.right?.email, inside.left?._tag]).toEqual(['a@x', 'Deadlock'])
  })

  test('concurrent upserts lose no increment', async () => {
    const visit = Db.upsert(
      User,
      { email: 'a@x', visits: 1 },
      { ...byEmail, update: (stored) => ({ visits: X.add(stored.visits, 1) }) },
    )
    const users = await Promise.all(Array.from({ length: 20 }, () => on.run(visit)))
    expect(new Set(users.map(({ visits }) => visits)).size).toBe(20)
    expect(await column(on, User, 'visits')).toEqual([20])
  })

  test.each([[['email']], [[]]])('says whether it created, even when nothing changed, by the key %j', async (key) => {
    const conflict = { _tag: 'Conflict', key, keyWhere: undefined, overwrite: ['visits'], set: [] } as const
    const upsert = (visits) =>
      upsertRow(sessionOf({ db: on.db }), modelOf(User), { email: 'a@x', visits, secret: '' }, conflict, ['visits'])
    expect([await upsert(1), await upsert(1), await upsert(2)]).toEqual([
      { created: true, row: { visits: 1 } },
      { created: false, row: { visits: 1 } },
      { created: false, row: { visits: 2 } },
    ])
  })

  test.runIf(on.name === 'mysql')('a key that is equal only by its collation finds its row', async () => {
    await on.raw('ALTER TABLE users MODIFY handle VARCHAR(20) COLLATE utf8mb4_general_ci')
    const old = await on.run(Db.insert(User, { email: 'a@x', handle: 'Ada' }))
    const rows = [
      { email: 'b@x', handle: 'bob' },
      { email: 'c@x', handle: 'ADA' },
    ]
    const [, ada] = await on.run(Db.upsertMany(User, rows, { key: ['handle'] }))
    expect(ada).toEqual({ ...old, email: 'c@x' })
  })
})

eachWriter('findOrInsert', (on) => {
  test.each([
    ['alone', (effect) => effect],
    ['in transactions', (effect) => Db.transaction(effect, { retry: true })],
  ])('of many racers %s, one creates the row and all get it', async (_, wrap) => {
    const racers = Array.from({ length: 12 }, (_, visits) => wrap(Db.findOrInsert(User, { email: 'a@x' }, { visits })))
    const results = await Promise.all(racers.map(on.run))
    expect(results.filter(({ inserted }) => inserted)).toHaveLength(1)
    const [stored] = await all(on, User)
    expect(results.map(({ row }) => row)).toEqual(racers.map(() => stored))
  })

  test('needs a unique key', async () => {
    expect((await on.failure(Db.findOrInsert(User, { visits: 1 }, { email: 'a@x' }))).message).toContain('unique key')
    expect((await on.failure(Db.findOrInsert(User, { email: 'a@x', handle: undefined }))).message).toContain(
      'undefined',
    )
  })

  test('says so when a deleted row holds the key', async () => {
    await on.run(Db.insert(Note, { slug: 's', body: 'a' }))
    await on.run(Db.delete(pipe(Q.from(Note), Q.allRows)))
    const error = await on.failure(Db.findOrInsert(Note, { slug: 's' }, { body: 'b' }))
    expect(error).toMatchObject({ _tag: 'UniqueViolation', message: expect.stringContaining('deleted') })
  })
})
