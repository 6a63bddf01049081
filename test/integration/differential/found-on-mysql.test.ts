/** Each way in which MySQL once disagreed with the interpreter in a deep run, with its right answer. */
import { flow, pipe } from 'fp-ts/lib/function.js'
import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
import { beforeAll, expect, test } from 'vitest'
import { Db, Expr as X, Query as Q, Where as W } from 'sequent-orm'
import { insertDataSet, rolledBack } from 'sequent-orm/testing'
import { eachDatabase } from '../../support/databases.js'
import { Card, Customer, Order, shop } from '../../support/shop.js'

const data = {
  Customer: [{ id: 1, name: '', active: false }],
  Card: [{ token: '00000000-0000-0000-0000-000000000000', settings: {} }],
  Order: [
    { id: 1, customerId: 1, total: '0.00' },
    { id: 2, customerId: 1, total: '0.00', weight: 0 },
  ],
}

eachDatabase('what MySQL got wrong', (on) => {
  beforeAll(() => on.run(Db.sync(shop)))
  const read = (rows, query) => on.run(rolledBack(RTE.flatMap(insertDataSet(shop, rows), () => Db.findAll(query))))
  const rowsOf = (...steps) => read(data, pipe(...steps))

  test('an empty subquery in an include keeps the parent', async () => {
    const ages = pipe(Customer, Q.where({ referrerId: 0 }), Q.select('age'))
    const query = pipe(Customer, Q.orderBy('name'), Q.include('card', Q.where({ customerId: W.in(ages) })))
    expect(await read({ Customer: data.Customer }, query)).toMatchObject([{ id: 1, card: null }])
  })

  test.each([
    ['min', 'asc', 'nulls first'],
    ['max', 'desc', 'nulls first'],
  ])('a running %s of its own order skips NULL', async (name, direction, nulls) => {
    const running = (order) =>
      X.over(X[name](order.weight), { orderBy: [[order.weight, direction, nulls]], rows: [-Infinity, 0] })
    const rows = await rowsOf(Order, Q.compute('x', running), Q.orderBy('id'))
    expect(rows.map(({ x }) => x)).toEqual([null, 0])
  })

  test('a subquery that is NULL is not a distinct value', async () => {
    const paid = X.scalar(pipe(Order, Q.orderBy('id', 'desc'), Q.select('paid')))
    const none = X.scalar(pipe(Order, Q.where({ paid: true }), Q.orderBy('id'), Q.select('paid')))
    const counts = flow(
      Q.compute('x', X.countOf(paid, { distinct: true })),
      Q.compute('y', X.countOf(none, { distinct: true })),
    )
    expect(await read({ Customer: data.Customer }, pipe(Customer, Q.groupBy(), counts))).toEqual([{ x: 0, y: 0 }])
  })

  test('containment in a part of a document holds inside other queries', async () => {
    const objects = pipe(
      Card,
      Q.where((card) => W.is(X.at(card.settings, []), W.includes({}))),
    )
    const others = pipe(
      Card,
      Q.where((card) => W.not(W.is(X.at(card.settings, []), W.includes({})))),
    )
    expect(await rowsOf(Card, Q.where(W.exists(objects)))).toHaveLength(1)
    expect(await rowsOf(others, Q.subquery)).toEqual([])
  })
})
