/** Rows come back through a table variable, because a plain OUTPUT fails on a table that has a trigger. */
import { chained, conditions, separated, type Sql, sql } from '../../compile/sql.js'
import { assignmentsSql } from '../../compile/write/standard.js'
import type { ConflictSql, InsertSql, ReturnedSql, TruncateByDelete, WriteSyntax } from '../../compile/write/syntax.js'
import { unsupported } from '../../model/failure.js'
import { batch } from './batch.js'
import { SQL_SERVER, textLiteral } from './names.js'
import { widestName } from './type-name.js'

const INCOMING = '[(incoming)]'
const ORDINAL = '[(ordinal)]'

const incoming = (column: string): string => `${INCOMING}.${column}`

interface Returned extends Omit<ReturnedSql, 'column'> {
  readonly source: string
}

const from = (version: 'INSERTED' | 'DELETED', returning: ReadonlyArray<ReturnedSql>): ReadonlyArray<Returned> =>
  returning.map(({ column, ...rest }) => ({ ...rest, source: `${version}.${column}` }))

/** `write` is given the OUTPUT clause. `numbered` is the table whose own numbers the write replaces. */
const returningBatch = (returned: ReadonlyArray<Returned>, write: (output: Sql) => Sql, numbered?: string): Sql => {
  const [allow, forbid] =
    numbered === undefined
      ? ['', '']
      : [`SET IDENTITY_INSERT ${numbered} ON; `, ` SET IDENTITY_INSERT ${numbered} OFF;`]
  const parts = (before: string, output: string, after: Sql): Sql =>
    batch({ before: [before, allow], main: write(output), after: [forbid, after] })
  if (returned.length === 0) return parts('', '', '')
  const declared = returned.map(({ label, type }) => `${label} ${widestName(type) || 'sql_variant'} NULL`)
  return parts(
    `DECLARE @returned TABLE (${declared.join(', ')}); `,
    ` OUTPUT ${returned.map(({ source }) => source).join(', ')} INTO @returned`,
    sql` SELECT ${separated(returned.map(({ label, read }) => sql`${read(label)} AS ${label}`))} FROM @returned;`,
  )
}

/** A key with a column that the insert leaves out has no value to match on. */
const matchSql = ({ table, columns, uniqueKeys }: InsertSql, { key, keyWhere }: ConflictSql): Sql => {
  if (keyWhere.length > 0) unsupported('a conflict on a partial index', SQL_SERVER)
  const keys = (key.length > 0 ? [key] : uniqueKeys).filter((each) => each.every((column) => columns.includes(column)))
  const same = (column: string): string => `${table}.${column} = ${incoming(column)}`
  return chained(
    keys.map((each) => `(${each.map(same).join(' AND ')})`),
    'OR',
  )
}

/** The number of a stored row cannot be assigned, even to itself. */
const updateSql = ({ key, overwrite, set }: ConflictSql, sequence: string | undefined): Sql => {
  const changed = overwrite.filter((column) => column !== sequence || !key.includes(column))
  const all = [...changed.map((column) => ({ column, value: incoming(column) })), ...set]
  return all.length === 0 ? '' : sql` WHEN MATCHED THEN UPDATE SET ${assignmentsSql(all)}`
}

/** Only MERGE can return a column of its input, and without HOLDLOCK two of them can both find no row. */
const mergeSql = (insert: InsertSql, output: Sql): Sql => {
  const { table, columns, rows, conflict, sequence } = insert
  const values = separated(rows.map((row, index) => sql`(${separated([...row, String(index)])})`))
  return [
    `MERGE INTO ${table}${conflict === undefined ? '' : ' WITH (HOLDLOCK)'}`,
    sql` USING (VALUES ${values}) AS ${INCOMING} (${[...columns, ORDINAL].join(', ')})`,
    conflict === undefined ? ' ON 1 = 0' : sql` ON ${matchSql(insert, conflict)}${updateSql(conflict, sequence)}`,
    ` WHEN NOT MATCHED THEN INSERT (${columns.join(', ')}) VALUES (${columns.map(incoming).join(', ')})`,
    output,
  ]
}

const insertSql = (insert: InsertSql): Sql => {
  const { table, columns, rows, conflict, ordinal, sequence } = insert
  const numbering: ReadonlyArray<Returned> =
    ordinal === undefined
      ? []
      : [{ source: incoming(ORDINAL), label: ordinal, type: { kind: 'integer', bits: 32 }, read: (column) => column }]
  const write = (output: Sql): Sql => {
    if (columns.length === 0) return sql`INSERT INTO ${table}${output} DEFAULT VALUES`
    if (conflict !== undefined || ordinal !== undefined) return mergeSql(insert, output)
    const values = separated(rows.map((row) => sql`(${separated(row)})`))
    return sql`INSERT INTO ${table} (${columns.join(', ')})${output} VALUES ${values}`
  }
  const isNumberedByHand = sequence !== undefined && columns.includes(sequence)
  return returningBatch(
    [...from('INSERTED', insert.returning), ...numbering],
    write,
    isNumberedByHand ? table : undefined,
  )
}

/** TRUNCATE refuses a table that a foreign key refers to, and always restarts its numbering. */
const truncate: TruncateByDelete = {
  referrers: (table) =>
    'SELECT DISTINCT NULLIF(OBJECT_SCHEMA_NAME(parent_object_id), SCHEMA_NAME()), OBJECT_NAME(parent_object_id) ' +
    `FROM sys.foreign_keys WHERE referenced_object_id = OBJECT_ID(${textLiteral(table.sql)})`,
  // A table that never had a row starts at the number given, and any other at the one after it.
  restart: (table) => {
    const name = textLiteral(table.sql)
    const isUsed = `EXISTS (SELECT 1 FROM sys.identity_columns WHERE object_id = OBJECT_ID(${name}) AND last_value IS NOT NULL)`
    const last = `DECLARE @last bigint = IDENT_SEED(${name}) - IDENT_INCR(${name})`
    return `${last}; IF ${isUsed} DBCC CHECKIDENT (${name}, RESEED, @last) WITH NO_INFOMSGS`
  },
  restartCommits: true,
}

export const writes: WriteSyntax = {
  returning: { Insert: true, Update: true, Delete: true },
  readsOwnTable: true,
  takesCtes: true,
  assignsAtOnce: true,
  rowOrder: 'ordinal',
  incoming,
  truncate,
  insert: insertSql,
  update: ({ table, set, where, returning }) =>
    returningBatch(
      from('INSERTED', returning),
      (output) => sql`UPDATE ${table} SET ${assignmentsSql(set)}${output}${conditions('WHERE', where)}`,
    ),
  delete: ({ table, where, returning }) =>
    returningBatch(
      from('DELETED', returning),
      (output) => sql`DELETE FROM ${table}${output}${conditions('WHERE', where)}`,
    ),
}
