import type { Expr } from '../../algebra/expr.js'
import type { ColumnType } from '../../model/column-type.js'
import type { Lowered, Scope } from '../read/scope.js'
import type { Sql } from '../sql.js'

/** An operation applied to its arguments, before a dialect has spelt it. */
export interface Resolved {
  readonly args: ReadonlyArray<Lowered>
  readonly type: ColumnType
  /** When absent, the result can be NULL if any argument can. */
  readonly nullable?: boolean
  /** Whether its SQL is a condition rather than a value. */
  readonly isCondition?: boolean
  /** The spelling for a dialect that has none of its own. With neither, the operation is unsupported there. */
  readonly standard?: Sql
}

/** Lowers and checks an operation's arguments, and works out its type. */
export type Operation = (args: ReadonlyArray<Expr>, scope: Scope, settings: ReadonlyArray<string | number>) => Resolved

export type Operations = Readonly<Record<string, Operation | undefined>>
