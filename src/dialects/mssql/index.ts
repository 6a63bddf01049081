import type { Location, ServerOptions, Source } from '../../effects/source.js'
import { serverSource } from '../shared/source.js'
import { connect } from './connect.js'
import { mssqlDialect } from './dialect.js'

export { mssqlDialect }

/** A SQL Server database, by a URL such as `mssql://user:password@host:1433/name`. It needs the `tedious` package. */
export const mssql = (url: Location | ReadonlyArray<Location>, options: ServerOptions = {}): Source =>
  serverSource(mssqlDialect, url, options, (target) => connect(target, options))
