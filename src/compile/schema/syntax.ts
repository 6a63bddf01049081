import type { SqlType } from '../../model/sql-type.js'

export interface ColumnPlace {
  readonly table: string
  readonly column: string
  /** Whether a key or an index covers the column, which limits its type on some databases. */
  readonly keyed: boolean
}

/** How one database spells tables. DDL takes no parameters, so this is the one place where values become text. */
export interface SchemaSyntax {
  readonly columnType: (type: SqlType, place: ColumnPlace) => string
  /** What follows the type of a column that the database numbers. */
  readonly sequence: string
  /** Whether that wording also makes the column the primary key. */
  readonly sequenceIsKey: boolean
  /** A literal for an encoded value. */
  readonly literal: (encoded: unknown) => string
  /** Statements that a column's type needs before its table is made. */
  readonly prepareType?: (type: SqlType, place: ColumnPlace) => ReadonlyArray<string>
}
