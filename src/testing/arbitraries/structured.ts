/** Tests of arrays, ranges, hstore and networks, against plain values and against other fields. */
import type { ColumnType } from '../../model/column-type.js'
import type { SqlKind } from '../../model/sql-type.js'
import { INET } from '../../model/structured-types.js'
import { type Arbitrary, fc } from '../fast-check.js'
import { among, anyOf, pick } from './choice.js'
import { areComparable, isSameType, type Term, W } from './context.js'
import { valuesOfType } from './value.js'

const CONTAINMENT = ['includes', 'includedIn'] as const
const SHARING = [...CONTAINMENT, 'overlaps'] as const

const RELATIONS: Partial<Record<SqlKind, ReadonlyArray<keyof typeof W>>> = {
  hstore: CONTAINMENT,
  array: SHARING,
  inet: SHARING,
  cidr: SHARING,
  range: [...SHARING, 'leftOf', 'rightOf', 'endsBy', 'startsFrom', 'adjacentTo'],
}

const isNetwork = ({ sql }: ColumnType): boolean => sql.kind === 'inet' || sql.kind === 'cidr'

/** Weighted by their number, so that each operator turns up about as often as another. */
const relating = (
  type: ColumnType,
  others: Arbitrary<unknown> | undefined,
  members: Arbitrary<unknown> | undefined,
): Arbitrary<unknown> | undefined => {
  const names = RELATIONS[type.sql.kind]
  if (names === undefined) return undefined
  return among(
    [names.length, others && fc.tuple(pick(names), others).map(([name, other]) => W[name](other))],
    [1, members?.map((member) => W.has(member))],
  )
}

export const structuredTest = (type: ColumnType, values: Arbitrary<unknown>): Arbitrary<unknown> | undefined => {
  // A codec around the whole leaves no way to name one member.
  const isWrapped = type.custom !== undefined && type.element?.custom === undefined
  const members = type.element === undefined || isWrapped ? undefined : valuesOfType(type.element)
  const isRow = type.element?.sql.kind === 'array'
  const addresses = isNetwork(type) ? anyOf([isWrapped ? undefined : values, valuesOfType(INET)]) : values
  return relating(type, addresses, isRow ? members?.filter((row) => !Array.isArray(row) || row.length > 0) : members)
}

const canBeMember = ({ sql, element }: ColumnType, member: ColumnType): boolean => {
  if (element === undefined) return false
  const areDocuments = element.sql.kind === 'json' && member.sql.kind === 'json'
  if (sql.kind === 'array' && (areDocuments || isSameType(element, member))) return true
  return element.element === undefined && areComparable(element, member)
}

/** An operator whose argument is one of `terms`. */
export const structuredTestAgainst = (type: ColumnType, terms: ReadonlyArray<Term>): Arbitrary<unknown> | undefined => {
  const those = (fits: (other: ColumnType) => boolean): Arbitrary<unknown> | undefined => {
    const found = terms.filter((term) => fits(term.type))
    return found.length === 0 ? undefined : pick(found.map(({ expr }) => expr))
  }
  return relating(
    type,
    those((other) => (isNetwork(type) ? isNetwork(other) : isSameType(type, other) || areComparable(type, other))),
    those((other) => canBeMember(type, other)),
  )
}
