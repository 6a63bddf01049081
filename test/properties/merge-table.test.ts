/** One test for each row of the merge table, stated on the rows that come back. */
import fc from 'fast-check'
import { flow, pipe } from 'fp-ts/lib/function.js'
import { describe, expect, test } from 'vitest'
import { compile, Expr as X, Query as Q, Where as W } from 'sequent-orm'
import { Arbitrary, evaluate } from 'sequent-orm/testing'
import { leftOf, rightOf } from '../support/databases.js'
import { Customer, Order, shop } from '../support/shop.js'
import { DIALECTS } from './dialects.js'
import { check } from './support.js'

const data = Arbitrary.dataSet(shop)
const filter = Arbitrary.filter(Customer)
const FIELDS = ['id', 'name', 'age', 'active', 'tier', 'born', 'referrerId']
const fields = fc.subarray(FIELDS)

const merged = (...steps) =>
  steps.reduce((query, step) => pipe(query, Q.merge(step(Q.from(Customer)))), Q.from(Customer))
const rowsOf = (query, rows) => rightOf(evaluate(query, rows))
const idsOf = (query, rows) => rowsOf(query, rows).map(({ id }) => id)
const sqlOf = (query) => rightOf(compile(DIALECTS.postgres)(query)).sql
const one = { Customer: [{ id: 1, name: 'a', active: true }] }

