/** Creates and drops tables in an order that their foreign keys allow. A key that closes a cycle is a step of its own. */
import type { SchemaChange } from '../../algebra/schema/change.js'
import type { ConstraintDescription, TableDescription } from '../../algebra/schema/description.js'
import { foreignKeysIn, labelOf, refOf } from '../../algebra/schema/description.js'
import type { Dialect } from '../dialect.js'
import { has } from './definitions.js'

interface Ordered {
  readonly table: TableDescription
  /** Its keys to tables that come later. */
  readonly forward: ReadonlyArray<ConstraintDescription>
}

const parentsFirst = (tables: ReadonlyArray<TableDescription>, dialect: Dialect): ReadonlyArray<Ordered> => {
  const unseen = new Map(tables.map((table) => [labelOf(table), table]))
  const unplaced = new Set(unseen.keys())
  const visit = (label: string): ReadonlyArray<Ordered> => {
    const table = unseen.get(label)
    if (table === undefined) return []
    unseen.delete(label)
    const parents = foreignKeysIn(table).flatMap(({ parent }) => visit(labelOf(parent)))
    unplaced.delete(label)
    const forward = foreignKeysIn(table).filter(({ parent }) => unplaced.has(labelOf(parent)))
    return [...parents, { table, forward: has(dialect, 'forward references') ? [] : forward }]
  }
  return [...unseen.keys()].flatMap(visit)
}

export const createTables = (
  tables: ReadonlyArray<TableDescription>,
  dialect: Dialect,
): ReadonlyArray<SchemaChange> => {
  const ordered = parentsFirst(tables, dialect)
  return [
    ...ordered.map(({ table, forward }): SchemaChange => {
      const constraints = table.constraints?.filter((each) => !forward.includes(each))
      return { _tag: 'CreateTable', table: { ...table, constraints } }
    }),
    ...ordered.flatMap(({ table, forward }) =>
      forward.map((constraint): SchemaChange => ({ _tag: 'AddConstraint', table: refOf(table), constraint })),
    ),
  ]
}

export const dropTables = (tables: ReadonlyArray<TableDescription>, dialect: Dialect): ReadonlyArray<SchemaChange> => {
  const ordered = parentsFirst(tables, dialect).toReversed()
  return [
    ...ordered.flatMap(({ table, forward }) =>
      forward.map((constraint): SchemaChange => ({ _tag: 'DropConstraint', table: refOf(table), constraint })),
    ),
    ...ordered.map(({ table }): SchemaChange => ({ _tag: 'DropTable', table: refOf(table) })),
  ]
}
