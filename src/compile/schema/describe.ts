/** Describes the database that models need. The result is plain JSON. */
import { createHash } from 'node:crypto'
import type { ColumnDescription, ConstraintDescription, DatabaseDescription } from '../../algebra/schema/description.js'
import type { DefaultValue, EnumDescription, IndexDescription } from '../../algebra/schema/description.js'
import { compact, findNamed, labelOf, refOf, type TableDescription } from '../../algebra/schema/description.js'
import { conditionOf, exprWithRow } from '../../algebra/term.js'
import { invalid } from '../../model/failure.js'
import type { ForeignKey, ModelDefinition } from '../../model/model.js'
import type { Field, TableDefinition } from '../../model/table.js'
import type { IndexOptions } from '../../model/table-structure.js'
import type { Dialect } from '../dialect.js'
import { storedEncoder } from '../wire.js'
import { placeIn } from './definitions.js'
import { withEnum } from './evolve.js'
import { enumIn, enumName } from './identity.js'
import { checkNameLength } from './index.js'
import { inlineCondition, literalOf } from './inline.js'

/** Both sides of a relation may declare its key, each with some of its options. */
const foreignKeysOf = (models: ReadonlyArray<ModelDefinition>): ReadonlyArray<ForeignKey> => {
  const byColumns = new Map<string, ForeignKey>()
  for (const { key, otherKey } of models.flatMap((model) => [...model.relations.values()])) {
    for (const each of otherKey === undefined ? [key] : [key, otherKey]) {
      const columns = each.fields.map(({ column }) => column)
      const identity = JSON.stringify([labelOf(each.holder.table), labelOf(each.parent.table), columns])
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

/** A name that Sequent makes up is shortened to fit, and stays distinct by a hash. */
export const fitted = (name: string, { limits }: Dialect): string => {
  if (Buffer.byteLength(name) <= limits.identifier) return name
  const letters = [...name]
  while (Buffer.byteLength(letters.join('')) > limits.identifier - 9) letters.pop()
  return `${letters.join('')}_${createHash('sha256').update(name).digest('hex').slice(0, 8)}`
}

const defaultOf = (
  { default: given, type, name }: Field,
  table: string,
  dialect: Dialect,
): DefaultValue | undefined => {
  if (given?.from === 'database') return given.sql === undefined ? undefined : { sql: given.sql }
  if (given?.from !== 'constant' || given.value === null) return undefined
  const encoded = storedEncoder(type, dialect, table, name)(given.value)
  const { value } = given
  const isJson = typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)
  return isJson && type.custom === undefined && type.conversion === undefined
    ? { value }
    : { sql: literalOf(encoded, dialect) }
}

const columnOf = (field: Field, table: TableDefinition, dialect: Dialect): ColumnDescription => {
  const place = { table: table.name, column: field.column }
  const hasEnums = dialect.schema.catalogue.enums !== undefined
  return compact({
    name: field.column,
    type: withEnum(compact(field.type.sql), (type) =>
      hasEnums ? { ...type, name: type.name ?? fitted(enumName(type, place), dialect) } : type,
    ),
    nullable: field.nullable,
    default: defaultOf(field, table.name, dialect),
    autoIncrement: field.default?.from === 'sequence',
    comment: field.comment,
  })
}

const conditionSql = (condition: unknown, table: TableDefinition, dialect: Dialect): string =>
  inlineCondition(typeof condition === 'string' ? condition : exprWithRow(condition, conditionOf), table, dialect)

const indexOf = (index: IndexOptions, table: TableDefinition, dialect: Dialect): IndexDescription => {
  const column = (field: string): string => table.fields.get(field)?.column ?? field
  const parts = index.fields.map((part) => {
    const { field, sql, ...rest } = typeof part === 'string' ? { field: part, sql: undefined } : part
    return compact({ column: field && column(field), expression: sql, ...rest })
  })
  const stem = parts.map((part) => part.column ?? part.expression?.replace(/\W+/g, '_').replace(/^_|_$/g, ''))
  return compact({
    name: index.name ?? fitted([labelOf(table).replace('.', '_'), ...stem, 'idx'].join('_'), dialect),
    parts,
    unique: index.unique,
    method: index.method,
    where: index.where === undefined ? undefined : conditionSql(index.where, table, dialect),
    include: index.include?.map(column),
  })
}

const constraintsOf = (
  table: TableDefinition,
  keys: ReadonlyArray<ForeignKey>,
  dialect: Dialect,
): ReadonlyArray<ConstraintDescription> => {
  const over = (fields: ReadonlyArray<string>) => ({
    columns: fields.map((field) => table.fields.get(field)?.column ?? field),
    deferrable: table.structure.deferrable?.find((each) => each.fields.join() === fields.join())?.initially,
  })
  const distinct = [...new Map(table.uniqueKeys.map((key) => [JSON.stringify(key), key])).values()]
  const foreign = keys.map((key) => ({
    kind: 'foreign' as const,
    ...over(key.fields.map(({ name }) => name)),
    parent: refOf(key.parent.table),
    references: key.references.map(({ column }) => column),
    onDelete: key.onDelete,
    onUpdate: key.onUpdate,
  }))
  return [
    ...distinct.map((key, index): ConstraintDescription => {
      const { columns, deferrable } = over(key)
      const isForeign = foreign.some((each) => each.columns.join() === columns.join())
      const kind = index === 0 && table.primaryKey.length > 0 ? 'primary' : 'unique'
      return { kind, columns, deferrable: isForeign ? undefined : deferrable }
    }),
    ...Object.entries(table.structure.checks ?? {}).map(([name, condition]): ConstraintDescription => ({
      kind: 'check',
      name,
      condition: conditionSql(condition, table, dialect),
    })),
    ...foreign,
  ].map(compact)
}

/** Some databases narrow the type of a column that a key covers, and a description has to say so. */
const withKeyedTypes = (table: TableDescription, { schema }: Dialect): TableDescription => ({
  ...table,
  columns: table.columns.map((column) => {
    const place = placeIn(table, column.name)
    const text = schema.columnType(column.type, place)
    return text === schema.columnType(column.type, { ...place, keyed: false })
      ? column
      : { ...column, type: schema.typeOf(text) }
  }),
})

const tableOf = (table: TableDefinition, keys: ReadonlyArray<ForeignKey>, dialect: Dialect): TableDescription => {
  const indexes = table.structure.indexes?.map((index) => indexOf(index, table, dialect))
  const columns = [...table.fields.values()].map((field) => columnOf(field, table, dialect))
  const constraints = constraintsOf(table, keys, dialect)
  for (const { name } of [table, ...columns, ...constraints, ...(indexes ?? [])]) checkNameLength(name ?? '', dialect)
  const repeated = indexes?.find(({ name }, place) => indexes.findIndex((each) => each.name === name) < place)
  if (repeated !== undefined) invalid(`Table "${table.name}" has two indexes named "${repeated.name}"; give one a name`)
  const { name, schema, structure } = table
  return withKeyedTypes(compact({ name, schema, columns, constraints, indexes, comment: structure.comment }), dialect)
}

/** The enum types that the columns of `tables` have, where enums are types of their own. */
export const enumsUsedBy = (
  tables: ReadonlyArray<TableDescription>,
  dialect: Dialect,
): ReadonlyArray<EnumDescription> => {
  const enums: Array<EnumDescription> = []
  if (dialect.schema.catalogue.enums === undefined) return enums
  for (const { name: table, schema, columns } of tables) {
    for (const column of columns) {
      const type = enumIn(column.type)
      if (type === undefined) continue
      const used = compact({ name: enumName(type, { table, column: column.name }), schema, values: type.values })
      const known = findNamed(enums, used)
      if (known === undefined) enums.push(used)
      else if (JSON.stringify(known.values) !== JSON.stringify(used.values)) {
        invalid(`The enum "${labelOf(used)}" has other values in ${table}.${column.name} than elsewhere`)
      }
    }
  }
  return enums
}

/** When several models have one table, the first describes it. */
export const describeModels = (models: ReadonlyArray<ModelDefinition>, dialect: Dialect): DatabaseDescription => {
  const keys = foreignKeysOf(models)
  const tables = [...new Set(models.map(({ table }) => table))]
    .filter((table, _, all) => findNamed(all, table) === table)
    .map((table) =>
      tableOf(
        table,
        keys.filter(({ holder }) => labelOf(holder.table) === labelOf(table)),
        dialect,
      ),
    )
  const schemas = dialect.syntax.schemas ? [...new Set(tables.flatMap(({ schema }) => schema ?? []))] : []
  return { tables, enums: enumsUsedBy(tables, dialect), schemas }
}
