/** Rows are matched to their inputs by value, so each type is tried as a key and as a changed field. */
import * as O from 'fp-ts/lib/Option.js'
import { expect, test } from 'vitest'
import { Column as C, Db, Model as M } from 'sequent-orm'
import { all, eachWriter } from './shop.js'

const UUID = 'aaaaaaaa-0000-4000-8000-00000000000'

/** Each has three values as they are given, and how the first is read. */
const CASES = [
  ['bigint', C.bigint(), [2n ** 62n + 1n, 2n ** 62n + 2n, -1n]],
  ['decimal', C.decimal(30, 4), ['12345678901234567890.5', '10.0000', '100.0000'], '12345678901234567890.5000'],
  ['uuid', C.uuid(), [`${UUID}1`.toUpperCase(), `${UUID}2`, `${UUID}3`], `${UUID}1`],
  ['timestamp', C.timestamp(), [new Date(1001), new Date(1002), new Date(0)]],
  ['date', C.date(), ['2024-02-29', '1999-01-01', '2000-01-01']],
  ['time', C.time(), ['10:00:00.50', '10:00:10', '10:00:00'], '10:00:00.5'],
  ['binary', C.binary(4), [Buffer.from([0, 255]), Buffer.from([1]), Buffer.from([])]],
  ['enum', C.enumOf(['b', 'a', 'c']), ['a', 'b', 'c']],
  ['text', C.text(10), ['é😀', '', "'?$1"]],
  ['float', C.float(), [0.1, 1e300, -2]],
] as const

eachWriter('column types in writes', (on) => {
  test.each(CASES.map(([name, column, values, read = values[0]]) => [name, column, values, read]))(
    '%s',
    async (name, column, [a, b, c], read) => {
      const schema = M.schema({
        T: M.table(`typed_${name}`, { key: C.primaryKey(column), n: C.integer(), value: C.nullable(column) }),
      })
      const { T } = schema
      await on.run(Db.sync(schema))
      expect(
        await on.run(
          Db.insertMany(T, [
            { key: a, n: 1 },
            { key: b, n: 2 },
          ]),
        ),
      ).toMatchObject([{ key: read }, { key: b }])
      const ignored = await on.run(
        Db.insertOrIgnoreMany(
          T,
          [a, c, b].map((key) => ({ key, n: 3 })),
        ),
      )
      expect(ignored).toEqual([O.none, O.some({ key: c, n: 3, value: null }), O.none])
      const upserted = await on.run(
        Db.upsertMany(T, [
          { key: b, n: 2, value: a },
          { key: a, n: 1, value: b },
        ]),
      )
      expect(upserted).toEqual([
        { key: b, n: 2, value: read },
        { key: read, n: 1, value: b },
      ])
      expect(
        await on.run(
          Db.updateMany(T, [
            { key: a, value: null },
            { key: c, value: a },
          ]),
        ),
      ).toBe(2)
      expect((await all(on, T, 'n')).map(({ value }) => value)).toEqual([null, read, read])
      expect(await on.run(Db.updateRow(T, { key: a }, { value: c }))).toEqual({ key: read, n: 1, value: c })
    },
  )
})
