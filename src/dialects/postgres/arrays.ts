/** PostgreSQL compares two arrays only if their members have the very same type, and one that has equality. */
import { type Sql, sql } from '../../compile/sql.js'
import type { Lowered } from '../../compile/read/scope.js'
import type { SqlType } from '../../model/sql-type.js'
import { typeName } from './type-name.js'

/** The first type that holds both of two is the one that they meet in. */
const MEETINGS: ReadonlyArray<readonly [common: string, holds: ReadonlyArray<string>]> = [
  ['text', ['varchar', 'citext']],
  ['integer', ['smallint']],
  ['bigint', ['smallint', 'integer']],
  ['numeric', ['smallint', 'integer', 'bigint']],
  ['double precision', ['smallint', 'integer', 'bigint', 'numeric', 'real']],
  ['timestamptz', ['timestamp']],
  ['jsonb', ['json']],
]

const memberName = (type: SqlType): string => typeName(type).replace(/[([].*/, '')

/** Arrays as ones of a common type, or nothing where they compare as they are. */
export const comparableArrays = (values: ReadonlyArray<Lowered>): ReadonlyArray<Sql> | undefined => {
  if (!values.every(({ type }) => type.sql.kind === 'array')) return undefined
  const names = values.map(({ type }) => memberName(type.sql))
  if (names.every((name) => name === names[0] && name !== 'json')) return undefined
  const [common] = MEETINGS.find(([own, holds]) => names.every((name) => name === own || holds.includes(name))) ?? []
  if (common === undefined) return undefined
  return values.map((value, index) => (names[index] === common ? value.sql : sql`CAST(${value.sql} AS ${common}[])`))
}
