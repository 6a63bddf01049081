/** MySQL has no array parameter. A short list is padded to a power of two, and a long one is sent as JSON. */
import { type Sql, sql } from '../../compile/sql.js'
import type { BoundList } from '../../compile/syntax.js'
import { inListWith, jsonList } from '../shared/list.js'
import { castName } from './type-name.js'

const LONGEST_INLINE = 1024

const fromJson = (members: BoundList): Sql => {
  const { type, wire } = members
  const list = jsonList(members)
  const table = (column: string): Sql => sql`JSON_TABLE(${list}, '$[*]' COLUMNS (member ${column} PATH '$')) AS list`
  if (type.kind === 'integer' || type.kind === 'bigint') {
    return sql`SELECT list.member FROM ${table(type.unsigned === true ? 'BIGINT UNSIGNED' : 'BIGINT')}`
  }
  // Unquoted JSON yields to the collation of the column that it is compared with.
  const text = 'JSON_UNQUOTE(list.member)'
  const isText = type.kind === 'native' || (type.kind !== 'json' && castName(type) === 'CHAR')
  const member =
    type.kind === 'binary' || type.kind === 'geometry'
      ? `UNHEX(${text})`
      : isText
        ? text
        : (wire.bind?.(text) ?? `CAST(${text} AS ${castName(type)})`)
  return sql`SELECT ${member} FROM ${table('JSON')}`
}

export const inList = inListWith(LONGEST_INLINE, fromJson)
