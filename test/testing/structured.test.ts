import fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import { describe, expect, test } from 'vitest'
import { Column as C, Expr as X, Model as M, Query as Q, Where as W } from 'sequent-orm'
import { Arbitrary, assertAgree, assertImplies, Counterexample, evaluate } from 'sequent-orm/testing'
import { span } from '../integration/types/samples.js'
import { campus } from '../support/campus.js'
import { leftOf, rightOf } from '../support/databases.js'
import { SEED as seed } from '../support/seed.js'

/** Rows of the values and then a NULL, numbered from 0. */
const rowsOf = (column, values: ReadonlyArray<unknown>) => {
  const { Item } = M.schema({ Item: M.table('items', { id: C.primaryKey(C.integer()), value: C.nullable(column) }) })
  const data = { Item: [...values, null].map((value, id) => ({ id, value })) }
  const outcome = (step) => evaluate(step(Q.from(Item)), data)
  const ids = (step) => rightOf(outcome(step)).map(({ id }) => id)
  const computing = (compute) => Q.compute('x', (row) => compute(row.value))
  return {
    found: (value) => ids(Q.where({ value })),
    sorted: () => ids(Q.orderBy('value')).slice(1),
    computed: (compute = (value) => value) => rightOf(outcome(computing(compute))).map(({ x }) => x),
    refusal: (value) => leftOf(outcome(Q.where({ value }))),
    failure: (compute) => leftOf(outcome(computing(compute))),
  }
}

describe('arrays', () => {
  const lists = rowsOf(C.array(C.nullable(C.text())), [[], ['a'], ['a', 'b'], ['b', 'a', 'a'], ['a', null], [null]])

  test.each([
    [W.has('a'), [1, 2, 3, 4]],
    [W.has(X.lower('B')), [2, 3]],
    [W.includes([]), [0, 1, 2, 3, 4, 5]],
    [W.includes(['b', 'a', 'b']), [2, 3]],
    [W.includes([null]), []],
    [W.includedIn(['a', null]), [0, 1]],
    [W.overlaps(['b', null]), [2, 3]],
    [W.overlaps([]), []],
    [W.not(W.has('a')), [0, 5, 6]],
    [['a', null], [4]],
    [W.in([[], ['b', 'a']]), [0]],
    [W.gt(['a', 'b']), [3, 4, 5]],
  ])('a NULL member is never found, yet equals another: %#', (filter, ids) => expect(lists.found(filter)).toEqual(ids))

  test('sort member by member, with a NULL member last', () => expect(lists.sorted()).toEqual([0, 1, 2, 4, 3, 5]))

  test('count their NULL members', () => expect(lists.computed(X.size)).toEqual([0, 1, 2, 3, 2, 1, null]))

  test('of arrays are searched and counted by their innermost members, and equal only in the same shape', () => {
    const grids = rowsOf(C.array(C.array(C.integer())), [[[1, 2]], [[1], [2]], [[1]]])
    expect(grids.computed(X.size)).toEqual([2, 2, 1, null])
    expect(grids.found(W.has([2, 1]))).toEqual([0, 1])
    expect(grids.found([[1, 2]])).toEqual([0])
    expect(grids.sorted()).toEqual([2, 0, 1])
  })

  test('compare members as their type does', () => {
    const prices = rowsOf(C.array(C.decimal(4, 2)), [['1.5'], ['10']])
    expect(prices.found(W.has('1.500'))).toEqual([0])
    expect(prices.computed()).toEqual([['1.50'], ['10.00'], null])
    expect(rowsOf(C.array(C.citext()), [['Ada'], ['Bob']]).found(W.has('ADA'))).toEqual([0])
    expect(rowsOf(C.array(C.json()), [[[1, 2]], [1, 2]]).found(W.has([1, 2]))).toEqual([0])
  })
})

