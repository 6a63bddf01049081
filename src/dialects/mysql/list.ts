/** MySQL has no array parameter. A short list is padded to a power of two, and a long one is sent as JSON. */
import { parameter, separated, type Sql, sql, type Values } from '../../compile/sql.js'
import type { BoundList } from '../../compile/syntax.js'
import { castName } from './type-name.js'

const LONGEST_INLINE = 1024

const padded = ({ read, wire }: BoundList, size: number): Sql => {
  // Parameters are read in order, so the first one encodes the list for the rest.
  let members: ReadonlyArray<unknown> = []
  const memberAt = (values: Values, index: number): unknown => {
    if (index === 0) members = read(values)
    return members[Math.min(index, members.length - 1)] ?? null
  }
  const placeholders = Array.from({ length: size }, (_, index) => parameter((values) => memberAt(values, index)))
  return separated(placeholders.map((placeholder) => wire.bind?.(placeholder) ?? placeholder))
}

const fromJson = ({ type, read, wire }: BoundList): Sql => {
  const asText = (member: unknown): string => (Buffer.isBuffer(member) ? member.toString('hex') : String(member))
  const list = parameter((values) => JSON.stringify(read(values).map(asText)))
  const table = (column: string): Sql => sql`JSON_TABLE(${list}, '$[*]' COLUMNS (member ${column} PATH '$')) AS list`
  if (type.kind === 'integer' || type.kind === 'bigint') return sql`SELECT list.member FROM ${table('BIGINT')}`
  // Unquoted JSON yields to the collation of the column that it is compared with.
  const text = 'JSON_UNQUOTE(list.member)'
  const isText = type.kind === 'native' || castName(type) === 'CHAR'
  const member =
    type.kind === 'binary'
      ? `UNHEX(${text})`
      : isText
        ? text
        : (wire.bind?.(text) ?? `CAST(${text} AS ${castName(type)})`)
  return sql`SELECT ${member} FROM ${table('JSON')}`
}

export const inList = (operand: Sql, list: BoundList): Sql => {
  const members: Sql = {
    _tag: 'Sized',
    size: (values) => Math.min(2 * LONGEST_INLINE, 2 ** Math.ceil(Math.log2(Math.max(1, list.length(values))))),
    build: (size) => (size <= LONGEST_INLINE ? padded(list, size) : fromJson(list)),
  }
  return sql`${operand} IN (${members})`
}
