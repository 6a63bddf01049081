import type { Step } from '../../algebra/structure.js'
import { call, chained, type Sql, sql } from '../../compile/sql.js'
import type { Spelling, Syntax } from '../../compile/syntax.js'
import { containmentSpellings, type JsonMember, jsonPath, onPath } from '../shared/json.js'
import type { Flavour } from './syntax.js'
import { textLiteral } from './type-name.js'

const extract = (document: Sql, path: ReadonlyArray<Step>): Sql =>
  call('JSON_EXTRACT', document, textLiteral(jsonPath(path)))

/** On MySQL the type's name has a collation of its own, which would clash with a connection's other binary one. */
const jsonType = (json: Sql): Sql => sql`CAST(JSON_TYPE(${json}) AS BINARY)`

/** MySQL takes position 0 of anything but an array to be the thing itself. */
const arraysOnTheWay = (document: Sql, path: ReadonlyArray<Step>): ReadonlyArray<Sql> =>
  path.flatMap((step, index) =>
    step === 0 ? [sql`${jsonType(extract(document, path.slice(0, index)))} = 'ARRAY'`] : [],
  )

const typeIs = (document: Sql, path: ReadonlyArray<Step>, test: string): Sql =>
  chained([...arraysOnTheWay(document, path), sql`${jsonType(extract(document, path))} ${test}`], 'AND')

const whenType = (test: string, convert: (json: Sql) => Sql): Spelling =>
  onPath(
    ({ sql: document }, path) =>
      sql`CASE WHEN ${typeIs(document, path, test)} THEN ${convert(extract(document, path))} END`,
  )

const unquoted = (json: Sql): Sql => call('JSON_UNQUOTE', json)

/** A JSON string has no collation of its own, and the one that it is given by default ignores trailing spaces. */
const EXACT: Readonly<Record<Flavour, string>> = { MySQL: 'utf8mb4_0900_bin', MariaDB: 'utf8mb4_nopad_bin' }

const textOn =
  (title: Flavour) =>
  (json: Sql): Sql =>
    sql`CONVERT(${unquoted(json)} USING utf8mb4) COLLATE ${EXACT[title]}`

const NUMBERS = "IN ('INTEGER', 'UNSIGNED INTEGER', 'DOUBLE', 'DECIMAL')"

const kindOf = (alias: string): Sql => sql`COALESCE(${jsonType(`${alias}.item`)}, 'NULL')`

const itemsOf = (array: Sql, alias: string, key: Sql): JsonMember => ({
  alias,
  from: sql`JSON_TABLE(${array}, '$[*]' COLUMNS (place FOR ORDINALITY, item JSON PATH '$')) AS ${alias}`,
  key,
  isArray: sql`${kindOf(alias)} = 'ARRAY'`,
  isObject: sql`${kindOf(alias)} = 'OBJECT'`,
  container: `${alias}.item`,
})

const bytesOf = (json: Sql): Sql => sql`CAST(${unquoted(json)} AS BINARY)`

const sameScalar = (a: string, b: string): Sql => {
  const both = (test: string): Sql => sql`${kindOf(a)} ${test} AND ${kindOf(b)} ${test}`
  const numbers = `CAST(JSON_UNQUOTE(${a}.item) AS DOUBLE) = CAST(JSON_UNQUOTE(${b}.item) AS DOUBLE)`
  const others = sql`${kindOf(a)} = ${kindOf(b)} AND ${bytesOf(`${a}.item`)} = ${bytesOf(`${b}.item`)}`
  return sql`CASE WHEN ${both(NUMBERS)} THEN ${numbers} WHEN ${both("= 'NULL'")} THEN TRUE WHEN ${both("IN ('STRING', 'BOOLEAN')")} THEN ${others} ELSE FALSE END`
}

const spatial =
  (name: string): Spelling =>
  (args) =>
    args[0]?.type.sql.kind === 'geometry' ? call(name, ...args.map((arg) => arg.sql)) : undefined

/** This database's spelling of the operations on JSON and the other structured types. */
export const structuredSpellingsOf = (title: Flavour): Syntax['operations'] => ({
  at: whenType("<> 'NULL'", (json) => json),
  textAt: whenType("<> 'NULL'", textOn(title)),
  stringAt: whenType("= 'STRING'", textOn(title)),
  numberAt: whenType(NUMBERS, (json) => sql`CAST(${unquoted(json)} AS DOUBLE)`),
  booleanAt: whenType("= 'BOOLEAN'", (json) => sql`${bytesOf(json)} = 'true'`),
  hasPath: onPath((document, path) => sql`(${typeIs(document.sql, path, 'IS NOT NULL')})`),
  overlaps: spatial('ST_Intersects'),
  distance: spatial('ST_Distance'),
  // JSON_CONTAINS would find 1 in [[1]], and {"a": 1} in {"a": [1]}.
  ...containmentSpellings({
    title,
    deepest: 8,
    root: (document, alias) => itemsOf(sql`CONCAT('[', ${document}, ']')`, alias, 'NULL'),
    members: ({ container, isObject }, alias) =>
      itemsOf(
        sql`IF(${isObject}, JSON_EXTRACT(${container}, '$.*'), ${container})`,
        alias,
        bytesOf(sql`JSON_EXTRACT(JSON_KEYS(${container}), CONCAT('$[', ${alias}.place - 1, ']'))`),
      ),
    sameScalar,
    // MySQL turns EXISTS into a join, and then reads a JSON_TABLE once for all the rows that it depends on.
    ...(title === 'MySQL' && {
      exists: (select) => sql`((${select} LIMIT 1) IS NOT NULL)`,
      dependingOn: (documents, condition) =>
        chained([...documents.map((document) => sql`${document} IS NOT NULL`), condition], 'AND'),
    }),
  }),
})
