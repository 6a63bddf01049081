import type { Dialect } from '../../compile/dialect.js'
import { quoteWith } from '../shared/syntax.js'
import { schemaOf } from './schema.js'
import { type Flavour, syntaxOf } from './syntax.js'
import { wiresOf } from './wire.js'
import { writesOf } from './write.js'

const dialectOf = (title: Flavour): Dialect => ({
  name: 'mysql',
  title,
  limits: { parameters: 65535, identifier: 64, rows: Infinity, bytes: 2 ** 22 },
  quote: quoteWith('`'),
  placeholder: () => '?',
  wire: wiresOf(title),
  syntax: syntaxOf(title),
  write: writesOf(title),
  schema: schemaOf(title),
})

/** MySQL 8, for `compile`. */
export const mysqlDialect: Dialect = dialectOf('MySQL')

/** MariaDB, for `compile`. */
export const mariadbDialect: Dialect = dialectOf('MariaDB')