describe('merging a, then b', () => {
  test('where: the rows of both, so b never widens a', () =>
    check(
      fc.property(filter, filter, data, (p, q, rows) => {
        const [a, b] = [Q.where(p), Q.where(q)]
        const ofB = idsOf(merged(b), rows)
        expect(idsOf(merged(a, b), rows)).toEqual(idsOf(merged(a), rows).filter((id) => ofB.includes(id)))
      }),
    ))

  test('having: the groups of both', () =>
    check(
      fc.property(fc.nat(3), fc.nat(3), data, (least, most, rows) => {
        const counted = flow(Q.groupBy('tier'), Q.compute('n', X.count()))
        expect(rowsOf(merged(counted, Q.having({ n: W.gte(least) }), Q.having({ n: W.lte(most) })), rows)).toEqual(
          rowsOf(merged(counted), rows).filter(({ n }) => n >= least && n <= most),
        )
      }),
      50,
    ))

  test('order: b only breaks the ties of a, and the first mention of a key wins', () => {
    const key = fc.tuple(fc.constantFrom('age', 'active', 'referrerId', 'id'), fc.constantFrom('asc', 'desc'))
    check(
      fc.property(fc.array(key, { maxLength: 4 }), data, (keys, rows) => {
        const rank = (value) => (value === null ? -(2 ** 40) : Number(value))
        const compare = (a, b) =>
          keys
            .map(([name, direction]) => (rank(a[name]) - rank(b[name])) * (direction === 'asc' ? 1 : -1))
            .find(Boolean) ?? 0
        const query = merged(...keys.map(([name, direction]) => Q.orderBy(name, direction)))
        expect(rowsOf(query, rows)).toEqual(rows.Customer.toSorted(compare))
        expect(sqlOf(query).match(/ASC|DESC/g) ?? []).toHaveLength(new Set(keys.map(([name]) => name)).size)
      }),
    )
  })

  test('limit and offset: the last one set', () => {
    const page = fc.record({ limit: fc.nat(4), offset: fc.nat(4) }, { requiredKeys: [] })
    const paged = (settings) => (query) =>
      Object.entries(settings).reduce((sofar, [name, count]) => Q[name](count)(sofar), query)
    check(
      fc.property(page, page, data, (a, b, rows) => {
        const { limit = Infinity, offset = 0 } = { ...a, ...b }
        expect(rowsOf(merged(paged(a), paged(b)), rows)).toEqual(rows.Customer.slice(offset, offset + limit))
      }),
    )
  })

  test('lock: the last one set', () => {
    expect(sqlOf(merged(Q.lock('update', 'nowait'), Q.lock('share')))).toMatch(/ FOR SHARE$/)
    expect(sqlOf(merged(Q.lock('share'), Q.lock(), Q.where({})))).toMatch(/ FOR UPDATE$/)
  })

  test('select is a union, nothing selected is every field, and omit is a union that wins', () =>
    check(
      fc.property(fields, fields, fields, fields, (selectA, selectB, omitA, omitB) => {
        const query = merged(flow(Q.select(...selectA), Q.omit(...omitA)), flow(Q.select(...selectB), Q.omit(...omitB)))
        const [selected, omitted] = [
          [...selectA, ...selectB],
          [...omitA, ...omitB],
        ]
        const expected = FIELDS.filter(
          (name) => (selected.length === 0 || selected.includes(name)) && !omitted.includes(name),
        )
        expect(Object.keys(rowsOf(query, one)[0])).toEqual(expected)
      }),
    ))

  test('include: by name, merged by this same table', () => {
    const orders = Arbitrary.query(Order, { depth: 1 })
    check(
      fc.property(orders, orders, (a, b) => {
        const twice = merged(
          Q.include('card'),
          Q.include('orders', a),
          flow(Q.include('notes'), Q.include('orders', b)),
        )
        const once = merged(Q.include('card'), Q.include('orders', pipe(a, Q.merge(b))), Q.include('notes'))
        expect(Q.Show.show(twice)).toBe(Q.Show.show(once))
        expect(Object.keys(rowsOf(twice, one)[0])).toEqual([...FIELDS, 'card', 'orders', 'notes'])
      }),
    )
  })

  test('group: a union', () =>
    check(
      fc.property(fields, fields, data, (a, b, rows) => {
        const names = [...new Set([...a, ...b])]
        const expected = new Set(rows.Customer.map((row) => JSON.stringify(names.map((name) => row[name]))))
        fc.pre(names.length > 0)
        expect(rowsOf(merged(Q.groupBy(...a), Q.groupBy(...b)), rows)).toHaveLength(expected.size)
      }),
      50,
    ))

  const orders = (paid) => pipe(Order, Q.where({ paid }))
  describe.each([
    ['computed fields', (paid) => Q.compute('twice', X.value(paid))],
    ['joins', (paid) => Q.leftJoin('twice', orders(paid), (customer) => ({ customerId: customer.id }))],
    ['CTEs', (paid) => Q.where(W.exists(pipe(orders(paid), Q.cte('twice'))))],
  ])('%s: a union', (_, named) => {
    test('one meaning, given twice, is written once', () => {
      expect(sqlOf(merged(named(true), named(true))).match(/AS "twice"(?! *\))|"twice" AS \(/g)).toHaveLength(1)
    })

    test('one name with two meanings is an error that names it', () => {
      const error = leftOf(compile(DIALECTS.postgres)(merged(named(true), named(false))))
      expect(error).toMatchObject({
        _tag: 'InvalidQuery',
        message: expect.stringContaining('"twice" has two meanings'),
      })
    })
  })
})

test('an include never changes which parents come back, or their order', () =>
  check(
    fc.property(Arbitrary.query(Customer), data, (query, rows) => {
      const bare = rowsOf(pipe(query, Q.clear('include')), rows)
      expect(rowsOf(query, rows)).toMatchObject(bare)
    }),
  ))

describe('clear, outside the monoid', () => {
  const steps = {
    where: Q.where({ id: 1 }),
    having: Q.having({ id: 1 }),
    order: Q.orderBy('id'),
    limit: Q.limit(1),
    offset: Q.offset(1),
    lock: Q.lock(),
    distinct: Q.distinct,
    select: Q.select('id'),
    omit: Q.omit('age'),
    include: Q.include('orders'),
  }
  test('removes just the clauses that it names', () =>
    check(
      fc.property(fc.subarray(Object.keys(steps)), (names) => {
        const kept = Object.entries(steps).filter(([name]) => !names.includes(name))
        const cleared = pipe(merged(...Object.values(steps)), Q.clear(...names))
        expect(Q.Show.show(cleared)).toBe(Q.Show.show(merged(...kept.map(([, step]) => step))))
      }),
    ))
})
