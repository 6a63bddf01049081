/**
 * `sequent-orm/inferred`: the types that inference gives, where `tsc` can name them when it writes a user's declarations.
 * It does not look inside a namespace such as `Query`. These names are not for use by hand, and are not promised.
 */
export type * from './algebra/filter-types.js'
export type { FilterFor } from './algebra/query/filtering.js'
export type { Derived } from './algebra/query/sources.js'
export type * from './algebra/types.js'
export type * from './effects/index.js'
export type { HooksOn } from './effects/hooks/types.js'
export type * from './effects/write/types.js'
export type { Changes } from './effects/write/types.js'
export type { AnyColumn, Column, Trait } from './model/column.js'
export type { ConstraintDetail, Tagged } from './model/errors.js'
export type { Geometry, Position } from './model/geojson.js'
export type { Mistake, Plain, types } from './model/phantom.js'
export type { Range, RangeBound } from './model/range.js'
export type { RelationSpec } from './model/relation.js'
export type * from './model/schema-types.js'
export type { InsertOf, KeyOf, RowOf, Table } from './model/table.js'
