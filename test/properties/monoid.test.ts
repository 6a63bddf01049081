import fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import { describe, expect, test } from 'vitest'
import { Expr as X, Query as Q, Where as W } from 'sequent-orm'
import { Arbitrary } from 'sequent-orm/testing'
import { Customer, Order } from '../support/shop.js'
import { check, queriesOnOneModel, sample } from './support.js'

/** `Show` is a second witness, so that an `Eq` which accepts too much cannot pass these. */
const expectSame = (a, b) => {
  expect(Q.Show.show(a)).toBe(Q.Show.show(b))
  expect(Q.Eq.equals(a, b)).toBe(true)
}

const merge = (a, b) => pipe(a, Q.merge(b))

const customers = fc.oneof(Arbitrary.query(Customer), Arbitrary.analysis(Customer))

describe('queries form a monoid', () => {
  test('from(model) is the identity, and so is over()', () =>
    check(
      fc.property(queriesOnOneModel(1), ([model, query]) => {
        for (const identity of [Q.from(model), Q.over(), Q.getMonoid(model).empty]) {
          expectSame(merge(identity, query), query)
          expectSame(merge(query, identity), query)
        }
      }),
    ))

  test('merge is associative, and is the concat of getMonoid', () =>
    check(
      fc.property(queriesOnOneModel(3), ([model, a, b, c]) => {
        expectSame(merge(merge(a, b), c), merge(a, merge(b, c)))
        expectSame(Q.getMonoid(model).concat(a, b), merge(a, b))
      }),
    ))

  test('merge is associative with groups, joins and computed fields too', () =>
    check(
      fc.property(customers, customers, customers, (a, b, c) =>
        expectSame(merge(merge(a, b), c), merge(a, merge(b, c))),
      ),
    ))
})

describe('each builder f obeys f(q) = merge(f(identity))(q)', () => {
  const queries = sample(customers, 100)
  test.each(
    Object.entries({
      where: Q.where({ age: W.gt(1) }),
      having: Q.having({ age: 1 }),
      orderBy: Q.orderBy('id', 'desc', 'nulls last'),
      limit: Q.limit(7),
      offset: Q.offset(0),
      select: Q.select('id', 'age', 'id'),
      omit: Q.omit('name', 'age'),
      include: Q.include('orders', Q.limit(1)),
      compute: Q.compute('x', X.count()),
      groupBy: Q.groupBy('age', 'tier', 'age'),
      distinct: Q.distinct,
      join: Q.join('other', Order, (customer) => ({ customerId: customer.id })),
      leftJoin: Q.leftJoin('other', Order, () => ({})),
      lock: Q.lock('share'),
      unscoped: Q.unscoped,
      withDeleted: Q.withDeleted,
      allRows: Q.allRows,
    }),
  )('%s', (_, step) => {
    const fragment = step(Q.from(Customer))
    expect(Q.Eq.equals(fragment, Q.from(Customer))).toBe(false)
    for (const query of queries) expectSame(step(query), merge(query, fragment))
  })
})

describe('Eq', () => {
  test('holds between two builds of one query, and fails between queries that show differently', () => {
    const [first, second] = [sample(customers, 60), sample(customers, 60)]
    for (const [index, a] of first.entries()) {
      expect(Q.Eq.equals(a, second[index])).toBe(true)
      for (const b of second) if (Q.Eq.equals(a, b)) expect(Q.Show.show(a)).toBe(Q.Show.show(b))
    }
  })

  const [p, q, r] = [{ age: 1 }, { name: 'a' }, { active: true }]
  test.each([
    [W.and(W.and(p, q), r), W.and(p, W.and(q, r)), true],
    [W.or(W.or(p, q), r), W.or(p, W.or(q, r)), true],
    [W.and(p), W.or(p), true],
    [W.and(), {}, true],
    [{ born: new Date(5) }, { born: new Date(5) }, true],
    [W.and(), W.or(), false],
    [W.and(p, q), W.or(p, q), false],
    [W.and(p, q), W.and(q, p), false],
    [W.and(p, q), W.and(p, q, r), false],
    [p, { age: 2 }, false],
    [p, { id: 1 }, false],
    [p, { age: 1n }, false],
    [p, { age: X.value(1) }, false],
    [W.not(p), W.and(), false],
    [{ age: W.in([1, 2]) }, { age: W.in([1, 3]) }, false],
  ])('of filters ignores brackets and nothing else: %#', (a, b, expected) => {
    expect([W.Eq.equals(a, b), W.Eq.equals(b, a)]).toEqual([expected, expected])
  })

  test('an empty filter is no filter', () => expect(Q.Eq.equals(pipe(Customer, Q.where({})), Customer)).toBe(true))
})
