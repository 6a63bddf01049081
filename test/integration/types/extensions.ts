import { extensionFor } from '../../../src/dialects/postgres/type-name.js'
import { definitionOf } from '../../../src/model/column.js'
import type { TestDatabase } from '../../support/databases.js'

/** Whether the server can have a column's type. PostGIS is a package of its own, and may be missing. */
export const isAvailable = async (on: TestDatabase, column: unknown) => {
  const extension = on.name === 'postgres' ? extensionFor(definitionOf(column).type.sql) : undefined
  if (extension === undefined) return true
  const found = await on.raw(`SELECT 1 FROM pg_available_extensions WHERE name = '${extension}'`)
  if (found.length === 0) return false
  await on.raw(`CREATE EXTENSION IF NOT EXISTS ${extension}`)
  return true
}
