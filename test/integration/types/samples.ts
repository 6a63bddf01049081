/** For each column type, values that must come back as they went in, and values that must be refused. */
import * as t from 'io-ts'
import { Column as C } from 'sequent-orm'
import type { DatabaseName } from '../../support/databases.js'

export interface Sample {
  readonly column: unknown
  /** All different, and ascending unless `unordered`. */
  readonly values: ReadonlyArray<unknown>
  readonly unordered?: boolean | ReadonlyArray<DatabaseName>
  readonly refused?: ReadonlyArray<unknown>
  readonly only?: ReadonlyArray<DatabaseName>
}

const at = (text: string) => new Date(text)
const bytes = (...each: Array<number>) => Buffer.from(each)
export const point = (...coordinates: Array<number>) => ({ type: 'Point' as const, coordinates })
export const square = (from: number, to: number) => [
  [from, from],
  [to, from],
  [to, to],
  [from, to],
  [from, from],
]
export const span = <A>(lower: A | null, upper: A | null, ends = '[)') => ({
  lower: lower === null ? null : { value: lower, inclusive: ends[0] === '[' },
  upper: upper === null ? null : { value: upper, inclusive: ends[1] === ']' },
})

const INSTANTS = [
  '0001-01-01T00:00:00.000Z',
  '0099-12-31T23:59:59.999Z',
  '1582-10-10T12:00:00.000Z',
  '1883-11-18T12:03:57.001Z',
  '1969-12-31T23:59:59.999Z',
  '1970-01-01T00:00:00.000Z',
  '2024-03-10T02:30:00.000Z',
  '2024-11-03T05:30:00.000Z',
  '2024-11-03T05:30:00.010Z',
  '2024-11-03T06:30:00.000Z',
  '9999-12-31T23:59:59.999Z',
].map(at)

const AWKWARD = ['', ' a ', '"', '$1 ? @p1', "'; --", 'NULL', '\\', 'a,b', 'a=>b', '{x}', 'é', '😀']

const SHAPES = [
  point(0.1, -179.99999999999997),
  {
    type: 'MultiPoint',
    coordinates: [
      [1, 2],
      [3, 4],
    ],
  },
  {
    type: 'LineString',
    coordinates: [
      [0, 0],
      [1 / 3, 1e-7],
    ],
  },
  {
    type: 'MultiLineString',
    coordinates: [
      [
        [0, 0],
        [1, 1],
      ],
      [
        [2, 2],
        [3, 3],
      ],
    ],
  },
  { type: 'Polygon', coordinates: [square(0, 10), square(2, 3)] },
  { type: 'MultiPolygon', coordinates: [[square(0, 1)], [square(5, 6)]] },
  { type: 'GeometryCollection', geometries: [point(1, 2), { type: 'Polygon', coordinates: [square(0, 1)] }] },
  { ...point(7, 8), crs: { type: 'name', properties: { name: 'EPSG:3857' } } },
]

const Cents = new t.Type<{ cents: number }, string, unknown>(
  'Cents',
  (value): value is { cents: number } => Number.isInteger((value as { cents?: unknown })?.cents),
  (text) => t.success({ cents: Number(String(text).replace('.', '')) }),
  ({ cents }) => (cents / 100).toFixed(2),
)

const nested = (depth: number): unknown => (depth === 0 ? 1 : [nested(depth - 1)])

const postgres: ReadonlyArray<DatabaseName> = ['postgres']

