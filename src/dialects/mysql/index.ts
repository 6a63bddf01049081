import type { Location, ServerOptions, Source } from '../../effects/source.js'
import { serverSource } from '../shared/source.js'
import { connect } from './connect.js'
import { mariadbDialect, mysqlDialect } from './dialect.js'

export { mariadbDialect, mysqlDialect }

/**
 * A MySQL or MariaDB database, by a URL such as `mysql://user:password@host:3306/name`, or by a list of writable hosts.
 * It needs the `mysql2` package.
 */
export const mysql = (url: Location | ReadonlyArray<Location>, options: ServerOptions = {}): Source =>
  serverSource(mysqlDialect, url, options, (target) => connect(target, options, [url].flat().length > 1))
