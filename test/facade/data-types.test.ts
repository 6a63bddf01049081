import { expect, test } from 'vitest'
import { DataTypes as T, Op } from 'sequent-orm/sequelize'
import { eachSequelize } from './connection.js'

const at = new Date('2024-02-29T23:59:58.125Z')
const point = { type: 'Point', coordinates: [1.5, 2] }

test('types have their names in SQL, and check their values', () => {
  expect(
    [T.STRING(9).BINARY, T.INTEGER.UNSIGNED.ZEROFILL, new T.DECIMAL(8, 2), T.TEXT('tiny')].map((type) =>
      type.toSql('mysql'),
    ),
  ).toEqual(['VARCHAR(9) BINARY', 'INTEGER UNSIGNED ZEROFILL', 'DECIMAL(8,2)', 'TINYTEXT'])
  expect(() => T.INTEGER().validate('1.5')).toThrow('"1.5" is not a valid integer')
  expect(() => T.ENUM('a').validate('b')).toThrow('"b" is not a valid choice in ["a"]')
})

eachSequelize('data types', (on) => {
  /** Each case is a type, what is written, and what is read if that differs. */
  const roundTrip = async (cases: ReadonlyArray<ReadonlyArray<unknown>>) => {
    const columns = (pick: (each: ReadonlyArray<unknown>) => unknown) =>
      Object.fromEntries(cases.map((each, index) => [`c${index}`, pick(each)]))
    const Row = on.sequelize.define(
      'row',
      columns(([type]) => type),
      { timestamps: false },
    )
    await Row.sync()
    await Row.create(columns(([, value]) => value))
    expect((await Row.findOne()).get()).toEqual({ id: 1, ...columns((each) => each.at(-1)) })
    return Row
  }

  test('the common ones read back as Sequelize gives them', () =>
    roundTrip([
      [T.STRING, 'naïve 🙂'],
      [T.STRING, 12, '12'],
      [T.INTEGER, '7', 7],
      [T.BIGINT, 5, on.name === 'postgres' ? '5' : 5],
      [T.BIGINT, '9007199254740993'],
      [T.FLOAT, 0.1],
      [T.DOUBLE, 1 / 3],
      [T.DECIMAL(6, 2), 1.5, on.name === 'sqlite' ? 1.5 : '1.50'],
      [T.BOOLEAN, 'false', false],
      [T.DATE(3), at],
      [T.DATEONLY, '2024-02-29'],
      [T.TIME, '09:05:00'],
      [T.UUID, '6ba7b810-9dad-11d1-80b4-00c04fd430c8'],
      [T.ENUM('new', "it's old"), "it's old"],
      [T.JSON, { a: [1, null, 'x'] }],
      [T.JSON, 5],
      [T.BLOB, 'bytes', Buffer.from('bytes')],
      ['VARCHAR(5)', 'named'],
    ]))

  test('defaults are made for each row', async () => {
    const Row = on.sequelize.define('row', {
      v1: { type: T.UUID, defaultValue: T.UUIDV1 },
      v4: { type: T.UUID, defaultValue: T.UUIDV4 },
      now: { type: T.DATE, defaultValue: T.NOW },
    })
    const [a, b] = [Row.build(), Row.build()]
    expect([a.v1, a.v4]).toEqual(
      [1, 4].map((version) => expect.stringMatching(new RegExp(`^.{8}-.{4}-${version}.{3}-[89ab].{3}-.{12}$`))),
    )
    expect([a.v1 === b.v1, a.v4 === b.v4, a.now instanceof Date]).toEqual([false, false, true])
  })

  test('a number never matches text by conversion, and an invalid date is not stored', async () => {
    const Row = await roundTrip([
      [T.STRING, 'word'],
      [T.DATE(3), at],
    ])
    expect([await Row.count({ where: { c0: 0 } }), await Row.count({ where: { c0: false } })]).toEqual([0, 0])
    await expect(Row.create({ c1: 'the day after' })).rejects.toThrow('is not a valid date')
  })

  test('a custom type converts both ways', async () => {
    class CSV extends T.ABSTRACT {
      static override parse = (text: string) => text.split(',')
      override toSql = () => 'VARCHAR(40)'
      override _stringify = (list: unknown) => (list as Array<string>).join()
    }
    await roundTrip([[CSV, ['a', 'b']]])
  })

  test.runIf(on.name === 'mysql')('geometries are GeoJSON', () => roundTrip([[T.GEOMETRY('POINT'), point]]))

  test.runIf(on.name === 'postgres')("PostgreSQL's own", async () => {
    await on.sequelize.query('CREATE EXTENSION IF NOT EXISTS hstore; CREATE EXTENSION IF NOT EXISTS citext')
    const bounds = (lower: unknown, upper: unknown) => [
      { value: lower, inclusive: lower !== null },
      { value: upper, inclusive: false },
    ]
    const Row = await roundTrip([
      [T.RANGE(T.INTEGER), [1, { value: 4, inclusive: true }], bounds(1, 5)],
      [T.RANGE(T.DATE), [at, Infinity], bounds(at, Infinity)],
      [T.RANGE(T.DECIMAL), [null, 1.5], bounds(null, '1.5')],
      [T.RANGE(T.DATEONLY), []],
      [T.ARRAY(T.TEXT), ['a,b', '"', 'NULL', null]],
      [
        T.ARRAY(T.ARRAY(T.INTEGER)),
        [
          [1, 2],
          [3, 4],
        ],
      ],
      [T.ARRAY(T.DATE), [at]],
      [T.ARRAY(T.ENUM('x', 'y')), ['y']],
      [T.ARRAY(T.JSONB), [[1], { a: '"' }]],
      [T.HSTORE, { a: 1, b: null }, { a: '1', b: null }],
      [T.CITEXT, 'Ada'],
      [T.INET, '10.0.0.1'],
      [T.DATE, -Infinity],
    ])
    expect((await Row.findOne()).c0.inclusive).toEqual([true, false])
    expect(await Row.count({ where: { c0: { [Op.contains]: 4 }, c10: 'ADA' } })).toBe(1)
  })
})
