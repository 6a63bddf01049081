import { pipe } from 'fp-ts/lib/function.js'
import { expect, test } from 'vitest'
import { Column as C, Db, Expr, Model as M, Query as Q, Where as W } from 'sequent-orm'
import { eachDatabase, type TestDatabase } from '../../support/databases.js'
import { isAvailable } from './extensions.js'
import { point, span, square } from './samples.js'

/** A table of the values and then a NULL, numbered from 0. */
const tableOf = async (on: TestDatabase, name: string, column, values: ReadonlyArray<unknown>) => {
  const schema = M.schema({ Item: M.table(name, { id: C.primaryKey(C.integer()), value: C.nullable(column) }) }, {})
  await on.run(Db.sync(schema))
  await on.run(
    Db.insertMany(
      schema.Item,
      [...values, null].map((value, id) => ({ id, value })),
    ),
  )
  const all = pipe(Q.from(schema.Item), Q.orderBy('id'))
  const ids = async (value) => (await on.run(Db.findAll(pipe(all, Q.where({ value }))))).map(({ id }) => id)
  return {
    all,
    /** Also checks that the negation finds exactly the other rows. */
    finds: async (filter, expected: Array<number>) => {
      expect(await ids(filter), W.Show.show(filter)).toEqual(expected)
      expect(await ids(W.not(filter))).toEqual(
        [...values, null].map((_, id) => id).filter((id) => !expected.includes(id)),
      )
    },
    computed: async (compute: (value) => unknown) =>
      (
        await on.run(
          Db.findAll(
            pipe(
              all,
              Q.compute('result', (row) => compute(row.value)),
            ),
          ),
        )
      ).map((row) => row.result),
  }
}

