/** Lists for the databases that have no array parameter. */
import { parameter, separated, type Sql, sql, type Values } from '../../compile/sql.js'
import type { BoundList } from '../../compile/syntax.js'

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

/** A list of up to `longestInline` members is padded to a power of two, and a longer one is read from `fromJson`. */
export const inListWith =
  (longestInline: number, fromJson: (list: BoundList) => Sql) =>
  (operand: Sql, list: BoundList): Sql => {
    const members: Sql = {
      _tag: 'Sized',
      size: (values) => Math.min(2 * longestInline, 2 ** Math.ceil(Math.log2(Math.max(1, list.length(values))))),
      build: (size) => (size <= longestInline ? padded(list, size) : fromJson(list)),
    }
    return sql`${operand} IN (${members})`
  }

/** The members as a JSON array of strings, with bytes in hexadecimal. */
export const jsonList = ({ read }: BoundList): Sql => {
  const asText = (member: unknown): string => (Buffer.isBuffer(member) ? member.toString('hex') : String(member))
  return parameter((values) => JSON.stringify(read(values).map(asText)))
}
