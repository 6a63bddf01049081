/** The type that the planner gives each expression, which decides how it is bound and how it is read. */
import * as t from 'io-ts'
import { describe, expect, test } from 'vitest'
import { Column as C, Expr as X, Model as M, Query as Q, Where as W } from 'sequent-orm'
import { postgresDialect } from 'sequent-orm/postgres'
import { clausesOf } from '../../src/algebra/clauses.js'
import { fieldRef } from '../../src/algebra/expr.js'
import { stored } from '../../src/algebra/keyset.js'
import { term } from '../../src/algebra/term.js'
import { lower } from '../../src/compile/read/expression.js'
import { open } from '../../src/compile/read/open.js'
import { Context } from '../../src/compile/read/scope.js'

const { T } = M.schema({
  T: M.table('t', {
    int: C.integer(),
    big: C.bigint(),
    real: C.float(),
    price: C.decimal(8, 2),
    rate: C.nullable(C.decimal(8, 4)),
    text: C.text(),
    loose: C.citext(),
    at: C.timestamp(),
    word: C.custom(t.literal('a'))(C.text()),
  }),
})

const unknown = term({ _tag: 'Call', name: 'f', args: [] })

const lowered = (expression) => {
  const { scope } = open(clausesOf(Q.compute('x', expression)(T)), { context: new Context(postgresDialect) })
  return lower(fieldRef('x'), scope)
}

const typeOf = (expression) => {
  const { type, nullable } = lowered(expression)
  return `${type.sql.kind}${type.sql.scale ?? ''}${nullable ? '?' : ''}`
}

test.each([
  [(row) => X.sum(row.int), 'integer?'],
  [(row) => X.sum(row.big), 'bigint?'],
  [(row) => X.sum(row.real), 'float?'],
  [(row) => X.sum(row.price), 'decimal2?'],
  [() => X.sum(unknown), 'native?'],
  [(row) => X.min(row.at), 'timestamp?'],
  [(row) => X.countOf(row.rate), 'integer'],
  [() => X.over(X.denseRank()), 'integer'],
  [(row) => X.add(row.int, unknown), 'native?'],
  [(row) => X.coalesce(row.rate, row.price), 'decimal4'],
  [(row) => X.coalesce(row.int, row.big), 'bigint'],
  [(row) => X.coalesce(row.int, 0.5), 'float'],
  [(row) => X.coalesce(row.text, row.loose), 'text'],
  [(row) => X.coalesce(unknown, row.price), 'decimal2'],
  [() => X.coalesce(unknown, unknown), 'native?'],
  [() => X.coalesce(unknown, 1n), 'bigint'],
  [() => X.value(null), 'native?'],
  [(row) => X.caseOf([[W.and(), row.int]], null), 'integer?'],
])('the type of an expression, with ? where it can be NULL: %#', (expression, type) =>
  expect(typeOf(expression)).toBe(type),
)

test.each([
  (row) => W.or(W.is(row.int, 1), W.is(row.int, 2)),
  (row) => W.not(W.is(row.rate, '1')),
  (row) => W.is(row.text, row.loose),
  (row) => W.is(row.int, unknown),
  (row) => W.is(unknown, row.int),
  () => W.is(unknown, W.like('a')),
  (row) => W.is(row.loose, W.like('a')),
  () => W.is(unknown, W.in([1])),
  () => W.not(unknown),
  () => W.exists(T),
])('a condition is a boolean that is never NULL: %#', (condition) => expect(typeOf(condition)).toBe('boolean'))

describe('a field as it is stored, for a cursor', () => {
  const storedType = (name) => lowered(term(stored(fieldRef(name)))).type

  test('has no codec of the user’s', () => {
    expect(lowered((row) => row.word).type.custom).toBeDefined()
    expect(storedType('word')).toMatchObject({ sql: { kind: 'text' }, custom: undefined })
  })

  test('keeps the server’s text of an instant, and takes no other text', () => {
    const { codec, conversion } = storedType('at')
    const fine = '2024-01-01 00:00:00.123456+00'
    expect([conversion.decode(fine), conversion.encode(fine)]).toEqual([fine, fine])
    expect([fine, new Date(0), `x${fine}`, `${fine}x`, 1].map(codec.is)).toEqual([true, true, false, false, false])
  })
})
