export { belongsTo, belongsToMany, hasMany, hasOne } from './relation.js'
export { schema } from './schema.js'
export type { Insert, Model, Row } from './schema-types.js'
export { table } from './table.js'
