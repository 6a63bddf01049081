import { parameter, type Sql, sql } from '../../compile/sql.js'
import { standardWrites, updateSql } from '../../compile/write/standard.js'
import type { TableSql, WriteSyntax } from '../../compile/write/syntax.js'

const nameOf = ({ schema, name }: TableSql): Sql => parameter(() => (schema === undefined ? name : `${schema}.${name}`))

export const writes: WriteSyntax = {
  ...standardWrites,
  rowOrder: 'unknown',
  defaultCells: false,
  truncate: {
    referrers: (table) => [
      'SELECT NULL AS owner, t.name AS name FROM sqlite_master AS t, pragma_foreign_key_list(t.name) AS k',
      sql` WHERE t.type = 'table' AND k."table" = ${nameOf(table)} COLLATE NOCASE`,
    ],
    unchecked: { before: 'PRAGMA defer_foreign_keys = ON' },
    checksAtEnd: true,
    restart: (table) => sql`DELETE FROM sqlite_sequence WHERE name = ${nameOf(table)} COLLATE NOCASE`,
    hasNumbering: "SELECT name FROM sqlite_master WHERE name = 'sqlite_sequence'",
    restartCommits: false,
  },
  // Only with a FROM are all new values calculated before any is stored.
  update: (update) => updateSql(update, update.hasSubquery ? ' FROM (SELECT 1)' : ''),
  // DEFAULT VALUES takes no conflict clause.
  insert: (insert) => standardWrites.insert(insert.columns.length === 0 ? { ...insert, conflict: undefined } : insert),
}
