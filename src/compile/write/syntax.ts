import type { SqlType } from '../../model/sql-type.js'
import type { TableName } from '../dialect.js'
import type { Sql } from '../sql.js'

/** A returned column: `read` wraps it as its type needs. Names are quoted. */
export interface ReturnedSql {
  readonly column: string
  readonly label: string
  readonly type: SqlType
  readonly read: (column: Sql) => Sql
}

export interface AssignmentSql {
  readonly column: string
  readonly value: Sql
}

export interface ConflictSql {
  /** Any of the table's unique keys, when empty. */
  readonly key: ReadonlyArray<string>
  readonly keyWhere: ReadonlyArray<Sql>
  readonly overwrite: ReadonlyArray<string>
  readonly set: ReadonlyArray<AssignmentSql>
}

export interface InsertSql {
  readonly table: string
  /** With no columns there is one row, of defaults. */
  readonly columns: ReadonlyArray<string>
  readonly types: ReadonlyArray<SqlType>
  readonly rows: ReadonlyArray<ReadonlyArray<Sql>>
  readonly conflict: ConflictSql | undefined
  readonly returning: ReadonlyArray<ReturnedSql>
  /** When set, the label of one more returned column, after the others: the index in `rows` of the row's input. */
  readonly ordinal: string | undefined
  /** The columns of each unique key that the model declares. */
  readonly uniqueKeys: ReadonlyArray<ReadonlyArray<string>>
  /** The column that the database numbers, if there is one. */
  readonly sequence: string | undefined
  /** Any one column of the table. */
  readonly anyColumn: string
}

/** Columns in `set` and `where` are qualified by the table's own name, as it has no alias. */
export interface UpdateSql {
  readonly table: string
  readonly set: ReadonlyArray<AssignmentSql>
  readonly where: ReadonlyArray<Sql>
  readonly returning: ReadonlyArray<ReturnedSql>
  /** A subquery must see the table as it was before the statement. */
  readonly hasSubquery: boolean
  /** Whether the table has a primary key, by which the rows can be found before any is written. */
  readonly hasKey: boolean
}

export type DeleteSql = Omit<UpdateSql, 'set'>

/** How a table is emptied. */
export interface TruncateOptions {
  /** Also empties every table that refers to this one, directly or not. */
  readonly cascade?: boolean | undefined
  /** Numbers new rows from the start again. */
  readonly restartIdentity?: boolean | undefined
}

/** A table's own names, and its quoted name. */
export interface TableSql extends TableName {
  readonly sql: string
}

/** How to truncate where TRUNCATE is missing, ends the transaction or refuses a table that others refer to. */
export interface TruncateByDelete {
  /** Gives the schema (or NULL for the connection's own) and name of each table with a foreign key to this one. */
  readonly referrers: (table: TableSql) => Sql
  /** Statements around the deletes that hold off foreign key checks, for tables that refer to each other. */
  readonly unchecked?: { readonly before: Sql; readonly after?: Sql }
  /** Whether one DELETE can empty a table that refers to itself, with the checks left on. */
  readonly checksAtEnd?: boolean
  readonly restart: (table: TableSql) => Sql
  /** A query with no rows when there is nothing to restart. */
  readonly hasNumbering?: Sql
  /** Whether `restart` ends a transaction. */
  readonly restartCommits: boolean
}

/** How one database spells writes. */
export interface WriteSyntax {
  /** The writes that can give back their rows. */
  readonly returning: Readonly<Record<'Insert' | 'Update' | 'Delete', boolean>>
  /** Whether a filter may have a subquery on the table that is being written. */
  readonly readsOwnTable: boolean
  /** Whether a driver's error says that a write reads its own table. Such a statement has not run. */
  readonly isOwnTableError?: (cause: unknown) => boolean
  /** Whether WITH may come before an UPDATE or a DELETE. */
  readonly takesCtes: boolean
  /** Whether every assignment sees the row as it was, rather than as the ones before it left it. */
  readonly assignsAtOnce: boolean
  /** How the rows that an insert returns relate to its input: in its order, by `InsertSql.ordinal`, or in no known way. */
  readonly rowOrder: 'kept' | 'ordinal' | 'unknown'
  /**
   * Set where a conflict clause cannot name a key, and so fires on any. It is the `insertId` that an insert of one row
   * reports when the clause fired.
   */
  readonly conflictId?: string
  /** Whether a cell of an insert's rows may be the keyword DEFAULT. */
  readonly defaultCells?: boolean
  /** In a conflict's assignments, the value that was to be inserted in a column. */
  readonly incoming: (column: string) => string
  readonly truncate: ((table: string, options: TruncateOptions) => Sql) | TruncateByDelete
  readonly insert: (insert: InsertSql) => Sql
  readonly update: (update: UpdateSql) => Sql
  readonly delete: (removal: DeleteSql) => Sql
}
