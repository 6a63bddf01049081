export { delete, update } from './change.js'
export { insert, insertMany } from './insert.js'
