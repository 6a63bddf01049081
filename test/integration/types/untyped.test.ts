import { expect, test } from 'vitest'
import { Column as C, Db } from 'sequent-orm'
import { eachDatabase } from '../../support/databases.js'
import { isAvailable } from './extensions.js'
import { point, span } from './samples.js'

eachDatabase(
  'values that no model describes',
  (on) => {
    const rowOf = async (statement) => (await on.run(Db.execute(statement))).rows[0]

    test('arrays and ranges are read member by member, exactly', async () => {
      const row = await rowOf(Db.sql`SELECT
        '{{1,NULL},{3,4}}'::int[] AS matrix, '[0:1]={a,"b c"}'::text[] AS shifted, '{9007199254740993}'::int8[] AS big,
        '{1.10,12345678901234567890.123}'::numeric[] AS decimals, ARRAY['[1]'::jsonb] AS documents, '{t}'::bool[] AS flags,
        int4range(1, 3, '[]') AS whole, numrange(1.50, NULL) AS prices,
        tstzrange('2024-01-01 12:00+02', 'infinity') AS instants, ARRAY[daterange('2024-01-01', '2024-01-01')] AS days`)
      expect(row).toEqual({
        matrix: [
          [1, null],
          [3, 4],
        ],
        shifted: ['a', 'b c'],
        big: [9007199254740993n],
        decimals: ['1.10', '12345678901234567890.123'],
        documents: [[1]],
        flags: [true],
        whole: span(1, 4),
        prices: span('1.50', null),
        instants: span(new Date('2024-01-01T10:00Z'), 'infinity'),
        days: ['empty'],
      })
    })

    test('so are the types of a database’s own, even ones made after connecting', async () => {
      await on.raw("CREATE TYPE mood AS ENUM ('so so', 'glad')")
      expect(await rowOf(Db.sql`SELECT '{"so so",glad}'::mood[] AS moods`)).toEqual({ moods: ['so so', 'glad'] })
      await isAvailable(on, C.hstore())
      expect(await rowOf(Db.sql`SELECT 'a=>1,b=>NULL'::hstore AS map`)).toEqual({ map: { a: '1', b: null } })
    })

    test('a geometry names its reference system', async ({ skip }) => {
      if (!(await isAvailable(on, C.geometry()))) skip('the server lacks PostGIS')
      expect(await rowOf(Db.sql`SELECT 'SRID=4326;POINT(1 2)'::geometry AS place`)).toEqual({
        place: { ...point(1, 2), crs: { type: 'name', properties: { name: 'EPSG:4326' } } },
      })
    })
  },
  ['postgres'],
)

test.each([
  [() => C.float(16), '32 or 64 bits'],
  [() => C.array('text'), 'Expected a column'],
  [() => C.array(C.nullable(C.array(C.text()))), 'cannot be nullable'],
  [() => C.range(C.text()), 'but not text'],
  [() => C.geometry({ shape: 'Circle' }), 'A shape is one of'],
  [() => C.geography({ srid: 1.5 }), 'positive integer'],
  [() => C.unsigned(C.text()), 'this column is text'],
  [() => C.textual(C.text()), 'Only JSON'],
  [() => C.native(''), 'name of a type'],
])('a malformed column says what is wrong (%#)', (declare, complaint) => {
  expect(declare).toThrow(expect.objectContaining({ name: 'SchemaError', message: expect.stringContaining(complaint) }))
})
