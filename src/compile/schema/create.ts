/** The statements that make a schema's missing tables. */
import type { ForeignKey, ModelDefinition } from '../../model/model.js'
import type { Field } from '../../model/table.js'
import { type Dialect, tableSql } from '../dialect.js'
import { storedEncoder } from '../wire.js'

const foreignKeysOf = (models: ReadonlyArray<ModelDefinition>): ReadonlyArray<ForeignKey> => {
  const byColumns = new Map<string, ForeignKey>()
  for (const { key, otherKey } of models.flatMap((model) => [...model.relations.values()])) {
    for (const each of otherKey === undefined ? [key] : [key, otherKey]) {
      const identity = JSON.stringify([each.holder.name, each.parent.name, each.fields.map(({ name }) => name)])
      const known = byColumns.get(identity)
      byColumns.set(identity, {
        ...each,
        enforced: each.enforced && known?.enforced !== false,
        onDelete: known?.onDelete ?? each.onDelete,
        onUpdate: known?.onUpdate ?? each.onUpdate,
      })
    }
  }
  return [...byColumns.values()].filter(({ enforced }) => enforced)
}

const parentsFirst = (
  models: ReadonlyArray<ModelDefinition>,
  keys: ReadonlyArray<ForeignKey>,
): ReadonlyArray<ModelDefinition> => {
  const seen = new Set<string>()
  const visit = (model: ModelDefinition): ReadonlyArray<ModelDefinition> => {
    if (seen.has(model.name)) return []
    seen.add(model.name)
    return [...keys.filter(({ holder }) => holder.name === model.name).flatMap(({ parent }) => visit(parent)), model]
  }
  return models.flatMap(visit)
}

const createTable = (
  { name, table }: ModelDefinition,
  keys: ReadonlyArray<ForeignKey>,
  dialect: Dialect,
): ReadonlyArray<string> => {
  const { schema, quote } = dialect
  const fields = [...table.fields.values()]
  const list = (each: ReadonlyArray<Field | undefined>): string =>
    `(${each.map((field) => quote(field?.column ?? '')).join(', ')})`
  const keyed = [...table.uniqueKeys.flat(), ...keys.flatMap((key) => key.fields.map((field) => field.name))]
  const placeOf = (field: Field) => ({ table: table.name, column: field.column, keyed: keyed.includes(field.name) })
  const defaultOf = ({ default: given, type, name: field }: Field): string => {
    if (given?.from === 'sequence') return ` ${schema.sequence}`
    if (given?.from === 'database' && given.sql !== undefined) return ` DEFAULT (${given.sql})`
    if (given?.from !== 'constant' || given.value === null) return ''
    return ` DEFAULT (${schema.literal(storedEncoder(type, dialect, name, field)(given.value))})`
  }
  const keyIsInline = schema.sequenceIsKey && fields.some((field) => field.default?.from === 'sequence')
  const lines = [
    ...fields.map(
      (field) =>
        `${quote(field.column)} ${schema.columnType(field.type.sql, placeOf(field))}${field.nullable ? '' : ' NOT NULL'}${defaultOf(field)}`,
    ),
    ...(table.primaryKey.length === 0 || keyIsInline ? [] : [`PRIMARY KEY ${list(table.primaryKey)}`]),
    ...table.uniqueKeys
      .slice(table.primaryKey.length === 0 ? 0 : 1)
      .map((key) => `UNIQUE ${list(key.map((field) => table.fields.get(field)))}`),
    ...keys.map(
      (key) =>
        `FOREIGN KEY ${list(key.fields)} REFERENCES ${tableSql(key.parent.table, dialect)} ${list(key.references)}` +
        ` ON DELETE ${(key.onDelete ?? 'no action').toUpperCase()} ON UPDATE ${(key.onUpdate ?? 'no action').toUpperCase()}`,
    ),
  ]
  return [
    ...fields.flatMap((field) => schema.prepareType?.(field.type.sql, placeOf(field)) ?? []),
    `CREATE TABLE IF NOT EXISTS ${tableSql(table, dialect)} (${lines.join(', ')})`,
  ]
}

export const createTables = (models: ReadonlyArray<ModelDefinition>, dialect: Dialect): ReadonlyArray<string> => {
  const keys = foreignKeysOf(models)
  return parentsFirst(models, keys).flatMap((model) =>
    createTable(
      model,
      keys.filter(({ holder }) => holder.name === model.name),
      dialect,
    ),
  )
}
