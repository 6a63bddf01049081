import type { SqlType } from '../model/sql-type.js'

export type RawRow = ReadonlyArray<unknown>

export interface ResultColumn {
  readonly name: string
  /** As far as the database says. It is `native` for a type that Sequent does not know. */
  readonly type: SqlType
}

/** What a driver gives for one statement, before any decoding. */
export interface RawResult {
  readonly rows: ReadonlyArray<RawRow>
  /** The rows that a write matched. */
  readonly affected: number
  /** The key that the database generated for a one-row insert, where it reports one. */
  readonly insertId?: unknown
  readonly columns: () => ReadonlyArray<ResultColumn>
}

export type Row = Record<string, unknown>
