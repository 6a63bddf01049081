import { type TableName, tableSql } from '../../../compile/dialect.js'
import { render } from '../../../compile/render.js'
import type { RawRow } from '../../../compile/result.js'
import type { Sql } from '../../../compile/sql.js'
import type { TableSql, TruncateByDelete, TruncateOptions } from '../../../compile/write/syntax.js'
import { unsupported } from '../../../model/failure.js'
import type { Session } from '../../session.js'

const run = async (session: Session, sql: Sql): Promise<ReadonlyArray<RawRow>> => {
  const statement = render(sql, session.dialect)([])
  return (await session.use('write', (runner) => runner.run(statement, false))).rows
}

const located = ({ name, schema }: TableName, session: Session): TableSql => ({
  name,
  schema,
  sql: tableSql({ name, schema }, session.dialect),
})

/** A table and those that refer to it, each after its own referrers, and whether any of them refer in a circle. */
const withReferrers = async (
  session: Session,
  syntax: TruncateByDelete,
  root: TableSql,
  deep: boolean,
): Promise<{ readonly tables: ReadonlyArray<TableSql>; readonly circular: boolean }> => {
  const [entered, tables] = [new Set<string>(), new Map<string, TableSql>()]
  let circular = false
  const visit = async (table: TableSql): Promise<void> => {
    circular ||= entered.has(table.sql) && !tables.has(table.sql)
    if (entered.has(table.sql)) return
    entered.add(table.sql)
    for (const [schema, name] of deep || table === root ? await run(session, syntax.referrers(table)) : []) {
      await visit(located({ name: String(name), schema: schema === null ? undefined : String(schema) }, session))
    }
    tables.set(table.sql, table)
  }
  await visit(root)
  return { tables: [...tables.values()], circular }
}

const deleteAll = async (
  session: Session,
  syntax: TruncateByDelete,
  root: TableSql,
  cascade: boolean,
): Promise<ReadonlyArray<TableSql>> => {
  const { tables, circular } = await withReferrers(session, syntax, root, cascade)
  const emptied = cascade ? tables : [root]
  // Checks are held off only when every table that could be left dangling is emptied too.
  const isTangled = circular && (tables.length > 1 || syntax.checksAtEnd !== true)
  const unchecked = isTangled && emptied.length === tables.length ? syntax.unchecked : undefined
  if (unchecked !== undefined) await run(session, unchecked.before)
  try {
    for (const table of emptied) await run(session, `DELETE FROM ${table.sql}`)
  } finally {
    if (unchecked?.after !== undefined) await run(session, unchecked.after)
  }
  return emptied
}

/** Removes every row of a table. Inside a transaction it is rolled back with the rest. */
export const truncateTable = async (
  session: Session,
  table: TableName,
  options: TruncateOptions = {},
): Promise<void> => {
  const { truncate: syntax } = session.dialect.write
  const root = located(table, session)
  if (typeof syntax === 'function') return void (await run(session, syntax(root.sql, options)))
  const restarts = options.restartIdentity === true
  if (restarts && syntax.restartCommits && session.inTransaction) {
    unsupported('restarting the numbering of a table inside a transaction', session.dialect)
  }
  const restart = async (on: Session, tables: ReadonlyArray<TableSql>): Promise<void> => {
    if (!restarts || (syntax.hasNumbering !== undefined && (await run(on, syntax.hasNumbering)).length === 0)) return
    for (const each of tables) await run(on, syntax.restart(each))
  }
  const emptied = await session.atomically(async (inside) => {
    const tables = await deleteAll(inside, syntax, root, options.cascade === true)
    if (!syntax.restartCommits) await restart(inside, tables)
    return tables
  })
  if (syntax.restartCommits) await restart(session, emptied)
}
