import type { Step } from '../../algebra/structure.js'
import { type Sql, sql } from '../../compile/sql.js'
import type { Spelling, Syntax } from '../../compile/syntax.js'
import { containmentSpellings, type JsonMember, jsonPath, onPath } from '../shared/json.js'
import { stringLiteral } from '../shared/syntax.js'

const pathSql = (path: ReadonlyArray<Step>): string => stringLiteral(jsonPath(path))

const ofType = (types: string, convert = (value: Sql): Sql => value): Spelling =>
  onPath(({ sql: document }, path) => {
    const value = convert(sql`json_extract(${document}, ${pathSql(path)})`)
    return sql`CASE WHEN json_type(${document}, ${pathSql(path)}) IN (${types}) THEN ${value} END`
  })

const each = (container: Sql, alias: string): JsonMember => ({
  alias,
  from: sql`json_each(${container}) AS ${alias}`,
  key: `${alias}.key`,
  isArray: `${alias}.type = 'array'`,
  isObject: `${alias}.type = 'object'`,
  container: `iif(${alias}.type IN ('array', 'object'), ${alias}.value, '[]')`,
})

const scalarKind = (alias: string): string => `replace(${alias}.type, 'integer', 'real')`

/** This database's spelling of the operations on JSON and the other structured types. */
export const structuredSpellings: Syntax['operations'] = {
  at: onPath((document, path) => sql`NULLIF(${document.sql} -> ${pathSql(path)}, 'null')`),
  textAt: onPath(({ sql: document }, path) => {
    const at = pathSql(path)
    const text = sql`iif(json_type(${document}, ${at}) IN ('text', 'null'), ${document} ->> ${at}, ${document} -> ${at})`
    return sql`CAST(${text} AS TEXT)`
  }),
  stringAt: ofType("'text'"),
  numberAt: ofType("'integer', 'real'", (value) => sql`CAST(${value} AS REAL)`),
  booleanAt: ofType("'true', 'false'"),
  hasPath: onPath((document, path) => sql`json_type(${document.sql}, ${pathSql(path)}) IS NOT NULL`),
  ...containmentSpellings({
    title: 'SQLite',
    deepest: 8,
    root: (document, alias) => each(sql`'[' || ${document} || ']'`, alias),
    members: ({ container }, alias) => each(container, alias),
    sameScalar: (a, b) =>
      `(${a}.type NOT IN ('array', 'object') AND ${scalarKind(a)} = ${scalarKind(b)} AND ${a}.atom IS ${b}.atom)`,
  }),
}
