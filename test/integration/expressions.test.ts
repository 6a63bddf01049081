import { pipe } from 'fp-ts/lib/function.js'
import { beforeAll, expect, test } from 'vitest'
import { Column as C, Db, Expr as E, Model as M, Query as Q, Where as W } from 'sequent-orm'
import { eachDatabase } from '../support/databases.js'

const schema = M.schema({
  Line: M.table('lines', {
    id: C.id(),
    name: C.text(),
    note: C.nullable(C.text()),
    quantity: C.integer(),
    least: C.nullable(C.integer()),
    price: C.decimal(10, 2),
    wide: C.decimal(30, 4),
    big: C.bigint(),
    ratio: C.float(),
    at: C.timestamp(),
  }),
})
const { Line } = schema
const lines = pipe(Q.from(Line), Q.orderBy('id'))

eachDatabase('expressions', (on) => {
  beforeAll(async () => {
    await on.run(Db.sync(schema))
    await on.run(
      Db.insertMany(Line, [
        {
          name: ' Ab😀 ',
          note: 'n',
          quantity: 2147483647,
          least: 5,
          price: '0.10',
          wide: '9007199254740993.5',
          big: 2n ** 53n + 1n,
          ratio: 2.5,
          at: new Date('2024-03-01T23:30:00.250Z'),
        },
        {
          name: 'b',
          quantity: -7,
          price: '-10.25',
          wide: '-0.0001',
          big: -5n,
          ratio: -1.75,
          at: new Date('1969-12-31T00:00:00Z'),
        },
      ]),
    )
  })
  const values = async (build) => (await on.run(Db.findAll(pipe(lines, Q.compute('x', build))))).map((row) => row.x)
  const ids = async (filter) => (await on.run(Db.findAll(pipe(lines, Q.where(filter))))).map((row) => row.id)

  test.each([
    ['a sum past 32 bits', (l) => E.add(l.quantity, l.quantity), [4294967294, -14]],
    ['NULL in a sum', (l) => E.subtract(l.least, 1), [4, null]],
    ['a bigint past 2^53', (l) => E.add(l.big, 2), [2n ** 53n + 3n, -3n]],
    ['decimals', (l) => E.add(l.price, '0.205'), ['0.305', '-10.045']],
    ['a product of decimals', (l) => E.multiply(E.multiply(l.price, l.price), 3), ['0.0300', '315.1875']],
    ['a float', (l) => E.multiply(l.ratio, 2), [5, -3.5]],
    ['an integer by a fraction', (l) => E.multiply(l.id, 0.5), [0.5, 1]],
    ['a quotient', (l) => E.divide(7, E.subtract(l.id, 2)), [-7, null]],
    ['an inexact quotient', (l) => E.divide(l.id, 3), [1 / 3, 2 / 3]],
    ['a remainder', (l) => E.remainder(l.quantity, 4), [3, -3]],
    ['a remainder by zero', (l) => E.remainder(l.quantity, 0), [null, null]],
    ['abs', (l) => E.abs(l.price), ['0.10', '10.25']],
    ['text functions', (l) => E.concat(E.upper(E.trim(l.name)), '-', E.lower('Z')), ['AB😀-z', 'B-z']],
    ['NULL in concat', (l) => E.concat(l.name, l.note), [' Ab😀 n', null]],
    ['length', (l) => E.length(l.name), [5, 1]],
    ['substring and replace', (l) => E.replace(E.substring(l.name, 2, 2), 'b', '%'), ['A%', '']],
    ['coalesce', (l) => E.coalesce(l.note, 'none'), ['n', 'none']],
    ['coalesce with a fraction', (l) => E.coalesce(l.least, 0.5), [5, 0.5]],
    ['case', (l) => E.caseOf([[W.is(l.least, W.gt(1)), 'some']], 'few'), ['some', 'few']],
    ['case of decimals', (l) => E.caseOf([[W.is(l.id, 1), l.price]], l.wide), ['0.1000', '-0.0001']],
    ['a condition as a value', (l) => W.is(l.least, W.gt(1)), [true, false]],
    ['a cast that drops a fraction', (l) => E.cast(l.ratio, C.integer()), [2, -1]],
    ['a decimal to an integer', (l) => E.cast(l.price, C.integer()), [0, -10]],
    ['a decimal to fewer places', (l) => E.cast(l.price, C.decimal(10, 1)), ['0.1', '-10.3']],
    ['a cast to text', (l) => E.concat(l.name, E.cast(l.big, C.text())), [' Ab😀 9007199254740993', 'b-5']],
    ['the day in UTC', (l) => E.cast(l.at, C.date()), ['2024-03-01', '1969-12-31']],
    ['a value', () => E.value('1.50', C.decimal(4, 2)), ['1.50', '1.50']],
    ['sql', (l) => E.multiply(E.sql(C.integer())`${l.id} + ${1}`, 2), [4, 6]],
    [
      'sql with text that looks like placeholders',
      () => E.sql(C.text())`LOWER(${"$1 ? ':A"})`,
      ["$1 ? ':a", "$1 ? ':a"],
    ],
  ])('%s', async (_, build, expected) => expect(await values(build)).toEqual(expected))

  test('a column against a column, and the complement where one is NULL', async () => {
    expect(await ids((l) => ({ quantity: W.gt(l.least) }))).toEqual([1])
    expect(await ids((l) => W.not({ quantity: W.gt(l.least) }))).toEqual([2])
    expect(await ids((l) => ({ price: W.lt(l.wide) }))).toEqual([1, 2])
    expect(await ids((l) => W.not(E.sql(C.boolean())`${l.least} > ${1}`))).toEqual([2])
  })

  test('decimals compare exactly past the digits of a float', async () => {
    expect(await ids({ wide: W.gt('9007199254740993.4999') })).toEqual([1])
    expect(await ids({ wide: W.gt('9007199254740993.5') })).toEqual([])
    expect(await ids((l) => W.is(E.add(l.price, '0.2'), '0.3'))).toEqual([1])
    expect(await on.run(Db.min(lines, 'wide'))).toBe('-0.0001')
    expect(await on.run(Db.sum(lines, 'price'))).toBe('-10.15')
    expect(await on.run(Db.sum(lines, 'big'))).toBe(2n ** 53n - 4n)
  })

  test('a computed field can be filtered and ordered by', async () => {
    const query = pipe(
      Q.from(Line),
      Q.compute('total', (l) => E.multiply(l.price, l.quantity)),
      Q.where({ total: W.gt('9') }),
      Q.orderBy('total'),
      Q.select('id'),
    )
    expect(await on.run(Db.findAll(query))).toEqual([
      { id: 2, total: '71.75' },
      { id: 1, total: '214748364.70' },
    ])
  })

  test('a difference from a rank can be below zero', async () => {
    const below = (line) => E.subtract(E.over(E.rowNumber(), { orderBy: [line.id] }), 5)
    const rows = await on.run(Db.findAll(pipe(lines, Q.compute('x', below))))
    expect(rows.map(({ x }) => x)).toEqual([-4, -3])
  })

  test('a time keeps its value when it stands alone or is cast from text', async () => {
    const query = pipe(
      lines,
      Q.compute('x', E.value('10:00:10', C.time())),
      Q.compute('y', E.cast(E.value('10:00:10'), C.time())),
    )
    expect(await on.run(Db.findAll(query))).toMatchObject(Array(2).fill({ x: '10:00:10', y: '10:00:10' }))
  })

  test('a sum too large for a number is an error, not a rounded one', async () => {
    const query = pipe(
      lines,
      Q.compute('x', (l) => E.multiply(l.quantity, l.quantity)),
    )
    expect((await on.failure(Db.findAll(query)))._tag).toBe('DecodeError')
  })
})
