import { mssqlDialect } from 'sequent-orm/mssql'
import { mariadbDialect, mysqlDialect } from 'sequent-orm/mysql'
import { postgresDialect } from 'sequent-orm/postgres'
import { sqliteDialect } from 'sequent-orm/sqlite'

export const DIALECTS = {
  postgres: postgresDialect,
  mysql: mysqlDialect,
  mariadb: mariadbDialect,
  sqlite: sqliteDialect,
  mssql: mssqlDialect,
}
