/**
 * Writes on a session, with no validation, defaults or hooks. Each is atomic however many statements it takes, and
 * means the same on every database. `returning` names the fields wanted back; with none, no rows come back.
 */
export { type Changed, deleteRows, updateRows } from './change.js'
export { insertRows } from './insert.js'
export { truncateTable } from './truncate.js'
export { type Upserted, upsertRow } from './upsert.js'
