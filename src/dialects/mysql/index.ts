import type { Source, SourceOptions } from '../../effects/driver.js'
import { mariadbDialect, mysqlDialect } from './dialect.js'
import { connect } from './driver.js'

export { mariadbDialect, mysqlDialect }

/** A MySQL or MariaDB database, by a URL such as `mysql://user:password@host:3306/name`. It needs `mysql2`. */
export const mysql = (url: string, options: SourceOptions = {}): Source => ({
  ...options,
  dialect: mysqlDialect,
  open: () => connect({ ...options.driver, uri: url }),
})
