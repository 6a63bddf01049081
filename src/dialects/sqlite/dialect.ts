import type { Dialect } from '../../compile/dialect.js'
import { quoteWith } from '../shared/syntax.js'
import { schema } from './schema.js'
import { syntax } from './syntax.js'
import { wire } from './wire.js'
import { writes } from './write.js'

/** SQLite, for `compile`. */
export const sqliteDialect: Dialect = {
  name: 'sqlite',
  title: 'SQLite',
  limits: { parameters: 32766, identifier: 1000, rows: Infinity, bytes: 2 ** 28 },
  // An unknown name in double quotes would be read as a string; in backticks it is an error.
  quote: quoteWith('`'),
  placeholder: () => '?',
  wire,
  syntax,
  write: writes,
  schema,
}
