import type { Dialect } from '../../compile/dialect.js'
import { quote, SQL_SERVER } from './names.js'
import { schema } from './schema.js'
import { syntax } from './syntax.js'
import { wire } from './wire.js'
import { writes } from './write.js'

/** SQL Server 2019 and later, for `compile`. */
export const mssqlDialect: Dialect = {
  name: 'mssql',
  title: SQL_SERVER.title,
  // sp_executesql takes two of the 2,100 parameters itself.
  limits: { parameters: 2098, identifier: 128, rows: 1000, bytes: 2 ** 26 },
  quote,
  placeholder: (position) => `@p${position}`,
  wire,
  syntax,
  write: writes,
  schema,
}
