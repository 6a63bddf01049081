/** From a driver's rows to objects, with rows that are made up here. */
import { flow, pipe } from 'fp-ts/lib/function.js'
import { describe, expect, test } from 'vitest'
import { Column as C, Model as M, Query as Q } from 'sequent-orm'
import { sqliteDialect } from 'sequent-orm/sqlite'
import { clausesOf } from '../../src/algebra/clauses.js'
import { awaitingIn, NOTHING_AWAITED, Waiting } from '../../src/compile/read/assemble.js'
import { planRead } from '../../src/compile/read/plan.js'
import { decoderSource, generatedDecoder, interpretedDecoder } from '../../src/compile/read/row-decoder.js'
import { Post, User } from '../integration/blog.js'
import { computing } from './nodes.js'

const planOf = (query) => planRead(clausesOf(query), sqliteDialect)
const resultOf = (rows, kinds = []) => ({ rows, columns: () => kinds.map((kind) => ({ type: { kind } })) })

describe('a row decoder', () => {
  const leaf = (column) => ({ fields: [{ name: 'n', column }], nested: [], loads: [] })
  const layout = {
    fields: [{ name: 'a', column: 0 }],
    nested: [
      { name: 'always', present: [], layout: leaf(1) },
      { name: 'maybe', present: [2], layout: leaf(2) },
    ],
    loads: [
      { name: 'x', load: 0 },
      { name: 'y', load: 1 },
    ],
  }
  const decoders = [String, BigInt, Boolean]

  test.each([interpretedDecoder, generatedDecoder])('gives fields, joined rows and awaited relations: %#', (make) => {
    const decode = (raw) => make(layout, decoders)(raw, (load, from, _, name) => [load, from[0], name])
    expect(decode([1, 2, 3])).toEqual({ a: '1', always: { n: 2n }, maybe: { n: true }, x: [0, 1, 'x'], y: [1, 1, 'y'] })
    expect(decode([null, null, null])).toMatchObject({ a: null, always: { n: null }, maybe: null })
  })

  test('is generated once, when a plan has read 200 rows', () => {
    const source = decoderSource(layout, decoders)
    const given = [150, 49, 1, 1, 500].map((rows) => source(rows))
    expect(given.map((decode) => given.indexOf(decode))).toEqual([0, 0, 2, 2, 2])
  })
})

test('a column with no type of its own is read as the type that the database reports', () => {
  const { reader } = planOf(pipe(User, Q.select('id'), computing({ _tag: 'Call', name: 'f', args: [] })))
  const read = (...kinds) => reader(resultOf([[1, 1]], kinds), NOTHING_AWAITED)
  expect(read('boolean', 'boolean')).toEqual([{ id: 1, x: true }])
  expect(read('boolean', 'bigint')).toEqual([{ id: 1, x: 1n }])
  expect(read()).toEqual([{ id: 1, x: 1 }])
})

test('a value that cannot be decoded is blamed on its own field, and never on a NULL', () => {
  const { T } = M.schema({ T: M.table('t', { first: C.nullable(C.timestamp()), second: C.timestamp() }) })
  const rows = [
    [null, '2024-01-01 00:00:00'],
    [null, 'never'],
  ]
  expect(() => planOf(T).reader(resultOf(rows), NOTHING_AWAITED)).toThrow('The stored value of T.second')
})

test('a joined row whose fields are all NULL is there, unless the join is a left one that found none', () => {
  const ages = pipe(User, Q.select('age'))
  const joined = flow(
    Q.join('inner', ages, () => ({})),
    Q.leftJoin('left', ages, () => ({})),
  )
  const { reader } = planOf(pipe(Post, Q.select('id'), joined))
  const rows = [
    [1, null, null, 7],
    [2, null, null, null],
  ]
  expect(reader(resultOf(rows), NOTHING_AWAITED)).toEqual([
    { id: 1, inner: { age: null }, left: { age: null } },
    { id: 2, inner: { age: null }, left: null },
  ])
})

describe('the parents that wait for a relation', () => {
  const waitingOn = (parts, many = true) => {
    const keys = Array.from({ length: parts }, (_, part) => (raw) => raw[part])
    return new Waiting({ keys, childKeys: keys, many })
  }

  test.each([
    ['instants', (n) => [new Date(n)]],
    ['bytes', (n) => [Buffer.from([0x80 + n])]],
    ['documents', (n) => [{ n }]],
    ['pairs', (n) => [1n, new Date(n)]],
  ])('find their rows by keys that are equal %s', (_, key) => {
    const waiting = waitingOn(key(0).length)
    const found = [1, 2, 1].map((n) => awaitingIn([waiting])(0, key(n), {}, 'r'))
    waiting.deliver([key(1), key(3)], ['one', 'three'])
    expect(found).toEqual([['one'], [], ['one']])
    expect(waiting.lists).toEqual(key(0).map((_, part) => [key(1)[part], key(2)[part]]))
    expect(waiting.isEmpty).toBe(false)
  })

  test.each([[[null]], [[1, null]]])('ask for nothing when a key has a NULL: %j', (key) => {
    const [many, one] = [waitingOn(key.length), waitingOn(key.length, false)]
    expect([many.add(key, {}, 'r'), one.add(key, {}, 'r')]).toEqual([[], null])
    expect([many.isEmpty, one.isEmpty]).toEqual([true, true])
  })
})
