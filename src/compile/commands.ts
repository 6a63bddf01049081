/** Statements that are neither queries nor changes to tables. They take no parameters, so values become text here. */
import { UNTYPED } from '../model/builtin-types.js'
import { invalid, unsupported } from '../model/failure.js'
import { type Dialect, type DialectName, type TableName, tableSql } from './dialect.js'

export const requireDialect = (dialect: Dialect, feature: string, ...names: ReadonlyArray<DialectName>): void => {
  if (!names.includes(dialect.name)) unsupported(feature, dialect)
}

/** A literal for a value of no declared type. */
export const literalSql = (value: unknown, dialect: Dialect): string => {
  if (value === null || value === undefined) return 'NULL'
  if (typeof value === 'bigint') return String(value)
  if (typeof value === 'boolean' && dialect.name === 'postgres') return String(value)
  return dialect.schema.literal(typeof value === 'number' ? value : dialect.wire(UNTYPED.sql).encode(value))
}

/** Literals between commas, with inner lists in brackets, as after IN or VALUES. */
export const listSql = (values: ReadonlyArray<unknown>, dialect: Dialect): string =>
  values.map((each) => (Array.isArray(each) ? `(${listSql(each, dialect)})` : literalSql(each, dialect))).join(', ')

export const arraySql = (values: ReadonlyArray<unknown>, dialect: Dialect): string =>
  `ARRAY[${values.map((each) => (Array.isArray(each) ? arraySql(each, dialect) : literalSql(each, dialect))).join()}]`

export const PING = 'SELECT 1+1 AS result'

export const SQLITE_WITHOUT_FOREIGN_KEYS = 'PRAGMA foreign_keys = OFF'

const VERSIONS: Readonly<Record<DialectName, string>> = {
  postgres: 'SHOW SERVER_VERSION',
  mysql: 'SELECT VERSION()',
  sqlite: 'SELECT sqlite_version()',
  mssql: "SELECT CAST(SERVERPROPERTY('ProductVersion') AS NVARCHAR(128))",
}

export const versionSql = ({ name }: Dialect): string => VERSIONS[name]

export const randomFunction = ({ name }: Dialect): string =>
  name === 'postgres' || name === 'sqlite' ? 'RANDOM' : 'RAND'

/** Sets MySQL's user variables. */
export const setVariablesSql = (variables: Readonly<Record<string, unknown>>, dialect: Dialect): string => {
  requireDialect(dialect, 'user variables', 'mysql')
  const assignments = Object.entries(variables).map(
    ([name, value]) => `@${dialect.quote(name)} := ${literalSql(value, dialect)}`,
  )
  return `SET ${assignments.join(', ')}`
}

const SEARCH_PATH = /^\s*("[^"]+"|[\p{L}\w$]+)(\s*,\s*("[^"]+"|[\p{L}\w$]+))*\s*$/u

/** `path` is a list of schemas as PostgreSQL writes it, or `DEFAULT`. */
export const searchPathSql = (path: string): string =>
  SEARCH_PATH.test(path) ? `SET search_path TO ${path}` : invalid(`"${path}" is not a list of schemas`)

/** Sets one of PostgreSQL's settings for the connection. */
export const settingSql = (name: string, value: string, dialect: Dialect): string =>
  `SET ${dialect.quote(name)} TO ${literalSql(value, dialect)}`

/** Gives the connection the server's own time zone again. */
export const serverTimeZoneSql = ({ name }: Dialect): string =>
  name === 'postgres' ? 'SET TIME ZONE DEFAULT' : 'SET time_zone = DEFAULT'

/** For the kinds of constraint that a table's description leaves out, such as PostgreSQL's exclusions. */
export const dropConstraintSql = (table: TableName, name: string, dialect: Dialect): string =>
  `ALTER TABLE ${tableSql(table, dialect)} DROP CONSTRAINT ${dialect.quote(name)}`

export type DatabaseSettings = Readonly<
  Partial<Record<'encoding' | 'charset' | 'collate' | 'ctype' | 'template', string>>
>

const DATABASE_KEYWORDS: Readonly<Partial<Record<DialectName, DatabaseSettings>>> = {
  postgres: { encoding: 'ENCODING', collate: 'LC_COLLATE', ctype: 'LC_CTYPE', template: 'TEMPLATE' },
  mysql: { charset: 'DEFAULT CHARACTER SET', collate: 'DEFAULT COLLATE' },
}

/** SQL Server takes a collation only as a bare word. */
const bareCollation = (name: string): string =>
  /^\w+$/.test(name) ? ` COLLATE ${name}` : invalid(`"${name}" is not the name of a collation`)

export const createDatabaseSql = (name: string, settings: DatabaseSettings, dialect: Dialect): string => {
  requireDialect(dialect, 'creating a database', 'postgres', 'mysql', 'mssql')
  const clauses = Object.entries(DATABASE_KEYWORDS[dialect.name] ?? {}).map(([key, keyword]) => {
    const value = settings[key as keyof DatabaseSettings]
    return value === undefined ? '' : ` ${keyword} = ${literalSql(value, dialect)}`
  })
  if (dialect.name === 'mssql' && settings.collate !== undefined) clauses.push(bareCollation(settings.collate))
  return `CREATE DATABASE ${dialect.name === 'mysql' ? 'IF NOT EXISTS ' : ''}${dialect.quote(name)}${clauses.join('')}`
}

export const dropDatabaseSql = (name: string, dialect: Dialect): string => {
  requireDialect(dialect, 'dropping a database', 'postgres', 'mysql', 'mssql')
  return `DROP DATABASE IF EXISTS ${dialect.quote(name)}`
}
