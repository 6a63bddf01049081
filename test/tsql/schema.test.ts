/** The statements that depend on a database's own answers, so that the suite gives none of them on another database. */
import { expect, test } from 'vitest'
import { mssqlDialect as dialect } from 'sequent-orm/mssql'
import { render } from '../../src/compile/render.js'
import { compileChange } from '../../src/compile/schema/index.js'
import { standardChanges } from '../../src/compile/schema/standard.js'
import { CATALOGUE, orders } from '../mssql/schema.js'
import { faultsIn } from './check.js'

const TEXT = { kind: 'text', length: 30 }

const changesOf = (table) => [
  { _tag: 'CreateTable', table: { ...orders, ...table } },
  { _tag: 'DropTable', table, ifExists: true, cascade: true },
  { _tag: 'RenameTable', table, to: { name: "o'ld]", schema: 'archive' } },
  { _tag: 'RenameTable', table, to: table.name },
  { _tag: 'CommentTable', table },
  { _tag: 'AddColumn', table, column: { name: 'a', type: TEXT, comment: "it's" }, fill: { value: "x'" } },
  {
    _tag: 'AddColumn',
    table,
    column: { name: 'a', type: { kind: 'binary' }, nullable: true, default: { value: Buffer.from('a') } },
  },
  {
    _tag: 'AddColumn',
    table,
    column: { name: 'a', type: TEXT, nullable: true },
    constraints: [{ kind: 'unique', columns: ['a'] }],
  },
  ...orders.columns.map(({ name }) => ({ _tag: 'DropColumn', table, column: name })),
  ...['code', 'total', 'buyer'].map((name) => ({
    _tag: 'ChangeColumn',
    table,
    column: { name, type: TEXT, default: { value: '1' } },
  })),
  { _tag: 'RenameColumn', table, column: 'code', to: 'co]de' },
  { _tag: 'CreateIndex', table, index: { name: 'i', parts: [{ column: 'total' }] }, ifNotExists: true },
  { _tag: 'DropIndex', table, index: 'by_buyer', ifExists: true },
  ...orders.constraints.map((constraint) => ({ _tag: 'AddConstraint', table, constraint })),
  ...orders.constraints.map(({ name }) => ({ _tag: 'DropConstraint', table, constraint: name })),
  {
    _tag: 'AddConstraint',
    table,
    constraint: { ...orders.constraints[3], onDelete: 'restrict', onUpdate: 'set default' },
  },
  { _tag: 'CreateSchema', schema: "s'", ifNotExists: true },
  { _tag: 'DropSchema', schema: 's', ifExists: true },
]

test.each([{ name: 'orders' }, { name: "or]d'ers", schema: 'sa les' }])('each change to %o is valid T-SQL', (table) => {
  const changes = changesOf(table)
  const untried = Object.keys(standardChanges).filter((tag) => !changes.some(({ _tag }) => _tag === tag))
  expect(untried.filter((tag) => !tag.includes('Enum'))).toEqual([])
  const statements = [
    ...changes.flatMap((change) => compileChange(change, { dialect, known: { tables: [{ ...orders, ...table }] } })),
    ...compileChange({ ...changes[0], ifNotExists: true }, { dialect, known: { tables: [] } }),
  ]
  expect(faultsIn(statements.map((sql) => ({ sql, parameters: 0 })))).toEqual([])
})

test('the queries of the catalogue, the migration lock and truncation are valid T-SQL', async () => {
  const statements: Array<{ sql: string; parameters: number }> = []
  const ask = async (sql: string, parameters: ReadonlyArray<unknown> = []) => {
    statements.push({ sql, parameters: parameters.length })
    return CATALOGUE.find(([view]) => view.test(sql))?.[1] ?? []
  }
  const { catalogue, lock } = dialect.schema
  for (const query of [...Object.values(catalogue), ...Object.values(lock)]) await query(ask, 'sales')
  const { referrers, restart } = dialect.write.truncate
  for (const spell of [referrers, restart]) await ask(render(spell({ name: "o'", sql: "[o']" }), dialect)([]).sql)
  expect(statements.length).toBeGreaterThanOrEqual(12)
  expect(faultsIn(statements)).toEqual([])
})
