/** Writes as data. Their values have been validated by the time they are put here. */
import type { ModelDefinition } from '../model/model.js'
import type { Clauses, NamedExpr } from './clauses.js'
import type { Bound, Expr } from './expr.js'

/** In the `set` of a conflict, the name through which a field reaches the row that was to be inserted. */
export const INCOMING = '(incoming)'

/** What an insert does with a row that repeats a unique key. With nothing to assign, it leaves the stored row alone. */
export interface Conflict {
  readonly _tag: 'Conflict'
  /** The fields of the key. Any key, when there are none. */
  readonly key: ReadonlyArray<string>
  /** The condition of a partial unique index. */
  readonly keyWhere: Expr | undefined
  /** Fields that take the value that was to be inserted. */
  readonly overwrite: ReadonlyArray<string>
  /** Fields that take an expression over the stored row. */
  readonly set: ReadonlyArray<NamedExpr>
}

export const assigns = ({ overwrite, set }: Conflict): boolean => overwrite.length + set.length > 0

/** An expression in place of the value at an index of an insert's `cells`. */
export interface ComputedCell {
  readonly _tag: 'Cell'
  readonly index: number
  readonly expr: Expr
}

export interface Insert {
  readonly _tag: 'Insert'
  readonly model: ModelDefinition
  readonly fields: ReadonlyArray<string>
  readonly rowCount: number
  /** One array of every row's values, row after row, in the order of `fields`. */
  readonly cells: Bound
  readonly computed?: ReadonlyArray<ComputedCell>
  /** Further fields, which take the same expression in every row. */
  readonly set: ReadonlyArray<NamedExpr>
  readonly conflict: Conflict | undefined
  readonly returning: ReadonlyArray<string>
}

/** Changes the rows that `query` reads. Every expression sees the row as it was before. */
export interface Update {
  readonly _tag: 'Update'
  readonly query: Clauses
  readonly set: ReadonlyArray<NamedExpr>
  readonly returning: ReadonlyArray<string>
}

/** Removes the rows that `query` reads, for good. */
export interface Delete {
  readonly _tag: 'Delete'
  readonly query: Clauses
  readonly returning: ReadonlyArray<string>
}

export type Write = Insert | Update | Delete
