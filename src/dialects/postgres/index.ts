import type { Location, ServerOptions, Source } from '../../effects/source.js'
import { serverSource } from '../shared/source.js'
import { connect } from './connect.js'
import { postgresDialect } from './dialect.js'

export { postgresDialect }

/**
 * A PostgreSQL database, by a URL such as `postgres://user:password@host:5432/name`, or by a list of writable hosts.
 * It needs the `pg` package.
 */
export const postgres = (url: Location | ReadonlyArray<Location>, options: ServerOptions = {}): Source => {
  const clock = { changes: 0 }
  return serverSource(postgresDialect, url, options, (target) => connect(target, options, clock))
}
