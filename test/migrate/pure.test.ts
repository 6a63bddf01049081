import { describe, expect, test } from 'vitest'
import { Column as C, Model as M } from 'sequent-orm'
import * as Migrate from 'sequent-orm/migrate'
import { mariadbDialect } from 'sequent-orm/mysql'
import { postgresDialect } from 'sequent-orm/postgres'
import { sqliteDialect } from 'sequent-orm/sqlite'
import { canonical } from '../../src/compile/schema/canonical.js'
import { statementsOf } from '../../src/migrate/statements.js'
import { leftOf, rightOf } from '../support/databases.js'

const described = (columns, options?, dialect = postgresDialect) =>
  rightOf(Migrate.describe(dialect)(M.schema({ T: M.table('t', columns, options) })))
const diff = Migrate.diff(postgresDialect)

describe('a change of type', () => {
  const loses = (from, to) =>
    rightOf(diff(described({ c: from }), described({ c: to }))).some((change) => change.loses !== undefined)

  test.each([
    ['longer text', C.text(5), C.text(6)],
    ['unbounded text', C.text(5), C.text()],
    ['more bits', C.integer(16), C.integer()],
    ['a bigint', C.integer(53), C.bigint()],
    ['a decimal with room', C.integer(), C.decimal(12, 2)],
    ['a double', C.integer(), C.float()],
    ['more places', C.decimal(5, 2), C.decimal(6, 3)],
    ['finer time', C.timestamp(), C.timestamp({ precision: 6 })],
    ['more members', C.enumOf(['a']), C.enumOf(['a', 'b'])],
    ['text for a number', C.integer(), C.text()],
  ])('to %s loses nothing, and the way back can', (_, narrow, wide) => {
    expect([loses(narrow, wide), loses(wide, narrow)]).toEqual([false, true])
  })

  test.each([
    ['places for digits', C.decimal(5, 2), C.decimal(5, 3)],
    ['a bigint for a double', C.bigint(), C.float()],
    ['the sign for range', C.integer(), C.unsigned(C.integer())],
  ])('that trades %s can lose either way', (_, a, b) => {
    expect([loses(a, b), loses(b, a)]).toEqual([true, true])
  })
})

test('a declared rename keeps the column, and a wrong one is named', () => {
  const [a, b] = [
    described({ id: C.id(), name: C.unique(C.text()) }),
    described({ id: C.id(), title: C.unique(C.text()) }),
  ]
  const changes = rightOf(diff(a, b, [{ table: 't', column: 'name', to: 'title' }]))
  expect(rightOf(Migrate.compile(postgresDialect)(changes, a))).toEqual([
    'ALTER TABLE "t" RENAME COLUMN "name" TO "title"',
  ])
  expect(leftOf(diff(a, b, [{ table: 't', column: 'nme', to: 'title' }])).message).toMatch(/there is no nme to rename/)
})

test.each([
  [mariadbDialect, { indexes: [{ fields: ['id'], where: 'id > 1' }] }, 'MariaDB does not support partial indexes'],
  [mariadbDialect, { indexes: [{ fields: [{ sql: 'id + 1' }] }] }, 'MariaDB does not support expression indexes'],
  [sqliteDialect, { indexes: [{ fields: ['id'], method: 'gin' }] }, 'SQLite does not support index methods'],
])('what a database lacks is refused by name (%#)', (dialect, options, message) => {
  const [table] = described({ id: C.id() }, options, dialect).tables
  expect(leftOf(Migrate.compile(dialect)([{ _tag: 'CreateTable', table }]))).toMatchObject({
    _tag: 'Unsupported',
    message,
  })
})

test('a mistake in the options of a table is thrown where it is declared', () => {
  const table = (options) => () => M.table('t', { id: C.id() }, options)
  expect(table({ indexes: [{ fields: ['nope'] }] })).toThrow(/has no field "nope"/)
  expect(table({ indexes: [{ fields: [] }] })).toThrow(/needs a list of "fields"/)
  expect(table({ indexes: [{ fields: ['id'], uniq: true }] })).toThrow(/no option "uniq"/)
  expect(table({ checks: ['id > 0'] })).toThrow(/conditions by name/)
})

test('an expression is the same in the words that PostgreSQL gives it back in', () => {
  const same = (a, b) => canonical(a, 'postgres') === canonical(b, 'postgres')
  expect(
    same("s IN ('a', 'b')", "(s::text = ANY (ARRAY['a'::character varying, 'b'::character varying]::text[]))"),
  ).toBe(true)
  expect(same('n NOT IN (1, 2)', 'n <> ALL (ARRAY[1, 2])')).toBe(true)
  expect(same('n BETWEEN -1 AND 2 AND x', `"n" >= '-1'::integer AND n <= 2::numeric AND x`)).toBe(true)
  expect(same("s NOT LIKE 'a%'", "s !~~ 'a%'::text")).toBe(true)
  expect(same('(a + b) * c', 'a + b * c')).toBe(false)
  expect(same('a - (b - c)', 'a - b - c')).toBe(false)
  expect(same("s = 'a'", "s = 'A'")).toBe(false)
  expect(same("s = 'a'", 's = a')).toBe(false)
})

test.each([
  ['postgres', "SELECT ';' -- ;\n; /* ; */ DO $x$ BEGIN a; END $x$;;", ["SELECT ';'", 'DO $x$ BEGIN a; END $x$']],
  ['postgres', "SELECT E'\\';'; SELECT '\\'; SELECT a[1]", ["SELECT E'\\';'", "SELECT '\\'", 'SELECT a[1]']],
  ['mysql', "SELECT '\\';'; # ;\nSELECT 1--1;", ["SELECT '\\';'", 'SELECT 1--1']],
  ['mysql', 'a;\nDELIMITER //\nb; c //\nDELIMITER ;\nd;', ['a', 'b; c', 'd']],
  [
    'mysql',
    'CREATE PROCEDURE p() BEGIN IF a THEN b; END IF; END; c',
    ['CREATE PROCEDURE p() BEGIN IF a THEN b; END IF; END', 'c'],
  ],
  ['sqlite', 'CREATE TABLE event (begin, [a;b]); c', ['CREATE TABLE event (begin, [a;b])', 'c']],
  ['sqlite', "SELECT\u00a0'a\u00a0b'", ["SELECT 'a\u00a0b'"]],
  ['mssql', 'a; b\nGO\nc', ['a; b', 'c']],
])('a script is split where %s would split it (%#)', (dialect, script, statements) => {
  expect(statementsOf(script, dialect)).toEqual(statements)
})
