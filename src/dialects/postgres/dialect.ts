import type { Dialect } from '../../compile/dialect.js'
import { standardWrites } from '../../compile/write/standard.js'
import { schema } from './schema.js'
import { quote, syntax } from './syntax.js'
import { wire } from './wire.js'

/** PostgreSQL, for `compile`. */
export const postgresDialect: Dialect = {
  name: 'postgres',
  title: 'PostgreSQL',
  limits: { parameters: 65535, identifier: 63, rows: Infinity, bytes: 2 ** 28 },
  quote,
  placeholder: (position) => `$${position}`,
  wire,
  syntax,
  write: standardWrites,
  schema,
}
