/** Where a model's rows are kept. */
import { tableSql } from '../../../compile/dialect.js'
import { tableOf } from '../../table-name.js'
import type { ModelClass, Options, SchemaTableName } from '../internal.js'

export const getTableName = (model: ModelClass): string | SchemaTableName => {
  const { tableName, name, sequelize, _schema: schema } = model
  if (!schema) return tableName
  const qualified = { tableName, table: tableName, name, schema, delimiter: model._schemaDelimiter || '.' }
  const toString = (): string => tableSql(tableOf(qualified, sequelize), sequelize.coreDialect)
  return Object.defineProperty(qualified, 'toString', { value: toString })
}

export const inSchema = (model: ModelClass, schema: string | null, options?: string | Options): ModelClass => {
  const delimiter: string | undefined = typeof options === 'string' ? options : options?.['schemaDelimiter']
  const moved = class extends model {} as ModelClass
  Object.defineProperty(moved, 'name', { value: model.name })
  moved._schema = schema
  if (delimiter) moved._schemaDelimiter = delimiter
  return moved
}
