/** Reads pg_catalog. One statement gives each table as a JSON document. */
import type { ColumnDescription, ConstraintDescription, EnumDescription } from '../../algebra/schema/description.js'
import type { IndexDescription, QualifiedName, TableDescription } from '../../algebra/schema/description.js'
import { compact, refOf } from '../../algebra/schema/description.js'
import type { Ask, Catalogue } from '../../compile/schema/syntax.js'
import type { SqlType } from '../../model/sql-type.js'
import { textOf } from '../shared/catalogue.js'
import { typeOf } from './type-of.js'

const schemaOf = (oid: string): string =>
  `(SELECT NULLIF(nspname, current_schema()) FROM pg_namespace WHERE oid = ${oid})`

const notOfExtension = (oid: string): string =>
  `NOT EXISTS (SELECT FROM pg_depend WHERE objid = ${oid} AND deptype = 'e')`

const namesOf = (numbers: string, table: string): string => `ARRAY(
  SELECT attname FROM unnest(${numbers}) WITH ORDINALITY AS u(number, place)
  JOIN pg_attribute ON attrelid = ${table} AND attnum = u.number ORDER BY place)`

const labelsOf = (type: string): string =>
  `ARRAY(SELECT enumlabel FROM pg_enum WHERE enumtypid = ${type} ORDER BY enumsortorder)`

const actionOf = (code: string): string =>
  `CASE ${code} WHEN 'c' THEN 'cascade' WHEN 'n' THEN 'set null' WHEN 'd' THEN 'set default' WHEN 'r' THEN 'restrict' END`

const COLUMNS = `SELECT json_build_object(
    'name', a.attname, 'typeText', format_type(a.atttypid, a.atttypmod), 'nullable', NOT a.attnotnull,
    'formula', pg_get_expr(d.adbin, d.adrelid), 'generated', a.attgenerated <> '', 'identity', a.attidentity <> '',
    'comment', col_description(t.oid, a.attnum),
    'collation', (SELECT collname FROM pg_collation WHERE oid = a.attcollation AND oid <> y.typcollation),
    'enum', (SELECT json_build_object('kind', 'enum', 'values', ${labelsOf('e.oid')}, 'name', e.typname) FROM pg_type e
      WHERE e.oid IN (y.oid, y.typelem) AND e.typtype = 'e' AND e.typnamespace = t.relnamespace))
  FROM pg_attribute a JOIN pg_type y ON y.oid = a.atttypid
  LEFT JOIN pg_attrdef d ON d.adrelid = a.attrelid AND d.adnum = a.attnum
  WHERE a.attrelid = t.oid AND a.attnum > 0 AND NOT a.attisdropped ORDER BY a.attnum`

const CONSTRAINTS = `SELECT json_build_object(
    'kind', CASE c.contype WHEN 'p' THEN 'primary' WHEN 'u' THEN 'unique' WHEN 'c' THEN 'check' ELSE 'foreign' END,
    'name', c.conname, 'condition', pg_get_expr(c.conbin, c.conrelid, true),
    'columns', CASE WHEN c.contype <> 'c' THEN ${namesOf('c.conkey', 't.oid')} END,
    'parent', (SELECT json_build_object('name', relname, 'schema', ${schemaOf('relnamespace')})
      FROM pg_class WHERE oid = c.confrelid),
    'references', CASE WHEN c.contype = 'f' THEN ${namesOf('c.confkey', 'c.confrelid')} END,
    'onDelete', ${actionOf('c.confdeltype')}, 'onUpdate', ${actionOf('c.confupdtype')},
    'deferrable', CASE WHEN c.condeferred THEN 'deferred' WHEN c.condeferrable THEN 'immediate' END)
  FROM pg_constraint c WHERE c.conrelid = t.oid AND c.contype IN ('p', 'u', 'c', 'f') AND c.conparentid = 0 ORDER BY c.oid`

/** The planner takes generate_series for a thousand rows, and would spend a second compiling the statement. */
const INDEX_PARTS = `SELECT json_build_object(
    'column', a.attname, 'expression', CASE WHEN a.attname IS NULL THEN pg_get_indexdef(i.indexrelid, k + 1, true) END,
    'order', CASE WHEN i.indoption[k] & 1 = 1 THEN 'desc' END,
    'nulls', CASE i.indoption[k] & 3 WHEN 1 THEN 'last' WHEN 2 THEN 'first' END,
    'collation', (SELECT collname FROM pg_collation
      WHERE oid = i.indcollation[k] AND oid IS DISTINCT FROM a.attcollation AND collname <> 'default'),
    'operatorClass', (SELECT opcname FROM pg_opclass WHERE oid = i.indclass[k] AND NOT opcdefault))
  FROM (SELECT place::int - 1 AS k FROM unnest(i.indoption::int2[]) WITH ORDINALITY AS u(flags, place)) AS parts
  LEFT JOIN pg_attribute a ON a.attrelid = t.oid AND a.attnum = i.indkey[k] ORDER BY k`