export const SAMPLES: Readonly<Record<string, Sample>> = {
  text: { column: C.text(), values: AWKWARD, refused: [1, '\ud800', {}] },
  shortText: { column: C.text(2), values: ['0', '00', '1', 'éé'], refused: ['abc'] },
  shortEmoji: { column: C.text(2), values: ['😀😀'], refused: ['😀😀😀'], only: ['sqlite', 'postgres', 'mysql'] },
  longText: { column: C.text(100_000), values: ['a'.repeat(100_000), 'b'] },
  textWithNul: { column: C.text(), values: ['a', 'a\0b', 'a\0c'], only: ['sqlite', 'mysql'] },
  postgresText: { column: C.text(), values: ['a'], refused: ['a\0b'], only: postgres },
  integer8: { column: C.integer(8), values: [-128, 0, 127], refused: [128, -129] },
  integer16: { column: C.integer(16), values: [-32768, 2, 10, 32767], refused: [32768] },
  integer24: { column: C.integer(24), values: [-8388608, 8388607], refused: [8388608] },
  integer32: { column: C.integer(), values: [-(2 ** 31), 0, 2 ** 31 - 1], refused: [2 ** 31, 1.5, '1', NaN, 1n] },
  integer53: { column: C.integer(53), values: [1 - 2 ** 53, 3e9, 2 ** 53 - 2, 2 ** 53 - 1], refused: [2 ** 53] },
  bigint: {
    column: C.bigint(),
    values: [-(2n ** 63n), 0n, 9n, 2n ** 53n, 2n ** 53n + 1n, 2n ** 63n - 2n, 2n ** 63n - 1n],
    refused: [2n ** 63n, 1],
  },
  unsigned8: { column: C.unsigned(C.integer(8)), values: [0, 255], refused: [-1, 256] },
  unsigned16: { column: C.unsigned(C.integer(16)), values: [0, 65535], refused: [65536] },
  unsigned32: { column: C.unsigned(C.integer()), values: [0, 2 ** 32 - 1], refused: [-1, 2 ** 32] },
  unsignedBigint: {
    column: C.unsigned(C.bigint()),
    values: [0n, 2n ** 63n, 2n ** 64n - 2n, 2n ** 64n - 1n],
    refused: [-1n, 2n ** 64n],
    only: ['postgres', 'mysql', 'mssql'],
  },
  sqliteUnsignedBigint: {
    column: C.unsigned(C.bigint()),
    values: [2n ** 63n - 1n],
    refused: [2n ** 63n],
    only: ['sqlite'],
  },
  zerofillInteger: { column: C.zerofill(C.integer()), values: [0, 42], refused: [-1] },
  zerofillBigint: { column: C.zerofill(C.bigint()), values: [0n, 42n] },
  zerofillDecimal: { column: C.zerofill(C.decimal(8, 2)), values: ['0.00', '1.50', '10.00'], refused: ['-0.01'] },
  unsignedFloat: { column: C.unsigned(C.float()), values: [0, 0.5], refused: [-0.5] },
  float: {
    column: C.float(),
    values: [
      -Number.MAX_VALUE,
      -1,
      0,
      2.2250738585072014e-308,
      0.1,
      0.3,
      0.1 + 0.2,
      1 / 3,
      3e9,
      2 ** 53 + 2,
      1e21,
      Number.MAX_VALUE,
    ],
    refused: ['1'],
  },
  infiniteFloat: { column: C.float(), values: [-Infinity, 0, Infinity], only: ['postgres', 'sqlite'] },
  postgresFloat: { column: C.float(), values: [-0, Number.MIN_VALUE, NaN], only: postgres },
  finiteFloat: { column: C.float(), values: [1], refused: [NaN, Infinity], only: ['mysql', 'mssql'] },
  sqliteFloat: { column: C.float(), values: [1], refused: [NaN], only: ['sqlite'] },
  float32: {
    column: C.float(32),
    values: [-1.5, 0, 1e-30, 0.1, 1234567, 16777216, 3e38],
    refused: [1 / 3, 16777217, 1e39],
  },
  decimal: {
    column: C.decimal(10, 2),
    values: ['-99999999.99', '-10.00', '-9.00', '-0.01', '0.00', '0.10', '9.50', '10.00', '99999999.99'],
    refused: ['0.001', '100000000', 1.5, '1e3', '', 'NaN'],
  },
  wideDecimal: {
    column: C.decimal(38, 18),
    values: [
      '-99999999999999999999.999999999999999999',
      '-0.000000000000000001',
      '9.000000000000000000',
      '12345678901234567890.000000000000000001',
      '12345678901234567890.000000000000000002',
    ],
  },
  wholeDecimal: {
    column: C.decimal(20, 0),
    values: ['-10', '0', '9', '100', '99999999999999999999'],
    refused: ['0.5'],
  },
  boolean: { column: C.boolean(), values: [false, true], refused: [0, 'true'] },
  timestamp: {
    column: C.timestamp(),
    values: INSTANTS,
    refused: [new Date(NaN), at('+010000-01-01T00:00Z'), '2024-01-01'],
  },
  zonelessTimestamp: { column: C.timestamp({ zoned: false, precision: 7 }), values: INSTANTS },
  wholeSeconds: {
    column: C.timestamp({ precision: 0 }),
    values: [at('2024-01-01T00:00:01Z')],
    refused: [at('2024-01-01T00:00:00.5Z')],
  },
  date: {
    column: C.date(),
    values: ['0001-01-01', '1582-10-10', '2011-12-30', '2024-02-29', '9999-12-31'],
    refused: ['2023-02-29', '2024-1-1', '0000-01-01', at('2024-01-01')],
  },
  time: {
    column: C.time(),
    values: ['00:00:00', '00:00:00.000001', '09:30:10', '09:30:10.25', '23:59:59.999999'],
    refused: ['24:00:00', '1:00', '00:00:00.1234567'],
  },
  uuid: {
    column: C.uuid(),
    values: [
      '00000000-0000-0000-0000-00000000000f',
      '0a000000-0000-4000-8000-000000000001',
      'f0000000-0000-0000-0000-000000000000',
    ],
    unordered: ['mssql'],
    refused: ['nope'],
  },
  enum: {
    column: C.enumOf(['low', "it's", 'a\\b', '2', '1', 'high']),
    values: ['low', "it's", 'a\\b', '2', '1', 'high'],
    refused: ['LOW', 1],
  },
  binary: { column: C.binary(), values: [bytes(), bytes(0, 1), bytes(39, 92), bytes(255, 254)], refused: ['ab'] },
  shortBinary: { column: C.binary(2), values: [bytes(1), bytes(1, 2)], refused: [bytes(1, 2, 3)] },
  json: {
    column: C.json(),
    values: [
      {},
      [],
      [1, 2],
      [2, 1],
      '',
      '123',
      123,
      0.1 + 0.2,
      1e21,
      true,
      false,
      'null',
      { a: [null, { '"\\': AWKWARD }] },
      nested(31),
    ],
    unordered: true,
    refused: [NaN, 1n, at('2024-01-01'), [undefined], { a: Infinity }, { '\ud800': 1 }, new Map(), nested(600)],
    only: ['sqlite', 'postgres', 'mysql'],
  },
  textualJson: {
    column: C.textual(C.json()),
    values: [{ b: 1, a: [2] }, 'x'],
    unordered: true,
    only: ['sqlite', 'postgres', 'mysql'],
  },
  native: { column: C.native('interval'), values: ['01:30:00', '1 day'], only: postgres },
  postgresJson: { column: C.json(), values: ['\\u0000'], unordered: true, refused: [{ a: '\0' }], only: postgres },
  mysqlJson: { column: C.json(), values: [1], unordered: true, refused: [nested(120)], only: ['mysql'] },
  checkedJson: {
    column: C.json(t.type({ n: t.number })),
    values: [{ n: 1 }],
    unordered: true,
    refused: [{ n: '1' }],
    only: ['sqlite', 'postgres', 'mysql'],
  },
  custom: {
    column: C.custom(Cents)(C.decimal(6, 2)),
    values: [{ cents: -5 }, { cents: 950 }, { cents: 1000 }],
    refused: ['1.00', { cents: 1e7 }],
  },

  textArray: {
    column: C.array(C.nullable(C.text())),
    values: [[], [null], ['NULL'], AWKWARD],
    unordered: true,
    refused: ['{a}', [1], ['\0'], [undefined]],
    only: postgres,
  },
  shortTextArray: {
    column: C.array(C.text(2)),
    values: [['a'], ['a', 'bb']],
    refused: [['abc'], [null]],
    only: postgres,
  },
  integerArray: { column: C.array(C.integer()), values: [[], [1], [1, 2], [10]], only: postgres },
  matrix: {
    column: C.array(C.array(C.integer())),
    values: [
      [],
      [
        [1, 2],
        [3, 4],
      ],
    ],
    refused: [[[1], [2, 3]], [[]], [1]],
    only: postgres,
  },
  bigintArray: { column: C.array(C.bigint()), values: [[2n ** 63n - 1n]], only: postgres },
  decimalArray: {
    column: C.array(C.decimal(30, 2)),
    values: [['1.50', '12345678901234567890123.01']],
    refused: [['0.001']],
    only: postgres,
  },
  floatArray: { column: C.array(C.float(32)), values: [[0.1, -Infinity]], only: postgres },
  booleanArray: { column: C.array(C.boolean()), values: [[false], [true, false]], only: postgres },
  timestampArray: { column: C.array(C.timestamp()), values: [INSTANTS], only: postgres },
  dateArray: { column: C.array(C.date()), values: [['2024-02-29']], only: postgres },
  binaryArray: { column: C.array(C.binary()), values: [[bytes(), bytes(0, 92, 34)]], only: postgres },
  jsonArray: { column: C.array(C.json()), values: [[[1, [2]], { a: '"' }, 'NULL']], only: postgres },
  enumArray: {
    column: C.array(C.enumOf(['z', 'a b'])),
    values: [['z'], ['a b', 'z']],
    refused: [['y']],
    only: postgres,
  },
  customArray: {
    column: C.array(C.custom(Cents)(C.decimal(6, 2))),
    values: [[{ cents: 950 }]],
    refused: [['9.50']],
    only: postgres,
  },
  rangeArray: { column: C.array(C.range(C.timestamp())), values: [['empty', span(INSTANTS[5], null)]], only: postgres },
  hstoreArray: { column: C.array(C.hstore()), values: [[{ '"': '\\', b: null }, {}]], only: postgres },
  geometryArray: { column: C.array(C.geometry()), values: [[point(1, 2), point(3, 4)]], only: postgres },
  integerRange: {
    column: C.range(C.integer()),
    values: ['empty', span(null, 5), span(null, null), span(-1, 2), span(1, null)],
    refused: [span(1.5, 2), span('-infinity', '1'), [1, 2], { lower: null }],
    only: postgres,
  },
  bigintRange: { column: C.range(C.bigint()), values: [span(2n ** 53n + 1n, 2n ** 63n - 1n)], only: postgres },
  decimalRange: {
    column: C.range(C.decimal(30, 2)),
    values: [
      span('-infinity', '0.10', '(]'),
      span('0.10', '0.10', '[]'),
      span('0.10', '12345678901234567890123.01', '()'),
    ],
    refused: [span('0.001', null)],
    only: postgres,
  },
  dateRange: {
    column: C.range(C.date()),
    values: [span('2024-02-28', '2024-03-01'), span('2024-03-01', 'infinity')],
    only: postgres,
  },
  timestampRange: {
    column: C.range(C.timestamp()),
    values: [span(null, INSTANTS[0]), span('-infinity', 'infinity', '[]'), span(INSTANTS[3], INSTANTS[8], '(]')],
    only: postgres,
  },
  zonelessRange: {
    column: C.range(C.timestamp({ zoned: false })),
    values: [span(INSTANTS[6], INSTANTS[8])],
    only: postgres,
  },
  hstore: {
    column: C.hstore(),
    values: [{}, { a: null }, { a: 'NULL' }, Object.fromEntries([...AWKWARD, '__proto__'].map((text) => [text, text]))],
    unordered: true,
    refused: [{ a: 1 }, [], { a: '\0' }, { a: undefined }],
    only: postgres,
  },
  citext: { column: C.citext(), values: ['apple', 'Banana', 'cherry'], only: postgres },
  inet: {
    column: C.inet(),
    values: ['9.0.0.1', '10.0.0.1/8', '::1'],
    refused: ['10.0.0', '10.0.0.1/33', 'fe80::1%eth0'],
    only: postgres,
  },
  cidr: { column: C.cidr(), values: ['10.0.0.0/8', '2001:db8::/32'], only: postgres },
  macaddr: {
    column: C.macaddr(),
    values: ['08:00:2b:01:02:03', 'ff:ff:ff:ff:ff:ff'],
    refused: ['08:00'],
    only: postgres,
  },
  tsvector: { column: C.tsvector(), values: ['', "'cat':2 'fat':1A"], unordered: true, only: postgres },
  geometry: {
    column: C.geometry(),
    values: SHAPES,
    unordered: true,
    refused: [
      point(1),
      point(NaN, 1),
      'POINT(1 2)',
      { type: 'Polygon', coordinates: [square(0, 1).slice(0, 4)] },
      { ...point(1, 2), bbox: [] },
    ],
    only: ['postgres', 'mysql'],
  },
  point: {
    column: C.geometry({ shape: 'Point', srid: 4326 }),
    values: [point(139.69, 35.69), point(35.69, 13)],
    unordered: true,
    refused: [SHAPES[1], SHAPES[7]],
    only: ['postgres', 'mysql'],
  },
  flatGeometry: {
    column: C.geometry(),
    values: [point(1, 2)],
    unordered: true,
    refused: [point(1, 2, 3), point()],
    only: ['mysql'],
  },
  solidGeometry: {
    column: C.geometry(),
    values: [
      point(1, 2, 0),
      point(),
      { type: 'LineString', coordinates: [] },
      { type: 'MultiPoint', coordinates: [[1, 2, 3]] },
      {
        type: 'MultiLineString',
        coordinates: [
          [
            [0, 0, 1],
            [1, 1, 2],
          ],
        ],
      },
      { type: 'MultiPolygon', coordinates: [[square(0, 1).map((position) => [...position, 5])]] },
      { type: 'GeometryCollection', geometries: [point(1, 2, 3)] },
      { type: 'GeometryCollection', geometries: [] },
    ],
    unordered: true,
    refused: [
      {
        type: 'LineString',
        coordinates: [
          [0, 0],
          [1, 1, 1],
        ],
      },
    ],
    only: postgres,
  },
  geography: {
    column: C.geography(),
    values: [point(139.69, 35.69)],
    unordered: true,
    refused: [point(35.69, 139.69)],
    only: postgres,
  },
}
