/** Reads information_schema, which MariaDB and MySQL fill a little differently. A schema is a database here. */
import type { ColumnDescription, ConstraintDescription } from '../../algebra/schema/description.js'
import type { ForeignKeyConstraint, IndexDescription, TableDescription } from '../../algebra/schema/description.js'
import { compact, refOf } from '../../algebra/schema/description.js'
import type { Ask, Catalogue } from '../../compile/schema/syntax.js'
import { actionOf, groupBy, textOf } from '../shared/catalogue.js'
import { quoteWith } from '../shared/syntax.js'
import { defaultOf, exactDefaults, expressionOf, mayBeInexact } from './stored-sql.js'
import type { Flavour } from './syntax.js'
import { textLiteral } from './type-name.js'
import { typeOf } from './type-of.js'

type Fields = ReadonlyArray<string | undefined>

const SYSTEM = ['information_schema', 'mysql', 'performance_schema', 'sys']

const quote = quoteWith('`')

const askText = async (ask: Ask, sql: string): Promise<ReadonlyArray<Fields>> =>
  (await ask(sql)).map((row) => row.map(textOf))

const ownSchema = async (ask: Ask): Promise<string | undefined> => (await askText(ask, 'SELECT DATABASE()'))[0]?.[0]

const columnOf = (
  fields: Fields,
  check: string | undefined,
  usual: string | undefined,
  exact: ReadonlyMap<string, string> | undefined,
  flavour: Flavour,
): ColumnDescription => {
  const [name = '', declared = '', nullable, given, extra = '', comment, collation, formula] = fields
  // MariaDB's JSON is text with a check.
  const isJson = declared === 'longtext' && check?.startsWith('json_valid(') === true
  const typeText = isJson ? 'json' : declared
  const trailing = [/on update \S+/i.exec(extra)?.[0], check !== undefined && !isJson && `CHECK (${check})`]
  return compact({
    name,
    type: typeOf(typeText),
    typeText,
    nullable: nullable === 'YES',
    default: defaultOf(exact?.get(name) ?? given, declared, extra, flavour),
    autoIncrement: extra.includes('auto_increment'),
    comment: comment || undefined,
    collation: isJson || collation === usual ? undefined : collation,
    generated: formula
      ? { sql: flavour === 'MySQL' ? expressionOf(formula) : formula, stored: extra.includes('STORED') }
      : undefined,
    extra: trailing.filter(Boolean).join(' ') || undefined,
  })
}

const isUnnamed = (key = ''): boolean => /_ibfk_\d+$/.test(key)

const indexOf = (rows: ReadonlyArray<Fields>, keys: ReadonlyArray<ForeignKeyConstraint>): IndexDescription => {
  const [name = '', nonUnique, type = 'BTREE'] = rows[0] ?? []
  const parts = rows.map(([, , , column, length, order, expression]) =>
    compact({
      column,
      expression: expression && expressionOf(expression),
      length: length === undefined || type === 'SPATIAL' ? undefined : Number(length),
      order: order === 'D' ? ('desc' as const) : undefined,
    }),
  )
  const isMadeFor = (key: ForeignKeyConstraint): boolean =>
    key.columns.join() === parts.map(({ column }) => column).join() &&
    (name === key.name ||
      (isUnnamed(key.name) &&
        (isUnnamed(name) || name.replace(/_\d+$/, '') === key.columns[0] || name === key.columns[0])))
  const unique = nonUnique === '0'
  return compact({
    name,
    parts,
    unique,
    method: type === 'BTREE' ? undefined : type.toLowerCase(),
    implied: !unique && keys.some(isMadeFor),
  })
}

/** A unique index is a constraint when a constraint can say all of it. */
const asConstraint = ({ name, unique, parts }: IndexDescription): ConstraintDescription | undefined => {
  const columns = parts.map(({ column }) => column ?? '')
  if (name === 'PRIMARY') return { kind: 'primary', name, columns }
  const isPlain = parts.every((part) => Object.keys(part).join() === 'column')
  return unique === true && isPlain ? { kind: 'unique', name, columns } : undefined
}

