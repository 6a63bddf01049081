import fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import { describe, expect, test } from 'vitest'
import { Query as Q, Where as W } from 'sequent-orm'
import { Arbitrary, evaluate, holds } from 'sequent-orm/testing'
import { rightOf } from '../support/databases.js'
import { Customer, shop } from '../support/shop.js'
import { check, sample } from './support.js'

const { meet, join, not, implies, zero, one } = W.getBooleanAlgebra()
const filter = Arbitrary.filter(Customer, { depth: 1 })
const data = fc.constantFrom(...sample(Arbitrary.dataSet(shop), 20))

const idsOf = (where, rows) => rightOf(evaluate(pipe(Customer, Q.where(where)), rows)).map(({ id }) => id)

describe('filters form a Boolean algebra, NULLs included', () => {
  test.each([
    ['and commutes', (p, q) => [meet(p, q), meet(q, p)]],
    ['or commutes', (p, q) => [join(p, q), join(q, p)]],
    ['and associates', (p, q, r) => [meet(meet(p, q), r), meet(p, meet(q, r))]],
    ['or associates', (p, q, r) => [join(join(p, q), r), join(p, join(q, r))]],
    ['and distributes over or', (p, q, r) => [meet(p, join(q, r)), join(meet(p, q), meet(p, r))]],
    ['or distributes over and', (p, q, r) => [join(p, meet(q, r)), meet(join(p, q), join(p, r))]],
    ['absorption', (p, q) => [meet(p, join(p, q)), p]],
    ['the empty and is the identity of and', (p) => [meet(p, one), p]],
    ['the empty or is the identity of or', (p) => [join(p, zero), p]],
    ['excluded middle', (p) => [join(p, not(p)), W.and()]],
    ['no contradiction', (p) => [meet(p, not(p)), W.or()]],
    ['double negation', (p) => [not(not(p)), p]],
    ['De Morgan', (p, q) => [not(meet(p, q)), join(not(p), not(q))]],
    ['implication', (p, q) => [implies(p, q), not(meet(p, not(q)))]],
  ])('%s', (_, sides) =>
    check(
      fc.property(filter, filter, filter, data, (p, q, r, rows) => {
        const [left, right] = sides(p, q, r)
        expect(idsOf(left, rows)).toEqual(idsOf(right, rows))
      }),
      60,
    ),
  )

  test('the generated filters split the rows, so the laws are not about all or none', () => {
    const cases = sample(fc.tuple(filter, data), 200)
    const splitting = cases.filter(([p, rows]) => idsOf(p, rows).length > 0 && idsOf(not(p), rows).length > 0)
    expect(splitting.length).toBeGreaterThan(70)
  })
})

describe('each operator is the plain predicate', () => {
  const row = { id: 1, name: '', active: true }
  const passes = (field, test, value) => rightOf(holds(Customer, { [field]: test }, { ...row, [field]: value }))
  const ages = [null, 0, 1, 2, 3]

  test.each([
    ['a value', 1, [1]],
    ['null', null, [null]],
    ['eq', W.eq(1), [1]],
    ['eq null', W.eq(null), [null]],
    ['ne', W.ne(1), [null, 0, 2, 3]],
    ['ne null', W.ne(null), [0, 1, 2, 3]],
    ['gt', W.gt(1), [2, 3]],
    ['gte', W.gte(1), [1, 2, 3]],
    ['lt', W.lt(1), [0]],
    ['lte', W.lte(1), [0, 1]],
    ['between', W.between(1, 2), [1, 2]],
    ['in', W.in([1, 3]), [1, 3]],
    ['in with null', W.in([1, null]), [null, 1]],
    ['in only null', W.in([null]), [null]],
    ['in nothing', W.in([]), []],
    ['not in', W.not(W.in([1])), [null, 0, 2, 3]],
    ['not gt', W.not(W.gt(1)), [null, 0, 1]],
    ['or of values', W.or(1, null, W.gt(2)), [null, 1, 3]],
    ['and of tests', W.and(W.gt(0), W.not(2)), [1, 3]],
  ])('%s', (_, operator, expected) => {
    expect(ages.filter((age) => passes('age', operator, age))).toEqual(expected)
  })

  const text = fc.string({ unit: fc.constantFrom(...'aA%_\\.😀\n'), maxLength: 4 })
  const part = fc.string({ unit: fc.constantFrom(...'aA%_\\.😀'), maxLength: 2 })
  test.each([
    ['contains', 'includes'],
    ['startsWith', 'startsWith'],
    ['endsWith', 'endsWith'],
  ])('%s', (operator, method) =>
    check(
      fc.property(text, part, fc.boolean(), (name, search, ignoreCase) => {
        const expected = ignoreCase ? name.toLowerCase()[method](search.toLowerCase()) : name[method](search)
        expect(passes('name', W[operator](search, ignoreCase ? { ignoreCase } : undefined), name)).toBe(expected)
      }),
      500,
    ),
  )

  test.each([
    ['a%', ['a', 'ab', 'a%', 'a\\', 'a😀', 'a\n']],
    ['a_', ['ab', 'a%', 'a\\', 'a😀', 'a\n']],
    ['a\\%', ['a%']],
    ['a\\b', ['ab']],
    ['a\\', ['a\\']],
    ['a\\\\', ['a\\']],
    ['\\a\\\n', ['a\n']],
    ['', ['']],
  ])('like %j', (pattern, expected) => {
    const names = ['', 'a', 'A', 'ab', 'a%', 'a\\', 'a😀', 'a\n', 'ba']
    expect(names.filter((name) => passes('name', W.like(pattern), name))).toEqual(expected)
  })

  test('some, none and every are those of lists', () =>
    check(
      fc.property(data, fc.nat(4), (rows, age) => {
        const older = Q.where({ age: W.gt(age) })
        const isOlder = (other) => other.age !== null && other.age > age
        const having = (test) =>
          rows.Customer.filter(({ id }) => test(rows.Customer.filter(({ referrerId }) => referrerId === id))).map(
            ({ id }) => id,
          )
        expect(idsOf({ referred: W.some() }, rows)).toEqual(having((list) => list.length > 0))
        expect(idsOf({ referred: W.some(older) }, rows)).toEqual(having((list) => list.some(isOlder)))
        expect(idsOf({ referred: W.none(older) }, rows)).toEqual(having((list) => !list.some(isOlder)))
        expect(idsOf({ referred: W.every(older) }, rows)).toEqual(having((list) => list.every(isOlder)))
      }),
      50,
    ))
})
