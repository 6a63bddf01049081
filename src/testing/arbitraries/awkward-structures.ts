/** Candidates for arrays, ranges, hstore and networks. Those that a column cannot hold are sifted out later. */
import type { Range, RangeBound } from '../../model/range.js'
import { fc } from '../fast-check.js'
import type { Candidates } from './awkward.js'
import { either, pick, upTo } from './choice.js'

/** Text that means something inside the literal of an array or an hstore. */
export const LITERAL_SYNTAX = [',', 'a,b', '{', '}', '{}', '"a"', '\\"', '=>', 'a=>b', '[0:1]=', '__proto__']

const anyOfThem = ({ common, awkward, any }: Candidates): NonNullable<Candidates['any']> =>
  either([4, pick(common)], [2, awkward.length === 0 ? undefined : pick(awkward)], [1, any])

export const arraysOf = (members: Candidates): Candidates => {
  const [a, b = a, c = b] = members.common
  return {
    common: [[], [a], [b], [a, b], [a, b, c]],
    awkward: [
      ...[[null], [a, null], [null, a], [null, null], [a, a], [b, a]].flatMap((list) => [list, list]),
      ...members.awkward.map((member, index) => (index % 2 === 0 ? [member] : [a, member])),
    ],
    any: upTo(4, either([6, anyOfThem(members)], [1, fc.constant(null)])),
  }
}

/** The rows of an array have to be equally long. The same members come in different shapes. */
export const gridsOf = (rows: Candidates): Candidates => {
  const filled = [...rows.common, ...rows.awkward].filter((row) => Array.isArray(row) && row.length > 0)
  const [a, b = a, both = b] = filled
  return {
    common: [[], [a], [both], [a, b], [b, a]],
    awkward: filled.map((row, index) => (index % 2 === 0 ? [row] : [row, row])),
  }
}

type Bound = RangeBound<unknown> | null

const boundsAt = (values: ReadonlyArray<unknown>, ...inclusions: ReadonlyArray<boolean>): ReadonlyArray<Bound> =>
  values.flatMap((value) => inclusions.map((inclusive) => ({ value, inclusive })))

const between = (lowers: ReadonlyArray<Bound>, uppers: ReadonlyArray<Bound>): ReadonlyArray<Range<unknown>> =>
  lowers.flatMap((lower) => uppers.map((upper) => ({ lower, upper })))

const INFINITIES = ['-infinity', 'infinity']

/** Ranges over so few points that they often touch, nest, or are one range spelt in two ways. */
export const rangesOf = (bounds: Candidates): Candidates => {
  const points = bounds.common.slice(0, 3)
  const near = [null, ...boundsAt(points, true, false)]
  const endless = boundsAt(INFINITIES, true, false)
  const far = [...endless, ...boundsAt(bounds.awkward, true, false)]
  const values = either([8, anyOfThem(bounds)], [1, pick(INFINITIES)])
  const bound = either<unknown>([1, fc.constant(null)], [5, fc.record({ value: values, inclusive: fc.boolean() })])
  return {
    common: ['empty', ...between([null, ...boundsAt(points, true)], [null, ...boundsAt(points, false)])],
    awkward: [
      'empty',
      ...between(near, near),
      ...between(endless, endless),
      ...between(far, [null]),
      ...between([null], far),
    ],
    any: fc.tuple(bound, bound).map(([lower, upper]) => ({ lower, upper })),
  }
}

export const hstoresOf = (texts: Candidates): Candidates => {
  const text = anyOfThem(texts)
  return {
    common: [{}, { a: 'a' }, { a: 'b' }, { a: null }, { a: 'a', b: 'b' }, { b: 'b', a: 'a' }],
    awkward: [
      { '': '' },
      { a: 'NULL' },
      { a: 'a', b: null },
      ...texts.awkward.map((key) => ({ [key as string]: key })),
    ],
    any: upTo(3, fc.tuple(text, either([4, text], [1, fc.constant(null)]))).map(Object.fromEntries),
  }
}

/** Mostly zeros, as their runs decide how an address is spelt. */
const groups = fc.array(pick(['0', '0', '0', '1', 'ffff', '0DB8']), { minLength: 8, maxLength: 8 })

const bytes = fc.array(pick([0, 0, 1, 128, 192, 255]), { minLength: 4, maxLength: 4 })

export const NETWORKS: Candidates = {
  common: ['192.0.2.0/24', '192.0.2.0/25', '192.0.2.1', '192.0.2.129/24', '2001:db8::/32', '2001:db8::1'],
  awkward: [
    ...['0.0.0.0/0', '::/0', '0.0.0.0', '::', '255.255.255.255', '192.0.2.1/32', '192.0.2.128/25', '192.0.2.1/0'],
    ...['192.0.2.0/23', '192.0.2.0/31', '198.51.100.0/25', '2001:db8::1/32', '2001:DB8:0:0:0:0:0:1/128'],
    // IPv6 addresses that hold an IPv4 one, or start with the same bits.
    ...['::ffff:192.0.2.1', '::ffff:c000:200/120', '::192.0.2.1', 'c000:200::/24', '2001:db8:0:0:1:0:0:1'],
  ],
  any: either(
    [1, fc.tuple(bytes, pick([32, 32, 31, 25, 24, 9])).map(([all, bits]) => `${all.join('.')}/${bits}`)],
    [2, fc.tuple(groups, pick([128, 128, 127, 112, 65])).map(([all, bits]) => `${all.join(':')}/${bits}`)],
  ),
}