export const catalogueOf = (flavour: Flavour): Catalogue => {
  /** The rows of one view by table. The server is fast only when the schema and the table are constants. */
  const reader =
    (ask: Ask, schema: string, table: string | undefined) =>
    async (view: string, columns: string, rest = '', key = 'TABLE_SCHEMA') => {
      const only = table === undefined ? '' : `AND TABLE_NAME = ${textLiteral(table)}`
      const sql = `SELECT TABLE_NAME, ${columns} FROM information_schema.${view} WHERE ${key} = ${textLiteral(schema)} ${only} ${rest}`
      const groups = groupBy(await askText(ask, sql), ([name]) => name)
      return new Map([...groups].map(([name, rows]) => [String(name), rows.map((row): Fields => row.slice(1))]))
    }
  const BASE_TABLES = "AND TABLE_TYPE IN ('BASE TABLE', 'SYSTEM VERSIONED') ORDER BY TABLE_NAME"

  const tables: Catalogue['tables'] = async (ask, wanted, only) => {
    const own = await ownSchema(ask)
    const schemaName = wanted ?? own ?? ''
    const read = reader(ask, schemaName, only)
    const found = await read('TABLES', 'TABLE_COMMENT, ENGINE, TABLE_COLLATION', BASE_TABLES)
    if (found.size === 0) return []
    const columns = await read(
      'COLUMNS',
      'COLUMN_NAME, COLUMN_TYPE, IS_NULLABLE, COLUMN_DEFAULT, EXTRA, COLUMN_COMMENT, COLLATION_NAME, GENERATION_EXPRESSION',
      'ORDER BY ORDINAL_POSITION',
    )
    const indexed = await read(
      'STATISTICS',
      `INDEX_NAME, NON_UNIQUE, INDEX_TYPE, COLUMN_NAME, SUB_PART, COLLATION, ${flavour === 'MySQL' ? 'EXPRESSION' : 'NULL'}`,
      'ORDER BY INDEX_NAME, SEQ_IN_INDEX',
    )
    const links = await read(
      'KEY_COLUMN_USAGE',
      'CONSTRAINT_NAME, REFERENCED_TABLE_SCHEMA, REFERENCED_TABLE_NAME, COLUMN_NAME, REFERENCED_COLUMN_NAME',
      'AND REFERENCED_TABLE_NAME IS NOT NULL ORDER BY CONSTRAINT_NAME, ORDINAL_POSITION',
    )
    const rules = await read(
      'REFERENTIAL_CONSTRAINTS',
      'CONSTRAINT_NAME, DELETE_RULE, UPDATE_RULE',
      '',
      'CONSTRAINT_SCHEMA',
    )
    const checks = await (flavour === 'MariaDB'
      ? read('CHECK_CONSTRAINTS', 'CONSTRAINT_NAME, CHECK_CLAUSE, LEVEL', '', 'CONSTRAINT_SCHEMA')
      : read(
          'TABLE_CONSTRAINTS JOIN information_schema.CHECK_CONSTRAINTS USING (CONSTRAINT_SCHEMA, CONSTRAINT_NAME)',
          "CONSTRAINT_NAME, CHECK_CLAUSE, 'Table'",
        ))
    const exact = new Map<string, ReadonlyMap<string, string>>()
    for (const name of flavour === 'MySQL' ? found.keys() : []) {
      if (columns.get(name)?.some(([, declared = '', , given]) => mayBeInexact(given, declared)) !== true) continue
      const [shown] = await askText(ask, `SHOW CREATE TABLE ${quote(schemaName)}.${quote(name)}`)
      exact.set(name, exactDefaults(shown?.[1] ?? ''))
    }

    return [...found].map(([name, [fields]]): TableDescription => {
      const [comment, engine, collation] = fields ?? []
      const keys = [...groupBy(links.get(name) ?? [], ([key]) => key).values()].map((rows): ForeignKeyConstraint => {
        const [key, schema, parent = ''] = rows[0] ?? []
        const [, onDelete, onUpdate] = rules.get(name)?.find(([each]) => each === key) ?? []
        return compact({
          kind: 'foreign',
          name: key,
          columns: rows.map((row) => row[3] ?? ''),
          parent: refOf({ name: parent, schema: schema === own ? undefined : schema }),
          references: rows.map((row) => row[4] ?? ''),
          onDelete: actionOf(onDelete),
          onUpdate: actionOf(onUpdate),
        })
      })
      const indexes = [...groupBy(indexed.get(name) ?? [], ([index]) => index).values()].map((rows) =>
        indexOf(rows, keys),
      )
      const levels = groupBy(checks.get(name) ?? [], ([, , level]) => level)
      const checkOn = (column = ''): string | undefined =>
        levels
          .get('Column')
          ?.find(([, clause]) => /`((?:[^`]|``)*)`/.exec(clause ?? '')?.[1] === column.replaceAll('`', '``'))?.[1]
      return compact({
        name,
        schema: wanted === own ? undefined : wanted,
        columns: (columns.get(name) ?? []).map((fields) =>
          columnOf(fields, checkOn(fields[0]), collation, exact.get(name), flavour),
        ),
        constraints: [
          ...indexes.flatMap((index) => asConstraint(index) ?? []),
          ...(levels.get('Table') ?? []).map(([check, clause = '']): ConstraintDescription => ({
            kind: 'check',
            name: check,
            condition: flavour === 'MySQL' ? expressionOf(clause) : clause,
          })),
          ...keys,
        ],
        indexes: indexes.filter((index) => asConstraint(index) === undefined),
        comment: comment || undefined,
        settings: { engine, collation },
      })
    })
  }

  return {
    ownSchema,
    schemas: async (ask) => {
      const rows = await askText(ask, 'SELECT SCHEMA_NAME FROM information_schema.SCHEMATA ORDER BY 1')
      return rows.map(([name = '']) => name).filter((name) => !SYSTEM.includes(name))
    },
    tableNames: async (ask, schema) => {
      const own = await ownSchema(ask)
      const found = await reader(ask, schema ?? own ?? '', undefined)('TABLES', '1', BASE_TABLES)
      return [...found.keys()].map((name) => compact({ name, schema: schema === own ? undefined : schema }))
    },
    tables,
  }
}
