/** For each SQL type, a few values that tend to break things, and a generator of the rest. The simplest come first. */
import type { DecimalType, SqlType } from '../../model/sql-type.js'
import { type Arbitrary, fc } from '../fast-check.js'
import { Exact } from '../interpreter/exact.js'
import { arraysOf, gridsOf, hstoresOf, LITERAL_SYNTAX, NETWORKS, rangesOf } from './awkward-structures.js'
import { pick } from './choice.js'

export interface Candidates {
  /** So few that rows tie, and that filters find rows. */
  readonly common: ReadonlyArray<unknown>
  readonly awkward: ReadonlyArray<unknown>
  readonly any?: Arbitrary<unknown>
}

/** Letters beyond ASCII are all lower case, as databases disagree about folding them. */
export const CHARACTERS = [...`abAB %_\\'"\`?$:*[]^.-;{},\né\uFFFD😀`]

const AWKWARD_TEXT = [
  ...['%', '_', 'a%', 'a_', '\\', '\\%', 'a\\', "'", "''", '"', '`', '$1', '?', ':name', '@p1', '*', '[a]', 'a ', ' '],
  ...['null', 'NULL', '0', '1e3', '{a,b}', "'; DROP TABLE t; --", '/*', 'a\nb', 'é', '\uFFFD', '😀', 'a😀b', '𝒳'],
]

export const [FIRST, LAST] = [new Date('0001-01-01T00:00:00.000Z'), new Date('9999-12-31T23:59:59.999Z')]

const INSTANTS = ['1969-12-31T23:59:59.999Z', '1970-01-01T00:00:00Z', '2038-01-19T03:14:08Z', '1582-10-10T00:00:00Z']

const decimals = ({ precision, scale }: DecimalType): Candidates => {
  const most = 10n ** BigInt(precision) - 1n
  const text = (units: bigint): string => String(new Exact(units, scale))
  const one = 10n ** BigInt(scale)
  return {
    common: [0n, one, 2n * one, 10n * one, -one, (5n * one) / 2n].map(text),
    awkward: [1n, -1n, most, most - 1n, -most, 9n * one, -10n * one, one / 10n].map(text),
    any: fc.bigInt(-most, most).map(text),
  }
}

const edgesOf = (bits: number): ReadonlyArray<bigint> =>
  [2n ** BigInt(bits - 1), 2n ** BigInt(bits)].flatMap((edge) => [edge - 1n, -edge, 1n - edge])

const uuid = (digit: string): string => [8, 4, 4, 4, 12].map((length) => digit.repeat(length)).join('-')

const text = fc.string({ unit: pick(CHARACTERS), maxLength: 6 })

const TEXTS: Candidates = { common: ['', 'a', 'b', 'A', 'ab'], awkward: AWKWARD_TEXT, any: text }

const QUOTED_TEXTS: Candidates = { ...TEXTS, awkward: ['A', ...LITERAL_SYNTAX, ...AWKWARD_TEXT] }

const anyInstant = fc.date({ min: FIRST, max: LAST, noInvalidDate: true })

const JSON_VALUES = [true, 0, 1.5, '', 'null', '"', '123', [null], { '': { "a'b": ['\\', '😀'] } }, { $gt: 1 }]

export const candidatesOf = (type: SqlType): Candidates | undefined => {
  switch (type.kind) {
    case 'text':
    case 'citext':
      return TEXTS
    case 'integer':
      return {
        common: [0, 1, 2, 3, 4],
        awkward: [-1, -3, 5, 10, ...edgesOf(type.bits).map(Number)],
        any: fc.integer({ min: -128, max: 127 }),
      }
    case 'bigint':
      return {
        common: [0n, 1n, 2n, 2n ** 53n, 2n ** 53n + 1n],
        awkward: [-1n, -(2n ** 53n) - 1n, 2n ** 31n, 2n ** 63n - 2n, ...edgesOf(64)],
        any: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
      }
    case 'float':
      return {
        common: [0, 1, 0.5, 2, -1.25],
        awkward: type.bits === 32 ? [2 ** 20, -3] : [0.1, 0.1 + 0.2, 1e21, -1e-7, 2 ** 53, 1e100, 1e-100],
        any: fc.integer({ min: -4000, max: 4000 }).map((quarters) => quarters / 4),
      }
    case 'decimal':
      return decimals(type)
    case 'boolean':
      return { common: [false, true], awkward: [] }
    case 'timestamp':
      return {
        common: ['2024-02-29T12:00:00Z', '2024-02-29T12:00:00.001Z', '2024-03-31T01:30:00Z'].map(
          (iso) => new Date(iso),
        ),
        awkward: [FIRST, LAST, ...INSTANTS.map((iso) => new Date(iso))],
        any: anyInstant.map((date) => new Date(Math.floor(date.getTime() / 1000) * 1000)),
      }
    case 'date':
      return {
        common: ['2024-02-29', '2024-03-01', '2023-12-31'],
        awkward: ['0001-01-01', '9999-12-31', '1969-12-31', '1582-10-10', '0099-01-01'],
        any: anyInstant.map((date) => date.toISOString().slice(0, 10)),
      }
    case 'time':
      return {
        common: ['00:00:00', '12:00:00', '12:00:00.5'],
        awkward: ['23:59:59.999999', '00:00:00.000001', '12:00:10'],
      }
    case 'uuid':
      return { common: ['0', '1', 'a', 'f'].map(uuid), awkward: [], any: fc.uuid() }
    case 'enum':
      return { common: type.values, awkward: [] }
    case 'json':
      return { common: [{}, [], { a: 1 }, { a: [1, 'a'], b: true }, [{ a: 'a' }, 1]], awkward: JSON_VALUES }
    case 'binary':
      return {
        common: [[], [0], [1], [0, 0]].map((bytes) => Buffer.from(bytes)),
        awkward: [[0xff], [0x27, 0x5c], [0xc3, 0x28], [0x20]].map((bytes) => Buffer.from(bytes)),
        any: fc.uint8Array({ maxLength: 4 }).map((bytes) => Buffer.from(bytes)),
      }
    case 'array': {
      const members = ['text', 'citext'].includes(type.of.kind) ? QUOTED_TEXTS : candidatesOf(type.of)
      if (members === undefined) return { common: [[]], awkward: [[null]] }
      return type.of.kind === 'array' ? gridsOf(members) : arraysOf(members)
    }
    case 'range': {
      const bounds = candidatesOf(type.of)
      return bounds && rangesOf(bounds)
    }
    case 'hstore':
      return hstoresOf(QUOTED_TEXTS)
    case 'inet':
    case 'cidr':
      return NETWORKS
    case 'macaddr':
      return {
        common: ['00:00:5e:00:53:00', '00:00:5e:00:53:ff', '00:00:5e:00:53:0a'],
        awkward: ['00-00-5E-00-53-FF', '00:00:5E:00:53:0A', '00:00:00:00:00:00', 'ff:ff:ff:ff:ff:ff'],
      }
    default:
      return undefined
  }
}
