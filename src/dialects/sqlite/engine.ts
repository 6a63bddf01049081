/** What differs between the two SQLite packages, and what both need to know of a statement's text. */
import { NONE } from '../../algebra/expr.js'
import type { RawResult, RawRow } from '../../compile/result.js'
import type { Soon } from '../../effects/soon.js'
import { UNTYPED } from '../../model/builtin-types.js'

/** It fails with the package's own errors, except that a promise from `run` rejects with a `Failure`. */
export interface Prepared {
  readonly run: (parameters: ReadonlyArray<unknown>) => Soon<RawResult>
  /** Gives a function that reads up to a number of further rows. */
  readonly step: (parameters: ReadonlyArray<unknown>) => (count: number) => Soon<RawResult>
  readonly finalize: () => Soon<void>
}

export interface Engine {
  readonly native: unknown
  readonly prepare: (sql: string) => Soon<Prepared>
  /** Runs any number of statements. */
  readonly exec: (sql: string) => unknown
  readonly inTransaction: () => Soon<boolean>
  readonly interrupt: () => void
  readonly close: () => unknown
}

export interface EngineOptions {
  readonly busyTimeoutMs: number
  readonly driver: Readonly<Record<string, unknown>>
}

export const rowsResult = (rows: ReadonlyArray<RawRow>, names: () => ReadonlyArray<string>): RawResult => ({
  rows,
  affected: rows.length,
  columns: () => names().map((name) => ({ name, type: UNTYPED.sql })),
})

const noColumns: RawResult['columns'] = () => NONE

export const countResult = (affected: number, insertId?: unknown): RawResult => ({
  rows: NONE,
  affected,
  insertId,
  columns: noColumns,
})

/** The text without its strings, quoted names and comments. */
export const bareSql = (sql: string): string =>
  sql.replace(/'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|--.*|\/\*[^]*?\*\//g, ' ')

/** The body of a trigger has semicolons of its own. */
export const isScript = (sql: string): boolean =>
  sql.includes(';') && /;[\s;]*[^\s;]/.test(bareSql(sql).replace(/\bTRIGGER\b[^;]*\bBEGIN\b[^]*?;\s*END\b/gi, ''))
