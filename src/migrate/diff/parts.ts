/** The constraints and indexes that go from a table that stays, and those that come. */
import { isDeepStrictEqual } from 'node:util'
import type { SchemaChange } from '../../algebra/schema/change.js'
import type { ConstraintDescription, IndexDescription, TableDescription } from '../../algebra/schema/description.js'
import { primaryKeyOf, refOf } from '../../algebra/schema/description.js'
import type { Dialect } from '../../compile/dialect.js'
import { has } from '../../compile/schema/definitions.js'
import { constraintKey, indexKey } from '../../compile/schema/identity.js'
import type { Pair } from './columns.js'

export type Part = ConstraintDescription | IndexDescription

export const kindOfPart = (part: Part): ConstraintDescription['kind'] | 'index' =>
  'kind' in part ? part.kind : 'index'

/** The columns of a key or a unique index, which a foreign key may lean on. */
export const uniqueColumns = (part: Part): ReadonlyArray<string | undefined> | undefined => {
  if ('kind' in part) return part.kind === 'primary' || part.kind === 'unique' ? part.columns : undefined
  return part.unique === true ? part.parts.map(({ column }) => column) : undefined
}

const isPlainUnique = ({ unique, parts }: IndexDescription): boolean =>
  unique === true &&
  parts.every(({ column, order, length }) => column !== undefined && order !== 'desc' && length === undefined)

const keyOf = (part: Part, table: TableDescription, dialect: Dialect): string => {
  if ('kind' in part) return constraintKey(part, table, dialect)
  if (!has(dialect, 'unique keys as indexes') || !isPlainUnique(part)) return indexKey(part, table, dialect)
  return constraintKey({ kind: 'unique', columns: part.parts.map(({ column }) => column ?? '') }, table, dialect)
}

/** Two models are told apart by the names that they give. A database has its own names for keys. */
const isNamedAlike = (a: Part, b: Part): boolean => {
  if (kindOfPart(a) === 'index' || kindOfPart(b) === 'index') return a.name === b.name
  return kindOfPart(a) !== 'check' || a.name === undefined || b.name === undefined || a.name === b.name
}

export interface PartChanges {
  readonly dropped: ReadonlyArray<Part>
  readonly added: ReadonlyArray<Part>
}

const partsOf = ({ constraints = [], indexes = [] }: TableDescription): ReadonlyArray<Part> => [
  ...indexes,
  ...constraints,
]

/** MySQL keeps such a key, as `SERIAL PRIMARY KEY` makes it. No model can say it, and it forbids nothing more. */
const repeatsPrimaryKey = (part: Part, table: TableDescription): boolean =>
  'kind' in part && part.kind === 'unique' && isDeepStrictEqual(part.columns, primaryKeyOf(table))

/** A part that is `inTheWay` of another change is dropped and added again. */
export const partChanges = ({ from, to }: Pair, inTheWay: (part: Part) => boolean, dialect: Dialect): PartChanges => {
  const unmatched = new Map(partsOf(to).map((part) => [part, keyOf(part, to, dialect)]))
  const dropped = partsOf(from).filter((part) => {
    const key = keyOf(part, from, dialect)
    const [match] = [...unmatched].find(([other, otherKey]) => key === otherKey && isNamedAlike(part, other)) ?? []
    if (match === undefined && repeatsPrimaryKey(part, from) && repeatsPrimaryKey(part, to)) return inTheWay(part)
    return match === undefined || inTheWay(part) || !unmatched.delete(match)
  })
  const isOwn = (part: Part): boolean => !('implied' in part && part.implied === true)
  return { dropped: dropped.filter(isOwn), added: [...unmatched.keys()].filter(isOwn) }
}

export const dropPart = (table: TableDescription, part: Part): SchemaChange =>
  'kind' in part
    ? { _tag: 'DropConstraint', table: refOf(table), constraint: part }
    : { _tag: 'DropIndex', table: refOf(table), index: part.name }

export const addPart = (table: TableDescription, part: Part): SchemaChange =>
  'kind' in part
    ? { _tag: 'AddConstraint', table: refOf(table), constraint: part }
    : { _tag: 'CreateIndex', table: refOf(table), index: part }
