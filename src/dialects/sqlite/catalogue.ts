/** Reads sqlite_master. A table "in a schema" is one whose name starts with the schema's and a dot. */
import type { ConstraintDescription, TableDescription } from '../../algebra/schema/description.js'
import { compact, labelOf } from '../../algebra/schema/description.js'
import type { Ask, Catalogue } from '../../compile/schema/syntax.js'
import { parseIndex, parseTable } from './parse.js'

/** Virtual tables, and the tables that hold their data, are their module's to manage. */
const ORDINARY = `SELECT name FROM pragma_table_list WHERE schema = 'main' AND type = 'table' AND name NOT LIKE 'sqlite\\_%' ESCAPE '\\'`

/** A key may leave out its parent's columns, and spell any name in another case. */
const resolved = async (ask: Ask, constraint: ConstraintDescription): Promise<ConstraintDescription> => {
  if (constraint.kind !== 'foreign') return constraint
  const columns = await ask(
    `SELECT m.name AS parent, c.name AS child, c.pk FROM sqlite_master m, pragma_table_info(m.name) c
     WHERE m.type = 'table' AND m.name = ? COLLATE NOCASE ORDER BY c.pk`,
    [labelOf(constraint.parent)],
  )
  const names = columns.map(([, name]) => String(name))
  const references =
    constraint.references.length === 0
      ? names.filter((_, place) => Number(columns[place]?.[2]) > 0)
      : constraint.references.map((name) => names.find((each) => each.toLowerCase() === name.toLowerCase()) ?? name)
  return { ...constraint, parent: String(columns[0]?.[0] ?? labelOf(constraint.parent)), references }
}

const isIn = (schema: string | undefined, name: string): boolean =>
  schema === undefined || name.startsWith(`${schema}.`)

const tables: Catalogue['tables'] = async (ask, schema, only) => {
  const rows = await ask(
    `SELECT type, name, lower(tbl_name) AS owner, sql FROM sqlite_master WHERE sql IS NOT NULL
     AND tbl_name COLLATE NOCASE IN (${ORDINARY} AND name = COALESCE(?, name) COLLATE NOCASE) ORDER BY rowid`,
    [only === undefined ? null : labelOf({ name: only, schema })],
  )
  const objects = rows.map(([type, name, owner, sql]) => ({ type, owner, name: String(name), sql: String(sql) }))
  const found: Array<TableDescription> = []
  for (const { name, owner, sql } of objects.filter((each) => each.type === 'table' && isIn(schema, each.name))) {
    const table = parseTable(name, sql)
    const own = (type: string): typeof objects => objects.filter((each) => each.type === type && each.owner === owner)
    const constraints: Array<ConstraintDescription> = []
    for (const constraint of table.constraints ?? []) constraints.push(await resolved(ask, constraint))
    const indexes = own('index').map((index) => parseIndex(index.name, index.sql, table))
    const triggers = own('trigger').map((trigger) => trigger.sql)
    found.push(compact({ ...table, constraints, indexes, triggers: triggers.length === 0 ? undefined : triggers }))
  }
  return found.sort((a, b) => (a.name < b.name ? -1 : 1))
}

export const catalogue: Catalogue = {
  ownSchema: () => Promise.resolve(undefined),
  schemas: () => Promise.resolve([]),
  tableNames: async (ask, schema) =>
    (await ask(`${ORDINARY} ORDER BY name`))
      .map(([name]) => ({ name: String(name) }))
      .filter(({ name }) => isIn(schema, name)),
  tables,
}
