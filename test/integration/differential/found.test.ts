/** Each known way in which a database once disagreed with the interpreter, with its right answer. */
import { flow, pipe } from 'fp-ts/lib/function.js'
import { beforeAll, expect, test } from 'vitest'
import { Column as C, Db, Expr as X, Query as Q, Where as W } from 'sequent-orm'
import { evaluate, insertDataSet } from 'sequent-orm/testing'
import { campus } from '../../support/campus.js'
import { eachDatabase } from '../../support/databases.js'
import { Card, Customer, Order, Product, shop } from '../../support/shop.js'
import { span } from '../types/samples.js'

const FIRST_DAY = new Date('0001-01-01T00:00:00Z')

const data = {
  Customer: [1, 2].map((id) => ({ id, name: 'a', active: true })),
  Card: [[0x10], [0xff], [0x02, 0x00]].map((bytes, index) => ({
    token: `00000000-0000-0000-0000-00000000000${index}`,
    pin: Buffer.from(bytes),
  })),
  Order: [
    { id: 1, customerId: 1, total: '2.50', serial: 2n ** 40n, placedAt: FIRST_DAY },
    { id: 2, customerId: 1, total: '1.00', serial: 0n },
    { id: 3, customerId: 1, total: '7.00' },
  ],
  Product: [
    { code: 'a', stock: 0, cost: '2.500' },
    { code: 'b', stock: 2, cost: '2.501' },
  ],
}

eachDatabase('past disagreements', (on) => {
  beforeAll(async () => {
    await on.run(Db.sync(shop))
    await on.run(insertDataSet(shop, data))
  })
  const all = (query) => on.run(Db.findAll(query))
  const valuesOf = async (query, expression) => (await all(pipe(query, Q.compute('x', expression)))).map(({ x }) => x)
  const [customers, orders] = [Customer, Order].map((model) => pipe(model, Q.orderBy('id'), Q.select('id')))

  test('an offset counts parents, not the related rows that a filter finds', async () => {
    const withOrders = pipe(customers, Q.where({ orders: W.some() }))
    expect(await all(pipe(withOrders, Q.offset(1)))).toEqual([])
    expect(await all(pipe(withOrders, Q.subquery, Q.offset(1)))).toEqual([])
  })

  test('a paged include can be ordered by a window', async () => {
    const running = Q.compute('x', (order) => X.over(X.sum(order.total), { orderBy: [order.id] }))
    const largest = flow(running, Q.orderBy('x', 'desc'), Q.limit(2), Q.select('id'))
    expect(await all(pipe(customers, Q.include('orders', largest)))).toEqual([
      {
        id: 1,
        orders: [
          { id: 3, x: '10.50' },
          { id: 2, x: '3.50' },
        ],
      },
      { id: 2, orders: [] },
    ])
  })

  test('an include of one group is refused, as a parent with no rows would lose its count of 0', async () => {
    const counted = Q.include('orders', flow(Q.groupBy(), Q.compute('n', X.count())))
    expect((await on.failure(Db.findAll(pipe(customers, counted)))).message).toMatch(/^orders: .*Expr\.across/)
  })

  test('in compares decimals of different scales by value', async () => {
    const isTotal = Q.where({ cost: W.in(pipe(Order, Q.select('total'))) })
    expect(await all(pipe(Product, isTotal, Q.select('code')))).toEqual([{ code: 'a' }])
  })

  test('a set operation over different types of number is refused', async () => {
    const amounts = (field) =>
      pipe(
        Order,
        Q.compute('x', (order) => order[field]),
        Q.select('x'),
      )
    const finer = pipe(
      Product,
      Q.compute('x', (product) => product.cost),
      Q.select('x'),
    )
    for (const [left, right] of [
      [amounts('total'), finer],
      [amounts('id'), amounts('serial')],
    ]) {
      expect((await on.failure(Db.findAll(pipe(left, Q.union(right))))).message).toContain('types of number in "x"')
    }
  })

  test('a computed field of a left join is null where there is no partner', async () => {
    const partners = pipe(
      Order,
      Q.where({ id: 2 }),
      Q.compute('y', (order) => X.coalesce(order.serial, 5n)),
    )
    const joined = pipe(
      customers,
      Q.leftJoin('other', partners, (customer) => ({ customerId: customer.id })),
    )
    expect(await valuesOf(joined, (customer) => customer.other.y)).toEqual([0n, null])
  })

  test('a limit of 0 leaves no row to exist, even of one group', async () => {
    const nothing = flow(Q.groupBy(), Q.limit(0))
    expect(await all(pipe(customers, Q.where({ orders: W.some(nothing) })))).toEqual([])
    expect(await all(pipe(customers, Q.where({ orders: W.none(nothing) })))).toHaveLength(2)
  })

  test('a whole number of any width casts to a boolean', async () => {
    expect(await valuesOf(orders, (order) => X.cast(order.serial, C.boolean()))).toEqual([true, false, null])
    expect(await valuesOf(Product, (product) => X.cast(product.stock, C.boolean()))).toEqual([true, false])
  })

  test('a decimal cast to text has the places of its type, also where it was a plain value', async () => {
    const total = (order) => X.caseOf([[W.is(order.id, 2), '3']], order.total)
    expect(await valuesOf(orders, (order) => X.cast(total(order), C.text()))).toEqual(['2.50', '3.00', '7.00'])
  })

  test('bytes with a plain value as their fallback make groups of their own', async () => {
    const grouped = pipe(
      Q.from(Card),
      Q.compute('key', (card) => X.coalesce(card.pin, Buffer.alloc(0))),
      Q.groupBy('key'),
      Q.compute('first', (card) => X.min(card.token)),
    )
    expect(await on.run(Db.findAll(grouped))).toHaveLength(3)
  })

  test('bytes have a least and a greatest', async () => {
    expect([await on.run(Db.min(Card, 'pin')), await on.run(Db.max(Card, 'pin'))]).toEqual([
      Buffer.from([2, 0]),
      Buffer.from([0xff]),
    ])
  })

  test('with no order, every row ranks first', async () => {
    expect(await valuesOf(orders, X.over(X.rank()))).toEqual([1, 1, 1])
  })

  test('two bound texts compare as two columns would', async () => {
    expect(await valuesOf(customers, W.is(X.value('a'), W.or('A', 'a ')))).toEqual([false, false])
  })

  test('an instant stays one when a plain value is its fallback', async () => {
    const placed = Q.where((order) => W.is(X.coalesce(order.placedAt, new Date(0)), W.in([FIRST_DAY])))
    expect(await all(pipe(orders, placed))).toEqual([{ id: 1 }])
  })
})

