/** A write that returns rows is several statements, and WITH belongs before the one that writes. */
import type { Sql } from '../../compile/sql.js'

const PARTS = Symbol('parts')

interface Parts {
  readonly before: Sql
  readonly main: Sql
  readonly after: Sql
}

export const batch = (parts: Parts): Sql =>
  Object.assign([parts.before, parts.main, ';', parts.after], { [PARTS]: parts })

/** Left to itself, a recursion stops with an error after 100 steps. */
export const withCtes = (clause: Sql, statement: Sql, recursive: boolean): Sql => {
  const extended = (main: Sql): Sql => [clause, main, recursive ? ' OPTION (MAXRECURSION 0)' : '']
  const parts = (statement as { readonly [PARTS]?: Parts })[PARTS]
  return parts === undefined ? extended(statement) : batch({ ...parts, main: extended(parts.main) })
}
