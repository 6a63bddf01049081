import type { Source, SourceOptions } from '../../effects/driver.js'
import { sqliteDialect } from './dialect.js'
import { connect } from './driver.js'

export { sqliteDialect }

/** A SQLite database in a file, or in memory for `':memory:'`. It needs the `sqlite3` package. */
export const sqlite = (filename: string, options: SourceOptions = {}): Source => ({
  ...options,
  dialect: sqliteDialect,
  // One connection queues the writers, and a database in memory lives only as long as its connection.
  pool: { ...options.pool, min: 1, max: 1 },
  open: () => connect(filename),
})
