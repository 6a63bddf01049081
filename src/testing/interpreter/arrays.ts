/** PostgreSQL's arrays. The members of an array of arrays are the innermost values, whichever row they are in. */
import type { ColumnType } from '../../model/column-type.js'
import type { Comparator, Equality } from './values.js'

export type List = ReadonlyArray<unknown>

const rowTypeOf = ({ element }: ColumnType): ColumnType | undefined =>
  element?.sql.kind === 'array' ? element : undefined

export const memberTypeOf = (type: ColumnType): ColumnType =>
  type.sql.kind === 'array' && type.element !== undefined ? memberTypeOf(type.element) : type

/** Only the type can say how deep to go, as a member that is JSON may be an array too. */
export const membersOf = (list: List, type: ColumnType): List => {
  const row = rowTypeOf(type)
  return row === undefined ? list : list.flatMap((each) => membersOf(each as List, row))
}

const extentsOf = (list: List, type: ColumnType): ReadonlyArray<number> => {
  const row = rowTypeOf(type)
  return [list.length, ...(row === undefined || list.length === 0 ? [] : extentsOf(list[0] as List, row))]
}

const lexically = (a: List, b: List, compare: Comparator): number =>
  a.slice(0, b.length).reduce<number>((sign, member, at) => sign || compare(member, b[at]), 0) || a.length - b.length

/** Member by member, where NULL equals NULL and comes last. The shapes break a tie. */
export const arrayOrder =
  (left: ColumnType, right: ColumnType, compare: Comparator): Comparator =>
  (a, b) =>
    lexically(membersOf(a as List, left), membersOf(b as List, right), (x, y) =>
      x === null || y === null ? Number(x === null) - Number(y === null) : compare(x, y),
    ) || lexically(extentsOf(a as List, left), extentsOf(b as List, right), (x, y) => Number(x) - Number(y))

/** NULL is never found, not even in an array that holds one. */
export const isAmong = (value: unknown, members: List, equals: Equality): boolean =>
  value !== null && members.some((member) => member !== null && equals(member, value))

type Relation = (a: List, b: List, equals: Equality) => boolean

const includes: Relation = (a, b, equals) => b.every((member) => isAmong(member, a, equals))

export const ARRAY_RELATIONS: Readonly<Record<string, Relation>> = {
  includes,
  includedIn: (a, b, equals) => includes(b, a, (x, y) => equals(y, x)),
  overlaps: (a, b, equals) => b.some((member) => isAmong(member, a, equals)),
}
