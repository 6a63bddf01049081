/** Reads a database's structure from the `sys` views. */
import type { ColumnDescription, ConstraintDescription, IndexDescription } from '../../algebra/schema/description.js'
import { compact, refOf, type TableDescription } from '../../algebra/schema/description.js'
import type { RawRow } from '../../compile/result.js'
import type { Ask, Catalogue } from '../../compile/schema/syntax.js'
import type { ReferentialAction } from '../../model/relation.js'
import { groupBy, textOf } from '../shared/catalogue.js'
import { COMMENT, STANDS_FOR } from './properties.js'
import { typeOf } from './type-name.js'

const IN_SCOPE =
  't.is_ms_shipped = 0 AND t.schema_id = SCHEMA_ID(COALESCE(@p1, SCHEMA_NAME())) AND (@p2 IS NULL OR t.name = @p2)'

/** Class 1 is a table or a column, and class 7 an index. */
const property = (kind: 1 | 7, minor: string, name: string): string =>
  `(SELECT CAST(p.value AS nvarchar(max)) FROM sys.extended_properties AS p WHERE p.class = ${kind} AND p.major_id = t.object_id AND p.minor_id = ${minor} AND p.name = N'${name}')`

const TABLES = `SELECT t.name, NULLIF(SCHEMA_NAME(t.schema_id), SCHEMA_NAME()), ${property(1, '0', COMMENT)}
  FROM sys.tables AS t WHERE ${IN_SCOPE} ORDER BY t.name`

const COLUMNS = `SELECT t.name, c.name, TYPE_NAME(c.user_type_id), c.max_length, c.precision, c.scale, c.is_nullable, c.is_identity,
    OBJECT_DEFINITION(c.default_object_id), x.definition, x.is_persisted, ${property(1, 'c.column_id', COMMENT)},
    NULLIF(c.collation_name, CAST(DATABASEPROPERTYEX(DB_NAME(), 'Collation') AS nvarchar(128)))
  FROM sys.tables AS t JOIN sys.columns AS c ON c.object_id = t.object_id
  LEFT JOIN sys.computed_columns AS x ON x.object_id = c.object_id AND x.column_id = c.column_id
  WHERE ${IN_SCOPE} ORDER BY c.column_id`

const INDEXES = `SELECT t.name, i.name, i.is_primary_key, i.is_unique_constraint, i.is_unique, i.filter_definition,
    ${property(7, 'i.index_id', STANDS_FOR)}, COL_NAME(k.object_id, k.column_id), k.is_descending_key, k.is_included_column
  FROM sys.tables AS t JOIN sys.indexes AS i ON i.object_id = t.object_id
  JOIN sys.index_columns AS k ON k.object_id = i.object_id AND k.index_id = i.index_id
  WHERE ${IN_SCOPE} AND i.type IN (1, 2) AND i.is_hypothetical = 0 AND (k.key_ordinal > 0 OR k.is_included_column = 1)
  ORDER BY i.index_id, k.key_ordinal, k.index_column_id`

const FOREIGN_KEYS = `SELECT t.name, f.name, NULLIF(OBJECT_SCHEMA_NAME(f.referenced_object_id), SCHEMA_NAME()),
    OBJECT_NAME(f.referenced_object_id), f.delete_referential_action, f.update_referential_action,
    COL_NAME(k.parent_object_id, k.parent_column_id), COL_NAME(k.referenced_object_id, k.referenced_column_id)
  FROM sys.tables AS t JOIN sys.foreign_keys AS f ON f.parent_object_id = t.object_id
  JOIN sys.foreign_key_columns AS k ON k.constraint_object_id = f.object_id
  WHERE ${IN_SCOPE} ORDER BY f.name, k.constraint_column_id`

const CHECKS = `SELECT t.name, c.name, c.definition
  FROM sys.tables AS t JOIN sys.check_constraints AS c ON c.parent_object_id = t.object_id WHERE ${IN_SCOPE} ORDER BY c.name`

/** The schemas below 5 are built in, and those from 16384 on belong to the fixed roles. */
const SCHEMAS = 'SELECT name FROM sys.schemas WHERE schema_id BETWEEN 5 AND 16383 ORDER BY name'

/** By their codes. NO ACTION is what a foreign key does when it says nothing. */
const ACTIONS: ReadonlyArray<ReferentialAction | undefined> = [undefined, 'cascade', 'set null', 'set default']

/** Groups rows by their first cell, which it takes off. */
const grouped = (rows: ReadonlyArray<RawRow> = []): ReadonlyMap<string, ReadonlyArray<RawRow>> =>
  new Map([...groupBy(rows, ([key]) => key)].map(([key, group]) => [String(key), group.map((row) => row.slice(1))]))

