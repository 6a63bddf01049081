/** What the statements mean, where SQL Server differs from the others. That they are valid is for `npm run test:tsql`. */
import { pipe } from 'fp-ts/lib/function.js'
import { describe, expect, test } from 'vitest'
import { Column as C, compile, Expr, Model as M, Query as Q, Where as W } from 'sequent-orm'
import { mssqlDialect as dialect } from 'sequent-orm/mssql'
import { createDatabaseSql } from '../../src/compile/commands.js'
import { compileChange } from '../../src/compile/schema/index.js'
import { definitionOf } from '../../src/model/column.js'
import { leftOf, rightOf } from '../support/databases.js'
import { CATALOGUE, orders } from './schema.js'

const { T } = M.schema(
  { T: M.table('t', { id: C.id(), name: C.text(), price: C.decimal(10, 2), rate: C.decimal(38, 8), doc: C.json() }) },
  {},
)
const ids = pipe(Q.from(T), Q.select('id'))
const compiled = (query) => rightOf(compile(dialect)(query))
const computed = (expression) => compiled(pipe(ids, Q.compute('x', expression))).sql

describe('reads', () => {
  test('page with TOP, or with OFFSET after an order', () => {
    expect(compiled(pipe(ids, Q.limit(0), Q.offset(3))).sql).toBe('SELECT TOP (0) [T].[id] FROM [t] AS [T]')
    expect(compiled(pipe(ids, Q.limit(2), Q.offset(3))).sql).toMatch(
      /ORDER BY \(SELECT NULL\) OFFSET @p1 ROWS FETCH NEXT 2 ROWS ONLY$/,
    )
  })

  test('match a bracket as text', () => {
    expect(compiled(pipe(ids, Q.where({ name: W.contains('[a]%\\[') }))).parameters).toEqual(['%\\[a]\\%\\\\\\[%'])
  })

  test('order distinct decimals as numbers, though they are read as text', () => {
    expect(compiled(pipe(Q.from(T), Q.select('price'), Q.distinct, Q.orderBy('price', 'desc'))).sql).toBe(
      'SELECT [(distinct)].[0] AS [price] FROM (SELECT DISTINCT CONVERT(varchar(41), [T].[price], 2) AS [0], [T].[price] AS [1] ' +
        'FROM [t] AS [T]) AS [(distinct)] ORDER BY [(distinct)].[1] DESC',
    )
  })

  test('declare decimals so that the server has no need to round', () => {
    expect(computed((t) => Expr.add(t.price, t.rate))).toContain(
      'CAST([T].[price] AS decimal(38, 8)) + CAST([T].[rate] AS decimal(38, 8))',
    )
    expect(computed((t) => Expr.multiply(t.price, t.rate))).toContain(
      'CAST([T].[price] AS decimal(10, 2)) * CAST([T].[rate] AS decimal(27, 8))',
    )
  })

  test('compute in FROM what an aggregate may not hold', () => {
    const spread = (outer) =>
      pipe(
        Q.from(T),
        Q.groupBy(),
        Q.compute('most', (inner) => Expr.max(Expr.subtract(inner.id, outer.id))),
      )
    expect(computed((outer) => Expr.scalar(spread(outer)))).toMatch(
      /MAX\(\[\(applied 1\)]\.\[value]\) FROM .* CROSS APPLY \(SELECT .*\[T_2].*\[T]/,
    )
  })

  test('refuse what has no exact equivalent', () => {
    expect(leftOf(compile(dialect)(pipe(ids, Q.where({ doc: { a: 1 } }))))).toMatchObject({
      _tag: 'Unsupported',
      message: 'SQL Server does not support equality of JSON documents',
    })
  })
})

describe('schemas', () => {
  const { columnType, typeOf, literal, catalogue } = dialect.schema
  const place = { table: 't', column: 'c', keyed: false }
  const statementsOf = (change) => compileChange(change, { dialect, known: { tables: [orders] } })

  test('a type is read back as one that is declared alike', () => {
    const columns = [
      C.text(),
      C.text(9),
      C.text(5000),
      C.binary(8000),
      C.integer(8),
      C.unsigned(C.integer(8)),
      C.unsigned(C.bigint()),
      C.float(32),
      C.float(),
      C.boolean(),
      C.timestamp(),
      C.timestamp({ zoned: false }),
      C.date(),
      C.time(),
      C.uuid(),
      C.json(),
      C.enumOf(['a']),
    ]
    for (const text of columns.map((column) => columnType(definitionOf(column).type.sql, place))) {
      expect(typeOf(text).kind, text).not.toBe('native')
      expect(columnType(typeOf(text), place)).toBe(text)
    }
  })

  test('a literal keeps a backslash at the end of a line', () => {
    expect(literal("a'\\\nb")).toBe("N'a''\\\\\n\nb'")
  })

  test('many rows may have NULL in a unique column', () => {
    const statements = statementsOf({ _tag: 'CreateTable', table: orders })
    expect(statements[0]).not.toContain('UNIQUE')
    expect(statements).toContain('CREATE UNIQUE INDEX [orders_code_key] ON [orders] ([code]) WHERE [code] IS NOT NULL')
  })

  test('the catalogue describes a table as it was declared', async () => {
    const ask = async (sql: string) => CATALOGUE.find(([view]) => view.test(sql))![1]
    expect(await catalogue.tables(ask, undefined)).toEqual([orders])
  })

  test('what rests on a column is dropped before it changes, and made again after', () => {
    const column = {
      name: 'total',
      type: { kind: 'decimal', precision: 12, scale: 2 },
      default: { value: '1' },
      comment: 'net',
    }
    expect(statementsOf({ _tag: 'ChangeColumn', table: 'orders', column })).toEqual([
      expect.stringContaining('sys.default_constraints'),
      'ALTER TABLE [orders] DROP CONSTRAINT [positive]',
      'DROP INDEX [by_buyer] ON [orders]',
      'ALTER TABLE [orders] ALTER COLUMN [total] decimal(12, 2) NOT NULL',
      expect.stringMatching(/^CREATE UNIQUE INDEX \[by_buyer].* WHERE \[buyer] IS NOT NULL AND \(\[total] > 5\)$/),
      expect.stringContaining('sp_addextendedproperty'),
      'ALTER TABLE [orders] ADD CONSTRAINT [positive] CHECK (([total]>=(0)))',
      "ALTER TABLE [orders] ADD DEFAULT N'1' FOR [total]",
    ])
  })
})

test('a new database takes its collation, as a bare word', () => {
  const create = (collate) => createDatabaseSql('shop', { collate }, dialect)
  expect(create('Latin1_General_CI_AS')).toBe('CREATE DATABASE [shop] COLLATE Latin1_General_CI_AS')
  expect(() => create('Latin1 General')).toThrow('is not the name of a collation')
})
