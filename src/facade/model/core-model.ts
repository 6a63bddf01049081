/** The core's description of a model's table. Its fields are named as the attributes are. */
import { ModelDefinition } from '../../model/model.js'
import { type Field, TableDefinition } from '../../model/table.js'
import { columnTypeOf } from '../data-types/index.js'
import { tableOf } from '../table-name.js'
import { uniqueKeysOf } from './definition/keys.js'
import type { Attribute, ModelClass } from './internal.js'

const fieldOf = (model: ModelClass, attribute: Attribute): Field => ({
  name: attribute.fieldName,
  column: attribute.field,
  type: columnTypeOf(attribute.type, model.sequelize),
  nullable: attribute['allowNull'] !== false && !attribute['primaryKey'],
  primaryKey: Boolean(attribute['primaryKey']),
  unique: false,
  default: attribute['autoIncrement'] ? { from: 'sequence' } : undefined,
  role: undefined,
  comment: undefined,
})

const describe = (model: ModelClass): ModelDefinition => {
  const { name, schema } = tableOf(model.getTableName(), model.sequelize)
  const fields = new Map(Object.entries(model.tableAttributes).map(([key, each]) => [key, fieldOf(model, each)]))
  const unique = uniqueKeysOf(model)
    .filter(({ where }) => where === undefined)
    .map(({ names }) => names)
  return new ModelDefinition(
    model.name,
    new TableDefinition(name, schema, fields, { unique }, undefined, []),
    new Map(),
  )
}

/**
 * It has no scope, defaults or timestamps, which the facade applies itself.
 * Plans are cached by its identity, so all of a model's scoped subclasses share one.
 */
export const coreModelOf = (model: ModelClass): ModelDefinition => {
  const { coreModels } = model._layout
  const schema = model._schema ? model._schema + (model._schemaDelimiter || '.') : null
  let tables = coreModels.get(schema)
  if (tables === undefined) coreModels.set(schema, (tables = new Map<string, ModelDefinition>()))
  let core = tables.get(model.tableName)
  if (core === undefined) tables.set(model.tableName, (core = describe(model)))
  return core
}
