import { type Sql, sql } from '../../compile/sql.js'
import { assignmentsSql, returningSql, standardWrites, valuesSql } from '../../compile/write/standard.js'
import type { InsertSql, WriteSyntax } from '../../compile/write/syntax.js'
import type { Flavour } from './syntax.js'

/** INSERT IGNORE would also hide other errors, so "do nothing" assigns a column to itself. */
const conflictSql = ({ conflict, anyColumn }: InsertSql, flavour: Flavour): Sql => {
  if (conflict === undefined) return ''
  const incoming = (column: string): string => (flavour === 'MySQL' ? `incoming.${column}` : `VALUES(${column})`)
  const set = [...conflict.overwrite.map((column) => ({ column, value: incoming(column) })), ...conflict.set]
  const alias = flavour === 'MySQL' && conflict.overwrite.length > 0 ? ' AS incoming' : ''
  return sql`${alias} ON DUPLICATE KEY UPDATE ${assignmentsSql(set.length === 0 ? [{ column: anyColumn, value: anyColumn }] : set)}`
}

export const writesOf = (flavour: Flavour): WriteSyntax => ({
  ...standardWrites,
  returning: { Insert: flavour === 'MariaDB', Update: false, Delete: flavour === 'MariaDB' },
  readsOwnTable: flavour === 'MariaDB',
  insert: (insert) =>
    sql`INSERT INTO ${insert.table} ${valuesSql(insert)}${conflictSql(insert, flavour)}${returningSql(insert.returning)}`,
})
