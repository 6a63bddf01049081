import type { Source, SourceOptions } from '../../effects/driver.js'
import { postgresDialect } from './dialect.js'
import { connect } from './driver.js'

export { postgresDialect }

/** A PostgreSQL database, by a URL such as `postgres://user:password@host:5432/name`. It needs the `pg` package. */
export const postgres = (url: string, options: SourceOptions = {}): Source => ({
  ...options,
  dialect: postgresDialect,
  open: () => connect({ ...options.driver, connectionString: url }),
})