eachDatabase(
  'operators of structured types',
  (on) => {
    test('arrays', async () => {
      const { finds, computed } = await tableOf(on, 'arrays', C.array(C.text(3)), [[], ['a'], ['a', 'b'], ['b', 'c']])
      await finds(W.includes(['b', 'a']), [2])
      await finds(W.includes([]), [0, 1, 2, 3])
      await finds(W.includedIn(['a', 'b', 'longer']), [0, 1, 2])
      await finds(W.overlaps(['c', 'a']), [1, 2, 3])
      await finds(W.has('b'), [2, 3])
      await finds(W.has(Expr.lower('C')), [3])
      expect(await computed(Expr.size)).toEqual([0, 1, 2, 2, null])
      const enums = await tableOf(on, 'enums', C.array(C.enumOf(['x', 'y'])), [['x'], ['x', 'y']])
      await enums.finds(W.has('y'), [1])
    })

    test('ranges', async () => {
      const ranges = ['empty', span(1, 5), span(5, 9), span(null, 3), span(7, null)]
      const { finds, computed } = await tableOf(on, 'ranges', C.range(C.integer(16)), ranges)
      await finds(W.has(5), [2])
      await finds(W.includes(span(1, 3)), [1, 3])
      await finds(W.includedIn(span(0, 9)), [0, 1, 2])
      await finds(W.overlaps(span(4, 5, '[]')), [1, 2])
      await finds(W.leftOf(span(5, 6)), [1, 3])
      await finds(W.rightOf(span(0, 5)), [2, 4])
      await finds(W.endsBy(span(0, 5)), [1, 3])
      await finds(W.startsFrom(span(5, 6)), [2, 4])
      await finds(W.adjacentTo(span(3, 5)), [2, 3])
      await finds(W.eq(span(0, 4, '(]')), [1])
      await finds(W.eq('empty'), [0])
      expect(await computed(Expr.lowerBound)).toEqual([null, 1, 5, null, 7, null])
      expect(await computed(Expr.upperBound)).toEqual([null, 5, 9, 3, null, null])
    })

    test('a member of a range is not rounded to its bounds', async () => {
      const prices = await tableOf(on, 'prices', C.range(C.decimal(4, 1)), [span('1.0', '2.0')])
      await prices.finds(W.has('1.99'), [0])
      const stays = await tableOf(on, 'stays', C.range(C.timestamp({ precision: 0 })), [
        span(new Date(0), new Date(1000)),
      ])
      await stays.finds(W.has(new Date(999)), [0])
    })

    test('hstore', async () => {
      await isAvailable(on, C.hstore())
      const { finds, computed } = await tableOf(on, 'maps', C.hstore(), [{}, { a: '1', "b'\\": null }, { a: '2' }])
      await finds(W.at('a', '1'), [1])
      await finds(W.at('a', null), [0, 3])
      await finds(W.hasPath("b'\\"), [1])
      await finds(W.includes({ a: '2' }), [2])
      await finds(W.includedIn({ a: '2', c: '3' }), [0, 2])
      expect(await computed((map) => Expr.stringAt(map, 'a'))).toEqual([null, '1', '2', null])
    })

    test('citext', async () => {
      await isAvailable(on, C.citext())
      const { finds } = await tableOf(on, 'names', C.citext(), ['Ada', 'bob'])
      await finds('ADA', [0])
      await finds(W.in(['BOB']), [1])
      await finds(W.startsWith('a'), [0])
    })

    test('networks', async () => {
      const hosts = await tableOf(on, 'hosts', C.inet(), ['10.1.2.3', '192.168.0.1'])
      await hosts.finds(W.includedIn('10.0.0.0/8'), [0])
      const networks = await tableOf(on, 'networks', C.cidr(), ['10.0.0.0/8', '10.1.0.0/16'])
      await networks.finds(W.includes('10.2.0.1'), [0])
      await networks.finds(W.overlaps('10.1.5.0/24'), [0, 1])
    })

    test('full-text search', async () => {
      const texts = ['The fat cats sat', 'A cat and a dog and a cat', 'Dogs only']
      const { finds, computed } = await tableOf(on, 'articles', C.text(), texts)
      await finds(W.matches('cat', 'english'), [0, 1])
      await finds(W.matches('cat -dog', 'english'), [0])
      await finds(W.matches('"fat cat" or only', 'simple'), [2])
      await finds(W.matches("') & !(", 'english'), [])
      const [once, twice, never] = await computed((text) => Expr.searchRank(text, 'cat', 'english'))
      expect([twice > once, once > never]).toEqual([true, true])
      const vectors = await computed((text) => Expr.searchVector(text, 'english'))
      expect(vectors[0]).toBe("'cat':3 'fat':2 'sat':4")
      await (
        await tableOf(on, 'vectors', C.tsvector(), vectors.slice(0, 3))
      ).finds(W.matches('dogs', 'english'), [1, 2])
    })

    test('distances on the globe are in metres', async ({ skip }) => {
      if (!(await isAvailable(on, C.geography()))) skip('the server lacks PostGIS')
      const { computed } = await tableOf(on, 'places', C.geography({ shape: 'Point' }), [point(1, 0)])
      expect((await computed((place) => Expr.distance(place, point(0, 0))))[0]).toBeCloseTo(111319.49, 1)
    })
  },
  ['postgres'],
)

eachDatabase(
  'geometry',
  (on) => {
    test('overlap and distance', async ({ skip }) => {
      if (!(await isAvailable(on, C.geometry()))) skip('the server lacks PostGIS')
      const { finds, computed } = await tableOf(on, 'spots', C.geometry({ shape: 'Point' }), [
        point(0, 0),
        point(3, 4),
        point(2, 1),
      ])
      await finds(W.overlaps({ type: 'Polygon', coordinates: [square(0, 2)] }), [0, 2])
      expect(await computed((spot) => Expr.distance(spot, point(0, 0)))).toEqual([0, 5, Math.sqrt(5), null])
    })
  },
  ['postgres', 'mysql'],
)

eachDatabase(
  'unsigned and zerofill',
  (on) => {
    test('are declared to MySQL', async () => {
      await tableOf(on, 'padded', C.zerofill(C.integer(16)), [42])
      expect(await on.raw("SELECT CONCAT(value, '') FROM padded WHERE id = 0")).toEqual([['00042']])
      await tableOf(on, 'counts', C.unsigned(C.integer()), [])
      await expect(on.raw('INSERT INTO counts VALUES (5, -1)')).rejects.toThrow(/range/i)
    })
  },
  ['mysql'],
)
