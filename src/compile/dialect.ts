/** A dialect is a record of what differs between databases. The planner and the renderer do the rest. */
import type { SqlType } from '../model/sql-type.js'
import type { SchemaSyntax } from './schema/syntax.js'
import type { Syntax } from './syntax.js'
import type { Wire } from './wire.js'
import type { WriteSyntax } from './write/syntax.js'

export type DialectName = 'postgres' | 'mysql' | 'sqlite' | 'mssql'

export interface Limits {
  /** Parameters in one statement. */
  readonly parameters: number
  /** Bytes in an identifier. */
  readonly identifier: number
  /** Rows in one INSERT. */
  readonly rows: number
  /** Bytes of parameters in one statement. */
  readonly bytes: number
}

/** What the compiler knows of one database. Each comes from that database's entry point. */
export interface Dialect {
  readonly name: DialectName
  /** The database's name in messages, such as `MariaDB`. */
  readonly title: string
  /** @internal */
  readonly limits: Limits
  /** @internal */
  readonly quote: (identifier: string) => string
  /** @internal The placeholder at a position from 1. If it is the same at every position, each use is bound again. */
  readonly placeholder: (position: number) => string
  /** @internal How values of a type travel. It fails with `Unsupported` for a type that the database lacks. */
  readonly wire: (type: SqlType) => Wire
  /** @internal */
  readonly syntax: Syntax
  /** @internal */
  readonly write: WriteSyntax
  /** @internal */
  readonly schema: SchemaSyntax
}

export interface TableName {
  readonly name: string
  readonly schema?: string | undefined
}

/** SQLite has no schemas, so there the schema becomes a prefix of the table's own name. */
export const tableSql = ({ name, schema }: TableName, dialect: Dialect): string => {
  const { quote, syntax } = dialect
  if (schema === undefined) return quote(name)
  return syntax.schemas ? `${quote(schema)}.${quote(name)}` : quote(`${schema}.${name}`)
}