describe('ranges', () => {
  const ranges = rowsOf(C.range(C.integer()), ['empty', span(1, 5), span(5, 9), span(null, 3), span(7, null)])

  test.each([
    [W.has(5), [2]],
    [W.has(X.value(7.5, C.float())), []],
    [W.includes(span(1, 3)), [1, 3]],
    [W.includes('empty'), [0, 1, 2, 3, 4]],
    [W.includedIn(span(0, 9)), [0, 1, 2]],
    [W.overlaps(span(4, 5, '[]')), [1, 2]],
    [W.overlaps(span(null, null)), [1, 2, 3, 4]],
    [W.leftOf(span(5, 6)), [1, 3]],
    [W.leftOf('empty'), []],
    [W.rightOf(span(0, 5)), [2, 4]],
    [W.endsBy(span(0, 5)), [1, 3]],
    [W.startsFrom(span(5, 6)), [2, 4]],
    [W.adjacentTo(span(3, 4, '[]')), [2, 3]],
    [span(0, 4, '(]'), [1]],
    [span(1, 2, '()'), [0]],
  ])('of integers: %#', (filter, ids) => expect(ranges.found(filter)).toEqual(ids))

  test('sort by start, after the empty one', () => expect(ranges.sorted()).toEqual([0, 3, 1, 2, 4]))

  test('have no bound where they are empty or open', () => {
    expect(ranges.computed(X.lowerBound)).toEqual([null, 1, 5, null, 7, null])
    expect(ranges.computed(X.upperBound)).toEqual([null, 5, 9, 3, null, null])
  })

  test('of dates include their start and not their end, unless that is an infinity', () => {
    const given = [
      span('2024-02-28', '2024-02-29', '(]'),
      span(null, '9999-12-31', '(]'),
      span('-infinity', 'infinity', '(]'),
    ]
    const days = rowsOf(C.range(C.date()), given)
    expect(days.computed()).toEqual([span('2024-02-29', '2024-03-01'), span(null, '10000-01-01'), given[2], null])
    expect(days.found(W.has('9999-12-31'))).toEqual([1, 2])
    expect(days.found(W.includedIn(span('-infinity', 'infinity', '[]')))).toEqual([0, 2])
  })

  test('of decimals touch only where exactly one holds the point', () => {
    const prices = rowsOf(C.range(C.decimal(3, 1)), [span('0', '1', '[]'), span('0', '1'), span('0', '0.9', '[]')])
    expect(prices.found(W.adjacentTo(span('1', '2')))).toEqual([1])
    expect(prices.found(W.adjacentTo(span('1', '2', '()')))).toEqual([0])
    expect(prices.found(W.has('0.95'))).toEqual([0, 1])
  })

  test('have infinite bounds that compare, but are no Date and nothing to calculate with', () => {
    const stays = rowsOf(C.range(C.timestamp()), [span(new Date(0), 'infinity'), span(new Date(0), new Date(5))])
    expect(stays.computed((stay) => W.is(X.upperBound(stay), W.gt(new Date(9))))).toEqual([true, false, false])
    expect(stays.failure(X.upperBound)._tag).toBe('DecodeError')
    const prices = rowsOf(C.range(C.decimal(3, 1)), [span('0', 'infinity')])
    expect(prices.failure((price) => X.abs(X.upperBound(price)))).toMatchObject({
      _tag: 'Unsupported',
      feature: 'calculating with an infinity',
    })
  })
})

describe('hstore and JSON', () => {
  const maps = rowsOf(C.hstore(), [{}, { a: '1', b: null }, { a: '2' }])

  test.each([
    [W.at('a', '1'), [1]],
    [W.at('b', null), [0, 1, 2, 3]],
    [W.hasPath('b'), [1]],
    [W.hasPath('constructor'), []],
    [W.includes({ b: null }), [1]],
    [W.includedIn({ a: '2', c: '3' }), [0, 2]],
    [{ b: null, a: '1' }, [1]],
  ])('a key whose value is null is there: %#', (filter, ids) => expect(maps.found(filter)).toEqual(ids))

  test('a key gives its string', () =>
    expect(maps.computed((map) => X.stringAt(map, 'a'))).toEqual([null, '1', '2', null]))

  test('documents are equal whatever the order of their keys, but not of their members', () => {
    const documents = rowsOf(C.json(), [{ a: [1, 2], b: {} }, { a: [2, 1], b: {} }, { a: [1, 2] }])
    expect(documents.found({ b: {}, a: [1, 2] })).toEqual([0])
    expect(documents.found(W.at('a', [1, 2]))).toEqual([0, 2])
  })
})

describe('networks', () => {
  const hosts = rowsOf(C.inet(), ['192.0.2.1', '192.0.2.129/24', '192.0.2.0/25', 'c000:201::/32', '::ffff:192.0.2.1'])

  test.each([
    [W.includedIn('192.0.2.7/24'), [0, 1, 2]],
    [W.includes('192.0.2.200'), [1]],
    [W.overlaps('192.0.2.64/26'), [1, 2]],
    [W.includedIn('::/0'), [3, 4]],
    ['192.0.2.1/32', [0]],
    ['192.0.2.0/24', []],
  ])('containment ignores a host’s bits, and never crosses versions: %#', (filter, ids) =>
    expect(hosts.found(filter)).toEqual(ids),
  )

  test('sort by version, then network, then host', () => expect(hosts.sorted()).toEqual([1, 2, 0, 4, 3]))

  test('are spelt as PostgreSQL spells them', () => {
    const given = ['192.0.2.1/32', '2001:0DB8:0:0:1:0:0:1', '1:0:0:1:0:0:0:1', '::ffff:c000:201', '::2']
    const spelt = ['192.0.2.1', '2001:db8::1:0:0:1', '1:0:0:1::1', '::ffff:192.0.2.1', '::2']
    expect(rowsOf(C.inet(), given).computed()).toEqual([...spelt, null])
    expect(rowsOf(C.cidr(), ['192.0.2.1']).computed()).toEqual(['192.0.2.1/32', null])
    expect(rowsOf(C.macaddr(), ['00-00-5E-00-53-FF']).computed()).toEqual(['00:00:5e:00:53:ff', null])
  })
})