const INDEXES = `SELECT json_build_object(
    'name', x.relname, 'parts', ARRAY(${INDEX_PARTS}), 'unique', NULLIF(i.indisunique, false),
    'method', (SELECT NULLIF(amname, 'btree') FROM pg_am WHERE oid = x.relam),
    'where', pg_get_expr(i.indpred, i.indrelid, true),
    'include', NULLIF(${namesOf('(i.indkey::int2[])[i.indnkeyatts:]', 't.oid')}, '{}'))
  FROM pg_index i JOIN pg_class x ON x.oid = i.indexrelid
  WHERE i.indrelid = t.oid
    AND NOT EXISTS (SELECT FROM pg_constraint WHERE conindid = i.indexrelid AND contype IN ('p', 'u', 'x'))
  ORDER BY x.relname`

const NAME = `'name', t.relname, 'schema', ${schemaOf('t.relnamespace')}`

/** A table that is asked for by its name alone is found as a query would find it, along the search path. */
const FROM_TABLES = `FROM pg_class t JOIN pg_namespace n ON n.oid = t.relnamespace
  WHERE t.relkind IN ('r', 'p') AND CASE
    WHEN $2::text IS NULL THEN n.nspname = COALESCE($1::name, current_schema()) AND NOT t.relispartition AND ${notOfExtension('t.oid')}
    ELSE t.relname = $2::name AND COALESCE(n.nspname = $1::name, pg_table_is_visible(t.oid)) END
  ORDER BY t.relname`

const TABLE = `${NAME}, 'columns', ARRAY(${COLUMNS}), 'constraints', ARRAY(${CONSTRAINTS}), 'indexes', ARRAY(${INDEXES}),
  'comment', obj_description(t.oid, 'pg_class')`

interface RawColumn extends Pick<ColumnDescription, 'name' | 'nullable' | 'comment' | 'collation'> {
  readonly typeText: string
  readonly formula?: string
  readonly generated: boolean
  readonly identity: boolean
  readonly enum?: SqlType
}

interface RawTable extends QualifiedName {
  readonly columns: ReadonlyArray<RawColumn>
  readonly constraints: ReadonlyArray<ConstraintDescription>
  readonly indexes: ReadonlyArray<IndexDescription>
}

const documents = async <A>(
  ask: Ask,
  members: string,
  rest: string,
  values: ReadonlyArray<unknown>,
): Promise<Array<A>> => {
  const rows = await ask(`SELECT json_strip_nulls(json_build_object(${members}))::text ${rest}`, values)
  return rows.map(([document]) => JSON.parse(String(document)) as A)
}

const columnOf = ({ formula, generated, identity, enum: members, ...column }: RawColumn): ColumnDescription => {
  const isArray = column.typeText.endsWith('[]')
  const isSerial = formula?.startsWith('nextval(') === true
  return compact({
    ...column,
    type: members === undefined ? typeOf(column.typeText) : isArray ? { kind: 'array', of: members } : members,
    default: formula === undefined || generated || isSerial ? undefined : { sql: formula },
    autoIncrement: identity || isSerial,
    generated: generated ? { sql: formula ?? '', stored: true } : undefined,
  })
}

const tableOf = (table: RawTable): TableDescription => ({
  ...table,
  columns: table.columns.map(columnOf),
  constraints: table.constraints.map((each) =>
    each.kind === 'foreign' && typeof each.parent !== 'string' ? { ...each, parent: refOf(each.parent) } : each,
  ),
})

export const catalogue: Catalogue = {
  ownSchema: async (ask) => textOf((await ask('SELECT current_schema()'))[0]?.[0]),
  schemas: async (ask) => {
    const made = `nspname !~ '^pg_' AND nspname NOT IN ('information_schema', 'public')`
    return (await ask(`SELECT nspname FROM pg_namespace WHERE ${made} ORDER BY 1`)).map(([name]) => String(name))
  },
  tableNames: (ask, schema) => documents(ask, NAME, FROM_TABLES, [schema ?? null, null]),
  tables: async (ask, schema, name) =>
    (await documents<RawTable>(ask, TABLE, FROM_TABLES, [schema ?? null, name ?? null])).map(tableOf),
  enums: (ask) =>
    documents<EnumDescription>(
      ask,
      `'name', e.typname, 'schema', ${schemaOf('e.typnamespace')}, 'values', ${labelsOf('e.oid')}`,
      `FROM pg_type e WHERE e.typtype = 'e' AND ${notOfExtension('e.oid')} ORDER BY e.typname`,
      [],
    ),
}