const typeTextOf = ([name, bytes, precision, scale]: RawRow): string => {
  const type = String(name)
  if (/^(n?(var)?char|(var)?binary)$/.test(type)) {
    return `${type}(${bytes === -1 ? 'max' : Number(bytes) / (type.startsWith('n') ? 2 : 1)})`
  }
  if (type === 'decimal' || type === 'numeric') return `${type}(${String(precision)}, ${String(scale)})`
  return ['datetime2', 'datetimeoffset', 'time'].includes(type) ? `${type}(${String(scale)})` : type
}

const columnOf = ([name, ...rest]: RawRow): ColumnDescription => {
  const [nullable, identity, given, computed, stored, comment, collation] = rest.slice(4)
  const typeText = typeTextOf(rest)
  return compact({
    name: String(name),
    type: typeOf(typeText),
    typeText,
    nullable: nullable === true,
    autoIncrement: identity === true,
    default: typeof given === 'string' ? { sql: given } : undefined,
    generated: typeof computed === 'string' ? { sql: computed, stored: stored === true } : undefined,
    comment: textOf(comment),
    collation: textOf(collation),
  })
}

/** An index that stands for something else is described as that, without the filter that it was given for NULLs. */
const indexOf = ([name, rows]: readonly [string, ReadonlyArray<RawRow>]): ConstraintDescription | IndexDescription => {
  const [primary, constraint, unique, filter, mark] = rows[0] ?? []
  const [, standsFor, ownFilter] = /^(\w+)(?: (.*))?$/s.exec(textOf(mark) ?? '') ?? []
  const cells = rows.map((row) => ({
    column: String(row[5]),
    isDescending: row[6] === true,
    isIncluded: row[7] === true,
  }))
  const keys = cells.filter(({ isIncluded }) => !isIncluded)
  if (primary === true || constraint === true || standsFor === 'constraint') {
    return { kind: primary === true ? 'primary' : 'unique', name, columns: keys.map(({ column }) => column) }
  }
  const include = cells.filter(({ isIncluded }) => isIncluded).map(({ column }) => column)
  return compact({
    name,
    parts: keys.map(({ column, isDescending }) => (isDescending ? { column, order: 'desc' as const } : { column })),
    unique: unique === true,
    where: standsFor === undefined ? textOf(filter) : ownFilter,
    include: include.length === 0 ? undefined : include,
  })
}

const foreignKeyOf = ([name, rows]: readonly [string, ReadonlyArray<RawRow>]): ConstraintDescription => {
  const [schema, parent, onDelete, onUpdate] = rows[0] ?? []
  return compact({
    kind: 'foreign' as const,
    name,
    columns: rows.map((row) => String(row[4])),
    parent: refOf({ name: String(parent), schema: textOf(schema) }),
    references: rows.map((row) => String(row[5])),
    onDelete: ACTIONS[Number(onDelete)],
    onUpdate: ACTIONS[Number(onUpdate)],
  })
}

const tables = async (
  ask: Ask,
  schema: string | undefined,
  only?: string,
): Promise<ReadonlyArray<TableDescription>> => {
  const read = (sql: string): Promise<ReadonlyArray<RawRow>> => ask(sql, [schema ?? null, only ?? null])
  const found = await read(TABLES)
  if (found.length === 0) return []
  const [columns, indexes] = [grouped(await read(COLUMNS)), grouped(await read(INDEXES))]
  const [keys, checks] = [grouped(await read(FOREIGN_KEYS)), grouped(await read(CHECKS))]
  return found.map(([table, inSchema, comment]) => {
    const name = String(table)
    const indexed = [...grouped(indexes.get(name))].map(indexOf)
    return compact({
      name,
      schema: textOf(inSchema),
      columns: (columns.get(name) ?? []).map(columnOf),
      constraints: [
        ...indexed.filter((each) => 'kind' in each),
        ...(checks.get(name) ?? []).map(([check, text]) => ({
          kind: 'check' as const,
          name: String(check),
          condition: String(text),
        })),
        ...[...grouped(keys.get(name))].map(foreignKeyOf),
      ],
      indexes: indexed.filter((each) => 'parts' in each),
      comment: textOf(comment),
    })
  })
}

export const catalogue: Catalogue = {
  ownSchema: async (ask) => textOf((await ask('SELECT SCHEMA_NAME()'))[0]?.[0]),
  schemas: async (ask) => (await ask(SCHEMAS)).map(([name]) => String(name)),
  tableNames: async (ask, schema) =>
    (await ask(TABLES, [schema ?? null, null])).map(([name, own]) =>
      compact({ name: String(name), schema: textOf(own) }),
    ),
  tables,
}
