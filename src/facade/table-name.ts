import type { TableName } from '../compile/dialect.js'
import type { Sequelize } from './sequelize.js'

export interface QualifiedName {
  readonly tableName: string
  readonly schema?: string | null | undefined
  readonly delimiter?: string | undefined
}

/** A table by its name, its name and schema, or its model. */
export type TableReference = string | QualifiedName | { readonly getTableName: () => string | QualifiedName }

export interface SchemaOptions {
  readonly schema?: string | null | undefined
  readonly schemaDelimiter?: string | undefined
}

export const qualifiedNameOf = (table: TableReference, options?: SchemaOptions | null): QualifiedName => {
  if (table === null || table === undefined || table === '') throw new TypeError('A table name is required')
  if (typeof table !== 'string' && 'getTableName' in table) return qualifiedNameOf(table.getTableName(), options)
  const given = typeof table === 'string' ? { tableName: table } : table
  return given.schema ? given : { ...given, schema: options?.schema, delimiter: options?.schemaDelimiter }
}

/** Only PostgreSQL, MariaDB and SQL Server have schemas in Sequelize. Elsewhere a schema is a prefix of the name. */
export const hasSchemas = (sequelize: Sequelize): boolean => !['sqlite', 'mysql'].includes(sequelize.getDialect())

export const tableOf = (table: TableReference, sequelize: Sequelize, options?: SchemaOptions | null): TableName => {
  const { tableName, schema, delimiter } = qualifiedNameOf(table, options)
  if (!schema) return { name: tableName }
  return hasSchemas(sequelize) ? { name: tableName, schema } : { name: `${schema}${delimiter || '.'}${tableName}` }
}
