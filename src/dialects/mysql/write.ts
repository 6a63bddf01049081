import { conditions, parameter, type Sql, sql } from '../../compile/sql.js'
import { assignmentsSql, returningSql, standardWrites, valuesSql } from '../../compile/write/standard.js'
import type { DeleteSql, InsertSql, TruncateByDelete, WriteSyntax } from '../../compile/write/syntax.js'
import type { Flavour } from './syntax.js'

/** The count of affected rows is 1 for an insert and for an update that changes nothing, so it cannot tell them apart. */
const CONFLICT_ID = '7305508426371198533'

const READS_TARGET = 1093

const incomingOf =
  (flavour: Flavour) =>
  (column: string): string =>
    flavour === 'MySQL' ? `incoming.${column}` : `VALUES(${column})`

/** INSERT IGNORE would also hide other errors, so "do nothing" assigns a column to itself. */
const conflictSql = ({ table, conflict, anyColumn }: InsertSql, flavour: Flavour): Sql => {
  if (conflict === undefined) return ''
  const incoming = incomingOf(flavour)
  // Expressions come first, as MySQL would show them the values that earlier assignments stored.
  const all = [...conflict.set, ...conflict.overwrite.map((column) => ({ column, value: incoming(column) }))]
  const [{ column, value } = { column: anyColumn, value: `${table}.${anyColumn}` }, ...rest] = all
  const marked = { column, value: sql`IF(LAST_INSERT_ID(${CONFLICT_ID}), ${value}, ${table}.${column})` }
  const alias = flavour === 'MySQL' && all.length > 0 ? ' AS incoming' : ''
  return sql`${alias} ON DUPLICATE KEY UPDATE ${assignmentsSql([marked, ...rest])}`
}

const truncate: TruncateByDelete = {
  referrers: ({ schema, name }) => [
    'SELECT NULLIF(CONSTRAINT_SCHEMA, DATABASE()), TABLE_NAME FROM information_schema.REFERENTIAL_CONSTRAINTS',
    sql` WHERE UNIQUE_CONSTRAINT_SCHEMA = ${schema === undefined ? 'DATABASE()' : parameter(() => schema)}`,
    sql` AND REFERENCED_TABLE_NAME = ${parameter(() => name)}`,
  ],
  unchecked: {
    before: 'SET @sequent_checks = @@foreign_key_checks, foreign_key_checks = 0',
    after: 'SET foreign_key_checks = @sequent_checks',
  },
  restart: (table) => `ALTER TABLE ${table.sql} AUTO_INCREMENT = 1`,
  restartCommits: true,
}

/**
 * MariaDB finds all its rows before it writes any when it sees a subquery on the table, but it overlooks one in a
 * derived table, which it may fill midway. This shows it one that reads nothing.
 */
const findingFirst = <Change extends DeleteSql>(change: Change): Change =>
  change.hasSubquery
    ? { ...change, where: [...change.where, `NOT EXISTS (SELECT 1 FROM ${change.table} WHERE 1 = 0)`] }
    : change

const mariadbChanges: Pick<WriteSyntax, 'update' | 'delete'> = {
  update: (update) => standardWrites.update(findingFirst(update)),
  delete: (removal) => standardWrites.delete(findingFirst(removal)),
}

/**
 * MySQL writes as it scans, and may fill a derived table midway. With no key to find the rows by first, the table comes
 * second in a join, whose writes it puts off to the end. The union keeps it from taking the one row as a constant.
 */
const joinedLast = ({ table, hasSubquery, hasKey }: DeleteSql): string | undefined =>
  hasSubquery && !hasKey ? `(SELECT 1 AS \`(once)\` UNION SELECT 1) AS \`(once)\` STRAIGHT_JOIN ${table}` : undefined

const mysqlChanges: Pick<WriteSyntax, 'update' | 'delete'> = {
  update: (update) => standardWrites.update({ ...update, table: joinedLast(update) ?? update.table }),
  delete: (removal) => {
    const tables = joinedLast(removal)
    return tables === undefined
      ? standardWrites.delete(removal)
      : sql`DELETE ${removal.table} FROM ${tables}${conditions('WHERE', removal.where)}`
  },
}

export const writesOf = (flavour: Flavour): WriteSyntax => ({
  ...standardWrites,
  ...(flavour === 'MariaDB' ? mariadbChanges : mysqlChanges),
  returning: { Insert: flavour === 'MariaDB', Update: false, Delete: flavour === 'MariaDB' },
  readsOwnTable: flavour === 'MariaDB',
  // MySQL can say so even of a derived table, when a constant condition has removed a subquery from it.
  ...(flavour === 'MySQL' && {
    isOwnTableError: (cause) => (cause as { errno?: number } | undefined)?.errno === READS_TARGET,
  }),
  takesCtes: false,
  assignsAtOnce: flavour === 'MariaDB',
  conflictId: CONFLICT_ID,
  incoming: incomingOf(flavour),
  truncate,
  insert: (insert) =>
    sql`INSERT INTO ${insert.table} ${valuesSql(insert)}${conflictSql(insert, flavour)}${returningSql(insert.returning)}`,
})
