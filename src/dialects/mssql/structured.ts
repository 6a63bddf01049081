/** JSON_VALUE cannot tell 1 from "1" and stops at 4,000 characters, so documents are read with OPENJSON. */
import type { Step } from '../../algebra/structure.js'
import { type Sql, sql } from '../../compile/sql.js'
import type { Spelling, Syntax } from '../../compile/syntax.js'
import { containmentSpellings, type JsonMember, jsonPath, onPath } from '../shared/json.js'
import { BINARY_COLLATION, SQL_SERVER, textLiteral } from './names.js'

/** The codes in OPENJSON's `type` column. */
const [NULL, STRING, NUMBER, BOOLEAN, ARRAY, OBJECT] = [0, 1, 2, 3, 4, 5]

/** A scalar is no document to SQL Server, so every document is read as the one member of an array. */
const wrapped = (document: Sql): Sql => sql`N'[' + CAST(${document} AS nvarchar(max)) + N']'`

/** Comparison ignores trailing spaces unless something follows them. */
const exactly = (text: Sql): Sql => sql`(${text} + N'.') COLLATE ${BINARY_COLLATION}`

/** The clauses that give the one row at a path. A position and a key of digits have the same `key`. */
const rowAt = (document: Sql, path: ReadonlyArray<Step>): Sql => {
  const steps = [0, ...path]
  const [parent, last] = [textLiteral(jsonPath(steps.slice(0, -1))), steps.at(-1)]
  const opening = sql`LEFT(JSON_QUERY(${wrapped(document)}, ${parent}), 1) = ${typeof last === 'number' ? "N'['" : "N'{'"}`
  const key = sql`${exactly('[node].[key]')} = ${textLiteral(`${last}.`)}`
  return sql`FROM OPENJSON(${wrapped(document)}, ${parent}) AS [node] WHERE ${key} AND ${opening}`
}

const reading = (value: string): Spelling =>
  onPath((document, path) => sql`(SELECT TOP (1) ${value} ${rowAt(document.sql, path)})`)

const ofType = (type: number, value: string): Spelling => reading(`CASE WHEN [node].[type] = ${type} THEN ${value} END`)

const QUOTED = `N'"' + STRING_ESCAPE([node].[value], 'json') + N'"'`

const each = (container: Sql, alias: string): JsonMember => ({
  alias,
  from: sql`OPENJSON(${container}) AS [${alias}]`,
  key: exactly(`[${alias}].[key]`),
  isArray: `[${alias}].[type] = ${ARRAY}`,
  isObject: `[${alias}].[type] = ${OBJECT}`,
  container: `CASE WHEN [${alias}].[type] >= ${ARRAY} THEN [${alias}].[value] END`,
})

const sameScalar = (a: string, b: string): Sql => {
  const [type, first, second] = [`[${a}].[type]`, `[${a}].[value]`, `[${b}].[value]`]
  const numbers = `${type} = ${NUMBER} AND TRY_CAST(LEFT(${first}, 400) AS float) = TRY_CAST(LEFT(${second}, 400) AS float)`
  const texts = sql`${type} IN (${`${STRING}, ${BOOLEAN}`}) AND ${exactly(first)} = ${exactly(second)}`
  return sql`(${type} = [${b}].[type] AND (${type} = ${String(NULL)} OR ${numbers} OR ${texts}))`
}

/** This database's spelling of the operations on JSON. */
export const structuredSpellings: Syntax['operations'] = {
  at: reading(`CASE WHEN [node].[type] = ${STRING} THEN ${QUOTED} ELSE [node].[value] END`),
  textAt: reading('[node].[value]'),
  stringAt: ofType(STRING, '[node].[value]'),
  numberAt: ofType(NUMBER, 'CAST([node].[value] AS float)'),
  booleanAt: ofType(BOOLEAN, 'CAST([node].[value] AS bit)'),
  hasPath: onPath((document, path) => sql`EXISTS (SELECT 1 ${rowAt(document.sql, path)})`),
  ...containmentSpellings({
    title: SQL_SERVER.title,
    deepest: 8,
    root: (document, alias) => each(wrapped(document), alias),
    members: ({ container }, alias) => each(container, alias),
    sameScalar,
  }),
}
