/** Values that the database computes: arithmetic, text, aggregates, windows and SQL. */
export * as Expr from './algebra/expression/index.js'
/** Queries: immutable descriptions of rows, built in a `pipe`, that merge. */
export * as Query from './algebra/query/index.js'
/** The tests that a filter is made of. */
export * as Where from './algebra/where/index.js'
export type { Dialect } from './compile/dialect.js'
export { compile, type Compiled } from './compile/index.js'
/** Effects: connecting, reading, writing and transactions. */
export * as Db from './effects/index.js'
// Puts that file in the user's program, where `tsc` looks for names.
export type {} from './inferred.js'
/** Column types, and the functions that modify a column. */
export * as Column from './model/columns/index.js'
export type { DbError, ValidationIssue } from './model/errors.js'
/** Tables, relations, and the schema that makes models of them. */
export * as Model from './model/index.js'
