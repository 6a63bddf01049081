import type { Lock } from '../algebra/clauses.js'
import type { SqlType } from '../model/sql-type.js'
import type { Lowered } from './read/scope.js'
import type { Select, Sql, Values } from './sql.js'
import type { Wire } from './wire.js'

/** A list that is bound when the plan runs. `read` gives its encoded members: one or more, none of them null. */
export interface BoundList {
  readonly type: SqlType
  readonly wire: Wire
  readonly length: (values: Values) => number
  readonly read: (values: Values) => ReadonlyArray<unknown>
}

/** How an include reads its parents' keys as a table, to run a query for each. */
export interface ParentTable {
  /** Gives each member of the list once, under a label. */
  readonly select: (list: BoundList, label: string) => Sql
  /** Whether a subquery in FROM may refer to it. */
  readonly lateral: boolean
}

/** How one database spells the parts of a read. A function fails with `Unsupported` for what it cannot do exactly. */
export interface Syntax {
  readonly schemas: boolean
  /** Whether a condition is also a value. If not, a boolean value is 1 or 0. */
  readonly booleans: boolean
  /** Whether two different strings can be equal, as under a collation that ignores case. */
  readonly looseTextEquality: boolean
  /** Whether ORDER BY takes NULLS FIRST and NULLS LAST. */
  readonly nullsOrdering: boolean
  /** Whether NULLs come first in an ascending order that does not say. */
  readonly nullsAreSmallest: boolean
  /** Whether a derived table may refer to the query around the one that reads it. */
  readonly correlatedDerivedTables: boolean
  /** Whether an expression in GROUP BY goes unrecognised when the other clauses repeat it. */
  readonly opaqueGroupKeys?: boolean
  /** Whether the query inside EXISTS needs a limit to be run rightly. */
  readonly limitsExists?: boolean
  /** The optimizer hint that a query inside EXISTS or IN needs to be run rightly. */
  readonly subqueryHint?: string
  /** Wraps the conditions of an outer join that have a subquery, where making that a join too could lose rows. */
  readonly outerJoinGuard?: (conditions: Sql) => Sql
  readonly recursiveKeyword: string
  /** What goes before a statement to get its plan, in the last column of the rows. */
  readonly explain?: string
  /** What a window function orders by when nothing is asked for, where it needs something. */
  readonly anyOrder?: string
  /** Whether a window copies whole rows, so that it is faster to number their keys and read the kept rows again. */
  readonly slowWideWindows?: boolean
  /** Wraps a row's number or rank, where it is unsigned and a difference below zero would be an error. */
  readonly signedRank?: (rank: Sql) => Sql
  /** Wraps what a window takes the least or greatest of, where ordering by the same value would make it keep a NULL. */
  readonly windowedExtreme?: (value: Sql) => Sql
  /** Whether a query that is known to have one row takes that row for its frame, even if the frame leaves it out. */
  readonly loneRowIgnoresFrame?: boolean
  /** Rewrites a SELECT that breaks a rule of this database's into one that means the same. */
  readonly adapt?: (select: Select) => Select
  /** Puts WITH before a statement. `recursive` tells whether any of its queries is. */
  readonly withCtes?: (clause: Sql, statement: Sql, recursive: boolean) => Sql
  /** Set where a recursion takes only UNION ALL, between columns of the very same type, which this gives them. */
  readonly recursiveColumn?: (column: Lowered) => Sql
  /** What follows ORDER BY: the limit, the offset and the lock. */
  readonly tail: (select: Select) => Sql
  /** What follows SELECT and DISTINCT. */
  readonly head?: (select: Select) => Sql
  /** What follows a locked table's alias. */
  readonly lockHint?: (lock: Lock) => Sql
  /** Forms of values that compare as the values do, where their stored forms would not. */
  readonly comparable?: (values: ReadonlyArray<Lowered>) => ReadonlyArray<Sql> | undefined
  readonly inList: (operand: Sql, list: BoundList) => Sql
  /** Absent where a subquery with a limit cannot be run for each row of another table. */
  readonly parentTable?: ParentTable
  /** `pattern` binds the pattern, whose escape is a backslash, after passing it through `translate`. */
  readonly like: (operand: Sql, pattern: (translate: (pattern: string) => string) => Sql, ignoreCase: boolean) => Sql
  /** Gives a type to a parameter or a NULL that stands next to nothing typed. */
  readonly typed: (value: Sql, type: SqlType) => Sql
  readonly cast: (operand: Lowered, type: SqlType) => Sql
  /** This database's spelling of the operations and aggregates that it does not spell in the standard way. */
  readonly operations: Readonly<Record<string, Spelling | undefined>>
}

export type Spelling = (
  args: ReadonlyArray<Lowered>,
  context: {
    readonly result: SqlType
    readonly settings: ReadonlyArray<string | number>
    /** For an aggregate: calls a function on a value, with the DISTINCT and OVER that were asked for. */
    readonly aggregate: (name: string, operand: Sql) => Sql
  },
) => Sql | undefined
