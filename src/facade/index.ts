/** Sequelize's API, as a translation onto the core. */
import { COMMON_TYPES } from './data-types/index.js'
import { Sequelize } from './sequelize.js'
import { STATICS } from './statics.js'

Object.assign(Sequelize, STATICS)
Object.assign(Sequelize.prototype, { Validator: STATICS.Validator, Association: STATICS.Association, Op: STATICS.Op })

export { Sequelize, Sequelize as default }
export { Association, BelongsTo, BelongsToMany, HasMany, HasOne } from './types/association-classes.js'
export { IndexHints, QueryTypes, TableHints } from './constants.js'
export { type DataType, DataTypes } from './data-types/index.js'
export { Deferrable } from './deferrable.js'
export * from './errors.js'
export { BaseError as Error } from './errors.js'
export { and, cast, col, fn, json, literal, or, where } from './expressions.js'
// Puts that file in the user's program, where `tsc` looks for names.
export type {} from './inferred.js'
export { Model } from './model/model.js'
export { Op } from './op.js'
export type { DialectOption as Dialect, Options, PoolOptions, QueryOptions, SyncOptions } from './options.js'
export { QueryInterface } from './query-interface/index.js'
export { Transaction, type TransactionOptions } from './transaction.js'
export type * from './types/index.js'
export { Utils } from './utils.js'
export { Validator } from './validation/validators.js'

export const { ABSTRACT, ARRAY, BIGINT, BLOB, BOOLEAN, CHAR, CIDR, CITEXT, DATE, DATEONLY, DECIMAL } = COMMON_TYPES
export const { DOUBLE, ENUM, FLOAT, GEOGRAPHY, GEOMETRY, HSTORE, INET, INTEGER, JSON, JSONB, MACADDR } = COMMON_TYPES
export const { MEDIUMINT, NOW, NUMBER, RANGE, REAL, SMALLINT, STRING, TEXT, TIME, TINYINT, TSVECTOR } = COMMON_TYPES
export const { UUID, UUIDV1, UUIDV4, VIRTUAL } = COMMON_TYPES
