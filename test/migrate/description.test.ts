import { expect, test } from 'vitest'
import * as D from '../../src/algebra/schema/description.js'

test('a name keeps its schema, and needs none', () => {
  for (const ref of ['a', { name: 'a', schema: 's' }]) expect(D.refOf(D.qualified(ref))).toEqual(ref)
})

test('a label leaves out the connection’s own schema', () => {
  const refs = ['a', { name: 'a', schema: 'own' }, { name: 'a', schema: 'other' }]
  expect(refs.map((ref) => D.labelOf(ref, 'own'))).toEqual(['a', 'a', 'other.a'])
})

test('a name is found in its own schema alone', () => {
  const all = [{ name: 'a', schema: 'other' }, { name: 'b' }, { name: 'a', schema: 'own' }]
  expect(D.findNamed(all, 'a', 'own')).toBe(all[2])
  expect(D.findNamed(all, 'a')).toBeUndefined()
  expect(D.findNamed(undefined, 'a')).toBeUndefined()
})

test('keys are read from a table’s constraints, if it has any', () => {
  const foreign = { kind: 'foreign', columns: ['c'] }
  const table = { constraints: [{ kind: 'unique', columns: ['u'] }, { kind: 'primary', columns: ['a', 'b'] }, foreign] }
  expect([D.primaryKeyOf(table), D.foreignKeysIn(table)]).toEqual([['a', 'b'], [foreign]])
  expect([D.primaryKeyOf({}), D.foreignKeysIn({})]).toEqual([[], []])
})

test('compacting drops only what means the same as absent', () =>
  expect(D.compact({ a: undefined, b: false, c: 0, d: null, e: true })).toStrictEqual({ c: 0, d: null, e: true }))
