import { pipe } from 'fp-ts/lib/function.js'
import { beforeAll, expect, test } from 'vitest'
import { Column as C, Db, Expr as E, Model as M, Query as Q, Where as W } from 'sequent-orm'
import { eachDatabase } from '../support/databases.js'

const schema = M.schema({
  Item: M.table('items', {
    id: C.id(),
    rank: C.nullable(C.integer()),
    name: C.nullable(C.text(20)),
    price: C.decimal(6, 2),
    big: C.bigint(),
    at: C.timestamp({ precision: 6 }),
  }),
})
const items = Q.from(schema.Item)

eachDatabase('pages', (on) => {
  beforeAll(async () => {
    await on.run(Db.sync(schema))
    const rows = Array.from({ length: 23 }, (_, n) => ({
      rank: n % 4 === 0 ? null : n % 3,
      name: n % 5 === 0 ? null : `n${n % 2}`,
      price: `${(n * 7) % 12}.50`,
      big: 2n ** 60n + BigInt(n % 6),
      at: new Date(1e12 + (n % 5) * 250),
    }))
    await on.run(Db.insertMany(schema.Item, rows))
  })

  const walk = async (query, backwards) => {
    const pages = []
    for (let cursor = null, more = true; more && pages.length < 30;) {
      const page = await on.run(
        Db.findByCursor(query, backwards ? { last: 3, before: cursor } : { first: 3, after: cursor }),
      )
      pages.push(page.rows)
      cursor = backwards ? page.start : page.end
      more = page.hasMore
    }
    return (backwards ? pages.reverse() : pages).flat()
  }

  const expectWhole = async (query, tieBreak) => {
    const expected = await on.run(Db.findAll(pipe(query, Q.orderBy(tieBreak))))
    expect(expected.length).toBeGreaterThan(3)
    expect(await walk(query, false)).toEqual(expected)
    expect(await walk(query, true)).toEqual(expected)
  }

  test.each([
    ['no order', items],
    ['NULLs where the database puts them', pipe(items, Q.orderBy('rank'), Q.orderBy('name', 'desc'))],
    ['placed NULLs', pipe(items, Q.orderBy('rank', 'desc', 'nulls last'), Q.orderBy('name', 'asc', 'nulls first'))],
    [
      'NULLs the other way',
      pipe(items, Q.orderBy('rank', 'asc', 'nulls last'), Q.orderBy('name', 'desc', 'nulls first')),
    ],
    [
      'exact types that are not selected',
      pipe(items, Q.orderBy('at', 'desc'), Q.orderBy('big'), Q.orderBy('price'), Q.select('id')),
    ],
    [
      'an expression',
      pipe(
        items,
        Q.where({ id: W.gt(2) }),
        Q.orderBy((item) => E.multiply(item.price, item.rank)),
      ),
    ],
  ])('cursors visit every row once, both ways: %s', (_, query) => expectWhole(query, 'id'))

  test('cursors page groups', () =>
    expectWhole(pipe(items, Q.groupBy('price'), Q.compute('n', E.count()), Q.orderBy('n', 'desc')), 'price'))

  test.skipIf(on.name === 'sqlite')('cursors keep instants finer than a Date', async () => {
    await on.raw("UPDATE items SET at = '2001-09-09 01:46:40.000007' WHERE id < 9")
    await expectWhole(pipe(items, Q.orderBy('at'), Q.select('id')), 'id')
  })

  test('a cursor of format 1 still opens', async () => {
    const query = pipe(items, Q.orderBy('big', 'desc', 'nulls last'), Q.orderBy('id', 'asc', 'nulls last'))
    const page = await on.run(
      Db.findByCursor(query, { first: 2, after: '1.WyJpMTE1MjkyMTUwNDYwNjg0Njk4MSIsIm42Il0.CJBEpzfng_xC' }),
    )
    expect(page.rows.map((row) => row.id)).toEqual([12, 18])
  })

  test('a malformed or foreign cursor is refused', async () => {
    const { end } = await on.run(Db.findByCursor(pipe(items, Q.orderBy('rank')), { first: 1 }))
    const refusal = (after, query = pipe(items, Q.orderBy('rank'))) =>
      on.failure(Db.findByCursor(query, { first: 1, after }))
    for (const cursor of ['', 'x', '1.e30.a', `${end}.`, 7]) {
      expect(await refusal(cursor)).toMatchObject({ _tag: 'InvalidCursor', message: 'The cursor is malformed' })
    }
    expect((await refusal(end, pipe(items, Q.orderBy('rank', 'desc')))).message).toMatch(/another table or order/)
    expect((await refusal(end, pipe(items, Q.limit(1)))).message).toMatch(/cannot have a limit/)
    expect((await on.failure(Db.findByCursor(items, { first: 0 }))).message).toMatch(/1 or more/)
  })

  test('a page comes with its total', async () => {
    const page = async (offset, limit) => {
      const { rows, total } = await on.run(
        Db.findPage(pipe(items, Q.where({ id: W.gt(3) }), Q.orderBy('id'), Q.offset(offset), Q.limit(limit))),
      )
      return [rows.map((row) => row.id), total]
    }
    expect(await page(2, 2)).toEqual([[6, 7], 20])
    expect(await page(50, 2)).toEqual([[], 20])
    expect((await on.run(Db.findPage(items))).total).toBe(23)
  })
})