const { Room, Booking, Device, Log } = campus

const campusData = {
  Room: [{ id: 1, tags: ['a', 'longer'], aliases: ['a'], counts: [1, 2], sizes: [1, 2], facts: {} }],
  Booking: [
    { id: 1, roomId: 1, price: '0.60', seats: span(1, 5), spare: span(2, 3) },
    { id: 2, roomId: 1, price: '4.00', seats: span(1, 5), spare: span(1, 9) },
    { id: 3, roomId: 1, price: '4.00', seats: 'empty', offsets: span(0n, 1n, '()') },
    { id: 4, roomId: 1, serial: 2n ** 40n, seats: span(1, null) },
    { id: 5, roomId: 1, serial: 2n ** 40n, seats: span(1, 2 ** 31 - 1) },
    { id: 6, roomId: 1, serial: -(2n ** 40n), seats: span(-(2 ** 31), 0) },
  ],
  Device: [
    { id: 1, address: '192.0.2.1', site: '192.0.2.1/32', mac: '00:00:5e:00:53:0a' },
    { id: 2, address: '192.0.2.2', site: '192.0.2.0/24' },
  ],
  Log: [{ id: 1, deviceId: 1, event: { a: 1 }, notes: [{ a: 1 }, 2] }],
}

eachDatabase(
  'past disagreements over structured types',
  (on) => {
    beforeAll(async () => {
      await on.run(Db.sync(campus))
      await on.run(insertDataSet(campus, campusData))
    })
    const idsWhere = async (model, filter) =>
      (await on.run(Db.findAll(pipe(model, Q.where(filter), Q.orderBy('id'))))).map(({ id }) => id)

    test('a fraction is not rounded into a range of integers', async () => {
      expect(await idsWhere(Booking, (booking) => ({ seats: W.has(booking.price) }))).toEqual([2])
    })

    test('a number can be looked for in a range whose bounds are too narrow to hold it', async () => {
      expect(await idsWhere(Booking, (booking) => ({ seats: W.has(booking.serial) }))).toEqual([4])
      expect(await idsWhere(Booking, (booking) => ({ seats: W.not(W.has(booking.serial)) }))).toEqual([1, 2, 3, 5, 6])
    })

    test('a range of unsigned bigints is one of decimals, so it keeps the bounds that it was given', async () => {
      const query = pipe(Booking, Q.where({ id: 3 }), Q.select('offsets'))
      const rows = [{ offsets: span(0n, 1n, '()') }]
      expect(await on.run(Db.findAll(query))).toEqual(rows)
      expect(evaluate(query, campusData)).toEqual({ _tag: 'Right', right: rows })
    })

    test('ranges and MAC addresses have a least and a greatest, which skip NULL', async () => {
      expect(await on.run(Db.min(Booking, 'spare'))).toEqual(span(1, 9))
      expect(await on.run(Db.max(Booking, 'spare'))).toEqual(span(2, 3))
      expect(await on.run(Db.max(Booking, 'days'))).toBeNull()
      expect(await on.run(Db.max(Device, 'mac'))).toBe('00:00:5e:00:53:0a')
    })

    test('the greatest cidr keeps its prefix', async () => {
      expect(await on.run(Db.max(Device, 'site'))).toBe('192.0.2.1/32')
    })

    test('an array of textual JSON can be searched', async () => {
      expect(await idsWhere(Log, { notes: W.includes([2]) })).toEqual([1])
      expect(await idsWhere(Log, (log) => ({ notes: W.has(log.event) }))).toEqual([1])
    })

    test('arrays compare whatever the widths of their members', async () => {
      expect(await idsWhere(Room, (room) => ({ tags: W.includes(room.aliases) }))).toEqual([1])
      expect(await idsWhere(Room, (room) => ({ counts: room.sizes }))).toEqual([1])
      expect(await idsWhere(Room, { counts: W.in(pipe(Room, Q.select('sizes'))) })).toEqual([1])
    })
  },
  ['postgres'],
)
