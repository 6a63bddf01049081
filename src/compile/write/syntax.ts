import type { Sql } from '../sql.js'

/** A returned column: `read` wraps it as its type needs. Names are quoted. */
export interface ReturnedSql {
  readonly column: string
  readonly label: string
  readonly read: (column: Sql) => Sql
}

export interface AssignmentSql {
  readonly column: string
  readonly value: Sql
}

export interface ConflictSql {
  readonly key: ReadonlyArray<string>
  readonly keyWhere: ReadonlyArray<Sql>
  readonly overwrite: ReadonlyArray<string>
  readonly set: ReadonlyArray<AssignmentSql>
}

export interface InsertSql {
  readonly table: string
  /** With no columns there is one row, of defaults. */
  readonly columns: ReadonlyArray<string>
  readonly rows: ReadonlyArray<ReadonlyArray<Sql>>
  readonly conflict: ConflictSql | undefined
  readonly returning: ReadonlyArray<ReturnedSql>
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
}

export type DeleteSql = Omit<UpdateSql, 'set'>

/** How one database spells writes. */
export interface WriteSyntax {
  /** The writes that can give back their rows. */
  readonly returning: Readonly<Record<'Insert' | 'Update' | 'Delete', boolean>>
  /** Whether a filter may have a subquery on the table that is being written. */
  readonly readsOwnTable: boolean
  readonly insert: (insert: InsertSql) => Sql
  readonly update: (update: UpdateSql) => Sql
  readonly delete: (removal: DeleteSql) => Sql
}