test.each([
  [C.range(C.integer()), W.overlaps(span(2, 1)), 'InvalidQuery', 'starts after it ends'],
  [
    C.range(C.integer()),
    W.overlaps(X.value(span('1', '2'), C.range(C.decimal(2, 0)))),
    'InvalidQuery',
    'one of decimal',
  ],
  [C.array(C.integer()), W.has('a'), 'InvalidQuery', 'an integer'],
  [C.array(C.integer()), W.leftOf(span(1, 2)), 'InvalidQuery', '"leftOf" does not apply to array'],
  [C.array(C.integer()), W.includes(X.value(1, C.integer())), 'InvalidQuery', 'array cannot be compared with integer'],
  [C.hstore(), W.hasPath(['a', 'b']), 'InvalidQuery', 'keys, not paths'],
  [C.hstore(), W.at('a', 1), 'InvalidQuery', '"numberAt" does not apply to hstore'],
  [C.inet(), W.includes('192.0.2.256'), 'InvalidQuery', 'an IP address'],
  [C.hstore(), W.gt({}), 'Unsupported', 'comparing hstore values'],
  [C.geometry(), W.overlaps({ type: 'Point', coordinates: [0, 0] }), 'Unsupported', '"overlaps" on geometry'],
])('a test with no meaning in memory is a Left, even with no values: %#', (column, filter, _tag, message) =>
  expect(rowsOf(column, []).refusal(filter)).toMatchObject({ _tag, message: expect.stringContaining(message) }),
)

describe('the generators', () => {
  const { Room, Booking, Device } = campus
  const cells = (model, field) =>
    fc.sample(Arbitrary.row(model), { seed, numRuns: 3000, unbiased: true }).map((row) => row[field])

  test('favour awkward structures', () => {
    expect(cells(Room, 'tags').flat()).toEqual(expect.arrayContaining([null, ',', '{', '"', '\\', 'NULL']))
    expect(cells(Booking, 'seats')).toEqual(expect.arrayContaining(['empty', span(null, null), span(0, 1, '(]')]))
    expect(cells(Device, 'address')).toEqual(expect.arrayContaining(['192.0.2.129/24', '::ffff:192.0.2.1', '::/0']))
  })

  test('give nothing that passes a codec and that PostgreSQL refuses', () => {
    const closed = cells(Booking, 'seats').filter(({ lower, upper }) => lower && upper)
    expect(closed.length).toBeGreaterThan(500)
    expect(closed.filter(({ lower, upper }) => lower.value > upper.value)).toEqual([])
    expect(cells(Device, 'site')).not.toContain('192.0.2.129/24')
  })

  const where = (model, filter) => pipe(model, Q.where(filter))

  test.each([
    [Room, { tags: W.has('rare') }, { tags: W.overlaps(['rare']) }],
    [Room, { facts: W.at('floor', 'top') }, { facts: W.includes({ floor: 'top' }) }],
    [Booking, { seats: W.has(700) }, { seats: W.overlaps(span(699, 701, '()')) }],
  ])('put the values that a query mentions inside structures: %#', (model, a, b) => {
    assertImplies(campus, where(model, a), model, { seed, runs: 20 })
    assertAgree(campus, where(model, a), where(model, b), { seed, runs: 20 })
  })

  test('shrink a false claim to the empty range that breaks it', () => {
    const [inside, meeting] = [W.includedIn, W.overlaps].map((test) => where(Booking, { seats: test(span(0, 9)) }))
    const thrown = (() => {
      try {
        return assertImplies(campus, inside, meeting, { seed })
      } catch (error) {
        return error
      }
    })()
    expect(thrown).toBeInstanceOf(Counterexample)
    expect(thrown.data.Booking).toEqual([expect.objectContaining({ seats: 'empty', spare: null, days: null })])
    expect(thrown.data.Room).toEqual([expect.objectContaining({ tags: [], facts: {} })])
  })
})
