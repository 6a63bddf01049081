/** The spelling of writes that PostgreSQL and SQLite share, and the parts of it that others use. */
import { clause, conditions, separated, type Sql, sql } from '../sql.js'
import type { AssignmentSql, ConflictSql, InsertSql, ReturnedSql, UpdateSql, WriteSyntax } from './syntax.js'

export const returningSql = (returning: ReadonlyArray<ReturnedSql>): Sql =>
  clause(
    'RETURNING',
    returning.map(({ column, label, read }) => sql`${read(column)} AS ${label}`),
  )

export const assignmentsSql = (set: ReadonlyArray<AssignmentSql>): Sql =>
  separated(set.map(({ column, value }) => sql`${column} = ${value}`))

export const valuesSql = ({ columns, rows }: InsertSql): Sql =>
  sql`(${columns.join(', ')}) VALUES ${separated(rows.map((row) => ['(', separated(row), ')']))}`

const incoming = (column: string): string => `EXCLUDED.${column}`

const conflictSql = ({ key, keyWhere, overwrite, set }: ConflictSql): Sql => {
  const target = key.length === 0 ? '' : sql` (${key.join(', ')})${conditions('WHERE', keyWhere)}`
  const all = [...overwrite.map((column) => ({ column, value: incoming(column) })), ...set]
  return sql` ON CONFLICT${target} DO ${all.length === 0 ? 'NOTHING' : sql`UPDATE SET ${assignmentsSql(all)}`}`
}

export const updateSql = ({ table, set, where, returning }: UpdateSql, from = ''): Sql =>
  sql`UPDATE ${table} SET ${assignmentsSql(set)}${from}${conditions('WHERE', where)}${returningSql(returning)}`

export const standardWrites: WriteSyntax = {
  returning: { Insert: true, Update: true, Delete: true },
  readsOwnTable: true,
  takesCtes: true,
  assignsAtOnce: true,
  rowOrder: 'kept',
  defaultCells: true,
  incoming,
  truncate: (table, { cascade, restartIdentity }) =>
    `TRUNCATE ${table}${restartIdentity === true ? ' RESTART IDENTITY' : ''}${cascade === true ? ' CASCADE' : ''}`,
  insert: (insert) => [
    sql`INSERT INTO ${insert.table} ${insert.columns.length === 0 ? 'DEFAULT VALUES' : valuesSql(insert)}`,
    insert.conflict === undefined ? '' : conflictSql(insert.conflict),
    returningSql(insert.returning),
  ],
  update: updateSql,
  delete: ({ table, where, returning }) =>
    sql`DELETE FROM ${table}${conditions('WHERE', where)}${returningSql(returning)}`,
}
