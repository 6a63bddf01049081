import { pipe } from 'fp-ts/lib/function.js'
import { expect, test } from 'vitest'
import { Column as C, Db, Expr as X, Query as Q, Where as W } from 'sequent-orm'
import { all, column, eachWriter, Item, Note, Span, User } from './shop.js'

const where = (model, filter) => pipe(Q.from(model), Q.where(filter))
const everyItem = pipe(Q.from(Item), Q.allRows)
const byId = (rows) => rows.toSorted((a, b) => a.id - b.id)

eachWriter('update', (on) => {
  const items = (...as: Array<number>) =>
    on.run(
      Db.insertMany(
        Item,
        as.map((a) => ({ a, b: a * 10 })),
      ),
    )

  test('counts the rows that match, changed or not', async () => {
    await items(1, 2, 3)
    expect(await on.run(Db.update(where(Item, { a: W.gte(2) }), { b: 30, price: undefined }))).toBe(2)
    expect(await column(on, Item, 'b', 'a')).toEqual([10, 30, 30])
  })

  test('gives back the selected fields of rows that no longer match', async () => {
    await items(1, 2, 3)
    const query = pipe(where(Item, { a: W.gte(2) }), Q.select('a', 'b'))
    const rows = await on.run(Db.update(query, (item) => ({ a: 0, b: X.add(item.a, item.b) }), { returning: true }))
    expect(rows.toSorted((x, y) => x.b - y.b)).toStrictEqual([
      { a: 0, b: 22 },
      { a: 0, b: 33 },
    ])
  })

  test('gives back rows whose key it changes', async () => {
    const [first, second] = await items(1, 2)
    const moved = await on.run(Db.update(everyItem, (item) => ({ id: X.add(item.id, 100_000) }), { returning: true }))
    expect(byId(moved)).toEqual([first, second].map((item) => ({ ...item, id: item.id + 100_000 })))
    expect(await on.run(Db.update(where(Item, { a: 1 }), { id: 5 }, { returning: true }))).toEqual([
      { ...first, id: 5 },
    ])
  })

  test('every expression sees the row as it was', async () => {
    await items(1, 2)
    await on.run(Db.update(everyItem, (item) => ({ a: item.b, b: item.a })))
    expect(await all(on, Item, 'id')).toMatchObject([
      { a: 10, b: 1 },
      { a: 20, b: 2 },
    ])
    await on.run(Db.update(everyItem, (item) => ({ a: X.add(item.a, 1), b: item.a, rank: item.b })))
    expect(await all(on, Item, 'id')).toMatchObject([
      { a: 11, b: 10, rank: 1 },
      { a: 21, b: 20, rank: 2 },
    ])
  })

  test('decimals stay exact, and rounding has to be asked for', async () => {
    await on.run(Db.insert(Item, { a: 3, price: '0.10' }))
    await on.run(Db.update(everyItem, (item) => ({ price: X.add(item.price, item.price) })))
    expect(await on.run(Db.count(where(Item, { price: '0.2' })))).toBe(1)
    const error = await on.failure(Db.update(everyItem, (item) => ({ a: X.divide(item.a, 2) })))
    expect(error.message).toContain('Item.a (integer) would have to round')
    await on.run(
      Db.update(everyItem, (item) => ({ price: X.cast(X.multiply(item.price, item.price), C.decimal(10, 2)) })),
    )
    expect(await column(on, Item, 'price')).toEqual(['0.04'])
    await on.run(Db.update(everyItem, (item) => ({ price: item.a })))
    expect(await on.run(Db.count(where(Item, { price: '3' })))).toBe(1)
  })

  test('filters and computes through relations, its own table included', async () => {
    const [root] = await items(1, 2)
    await on.run(
      Db.insertMany(Item, [
        { a: 3, parentId: root.id },
        { a: 4, parentId: root.id },
      ]),
    )
    expect(await on.run(Db.update(where(Item, { children: W.some(Q.where({ a: 4 })) }), { b: 77 }))).toBe(1)
    await on.run(Db.update(where(Item, { parent: W.some(Q.where({ a: 1 })) }), (item) => ({ b: item.parent.b })))
    expect(await column(on, Item, 'b', 'a')).toEqual([77, 20, 77, 77])
  })

  test('honours order and limit', async () => {
    await items(1, 2, 3)
    const top = pipe(everyItem, Q.orderBy('a', 'desc'), Q.limit(2))
    expect(await on.run(Db.update(top, { b: 0 }))).toBe(2)
    expect(await column(on, Item, 'b', 'a')).toEqual([10, 0, 0])
    expect(byId(await on.run(Db.update(top, { b: 1 }, { returning: true }))).map(({ a }) => a)).toEqual([2, 3])
  })

  test('filters by a CTE', async () => {
    await items(1, 2, 3)
    const large = pipe(where(Item, { a: W.gte(2) }), Q.select('id'), Q.cte('large'))
    expect(await on.run(Db.update(where(Item, { id: W.in(large) }), { b: 0 }))).toBe(2)
    expect(await on.run(Db.delete(where(Item, { id: W.in(large) })))).toBe(2)
    expect(await column(on, Item, 'b')).toEqual([10])
  })

  test('takes a filter of 100,000 keys', async () => {
    await items(1, 2, 200_000)
    const keys = Array.from({ length: 100_000 }, (_, index) => index)
    expect(await on.run(Db.update(where(Item, { a: W.in(keys) }), { b: 0 }))).toBe(2)
    expect(await on.run(Db.delete(where(Item, { a: W.in(keys) })))).toBe(2)
  }, 120_000)

  test('leaves rows outside the default scope, and soft-deleted ones', async () => {
    await on.run(Db.insertMany(Item, [{ shown: true }, { shown: false }]))
    expect(await on.run(Db.update(everyItem, { a: 1 }))).toBe(1)
    expect(await on.run(Db.update(Q.unscoped(everyItem), { a: 1 }))).toBe(2)
    await on.run(Db.insert(Note, { body: 'a', deletedAt: new Date() }))
    expect(await on.run(Db.update(where(Note, { body: 'a' }), { body: 'b' }))).toBe(0)
  })

  test('moves updatedAt and the version', async () => {
    const past = new Date(1000)
    await on.run(Db.insert(Note, { body: 'a', createdAt: past, updatedAt: past }))
    const [note] = await on.run(Db.update(where(Note, { body: 'a' }), { body: 'b' }, { returning: true }))
    expect([note.createdAt, note.updatedAt > past, note.version]).toEqual([past, true, 1])
  })

  test('a change that breaks a rule of the whole row is undone', async () => {
    const spans = await on.run(
      Db.insertMany(Span, [
        { low: 1, high: 9 },
        { low: 1, high: 2 },
      ]),
    )
    expect((await on.failure(Db.update(where(Span, { low: 1 }), { low: 5 }))).message).toBe(
      'Span.high must not be below low',
    )
    expect(
      (
        await on.failure(
          Db.updateMany(
            Span,
            spans.map(({ id }) => ({ id, low: 5 })),
          ),
        )
      )._tag,
    ).toBe('ValidationError')
    expect(await all(on, Span, 'id')).toEqual(spans)
  })

  test.each([
    [() => Db.update(User, { visits: 1 }), 'no filter'],
    [() => Db.update(where(User, {}), { visits: 1 }, { returning: true }), 'no filter'],
    [() => Db.update(where(User, { id: undefined }), { visits: 1 }), 'User.id cannot be undefined'],
    [() => Db.update(Q.allRows(User), {}), 'needs a field to change'],
    [() => Db.update(Q.allRows(User), { visit: 1 }), 'User.visit is not a field'],
    [() => Db.update(Q.allRows(User), { visits: '1', email: null }), 'User.email cannot be null; User.visits must be'],
    [() => Db.update(Q.allRows(User), (user) => ({ visits: user.email })), 'User.visits (integer)'],
    [() => Db.update(Q.allRows(User), () => 1), 'must be an object'],
    [() => Db.update(null, { visits: 1 }), 'Not a query'],
    [() => Db.updateRow(User, {}, { visits: 1 }), "needs the row's id"],
    [
      () => Db.updateMany(User, [{ visits: 1 }, { id: 1, visits: 'x' }]),
      'User[0].id is required; User[1].visits must be',
    ],
    [
      () =>
        Db.updateMany(User, [
          { id: 1, visits: 1 },
          { id: 1, visits: 2 },
        ]),
      'User[1] repeats an earlier key',
    ],
  ])('refuses bad input %#', async (write, message) => {
    const user = await on.run(Db.insert(User, { email: 'a@x' }))
    expect((await on.failure(write())).message).toContain(message)
    expect(await all(on, User)).toEqual([user])
  })

  test('gives each row its own values', async () => {
    const stored = await items(...Array.from({ length: 450 }, (_, index) => index))
    const changes = stored
      .slice(1)
      .map(({ id, a }) => (a % 3 === 0 ? { id, data: { a }, price: `${a}.25` } : { id, b: -a, data: null }))
    expect(await on.run(Db.updateMany(Item, [...changes, { id: 2_000_000_000, a: 1 }]))).toBe(449)
    expect(await all(on, Item, 'id')).toEqual(stored.map((item, index) => ({ ...item, ...changes[index - 1] })))
  })

  test('a bulk update is all or none', async () => {
    const users = await on.run(
      Db.insertMany(
        User,
        Array.from({ length: 150 }, (_, index) => ({ email: `${index}@x` })),
      ),
    )
    const error = await on.failure(
      Db.updateMany(
        User,
        users.map(({ id }, index) => ({ id, handle: `h${index % 149}` })),
      ),
    )
    expect(error._tag).toBe('UniqueViolation')
    expect(await all(on, User, 'id')).toEqual(users)
  })

  test('of writers that hold one version, only one wins', async () => {
    const note = await on.run(Db.insert(Note, { body: 'a' }))
    const outcomes = await Promise.all(
      ['b', 'c', 'd'].map((body) => Db.updateRow(Note, note, { ...note, body })({ db: on.db })()),
    )
    expect(outcomes.map((outcome) => outcome.left?._tag ?? 'won').toSorted()).toEqual(['StaleRow', 'StaleRow', 'won'])
    const fresh = outcomes.find((outcome) => outcome.right).right
    expect([fresh.version, await all(on, Note)]).toEqual([1, [fresh]])
    expect((await on.failure(Db.deleteRow(Note, note)))._tag).toBe('StaleRow')
    await on.run(Db.deleteRow(Note, fresh))
    expect(await on.run(Db.count(Note))).toBe(0)
  })

  test('one stale row undoes a bulk update', async () => {
    const notes = await on.run(Db.insertMany(Note, [{ body: 'a' }, { body: 'b' }]))
    const second = await on.run(Db.updateRow(Note, notes[1], { body: 'c' }))
    expect(
      (
        await on.failure(
          Db.updateMany(
            Note,
            notes.map((note) => ({ ...note, body: 'x' })),
          ),
        )
      )._tag,
    ).toBe('StaleRow')
    expect(
      await on.run(
        Db.updateMany(
          Note,
          [notes[0], second].map((note) => ({ ...note, body: `${note.body}!` })),
        ),
      ),
    ).toBe(2)
    expect(await all(on, Note, 'id')).toMatchObject([
      { body: 'a!', version: 1 },
      { body: 'c!', version: 2 },
    ])
  })
})
