/**
 * The changes from one description to another. Applying `diff(a, b)` to a database that `a` describes gives one whose
 * diff to `b` is empty, and each column that both have keeps its values, unless a change says what it `loses`.
 */
import type { SchemaChange } from '../../algebra/schema/change.js'
import type { DatabaseDescription, QualifiedName, TableDescription } from '../../algebra/schema/description.js'
import { compact, findNamed, labelOf, primaryKeyOf, qualified, refOf } from '../../algebra/schema/description.js'
import type { Dialect } from '../../compile/dialect.js'
import { evolve, involves } from '../../compile/schema/evolve.js'
import { createTables, dropTables } from '../../compile/schema/order.js'
import { columnChanges, isRetyped, keepsComments, type Pair } from './columns.js'
import { enumChanges, enumDrops } from './enums.js'
import { addPart, dropPart, kindOfPart, type Part, partChanges, uniqueColumns } from './parts.js'
import { type Rename, renameChanges } from './renames.js'

/** Naming the connection's own schema is the same as naming none. */
const relativeTo = (own: string | undefined, database: DatabaseDescription): DatabaseDescription => {
  const local = <A extends QualifiedName>(named: A): A =>
    named.schema === own ? compact({ ...named, schema: undefined }) : named
  return {
    tables: database.tables.map((table) => ({
      ...local(table),
      constraints: table.constraints?.map((each) =>
        each.kind === 'foreign' ? { ...each, parent: refOf(local(qualified(each.parent))) } : each,
      ),
    })),
    enums: database.enums?.map(local),
    schemas: database.schemas?.filter((schema) => schema !== own),
  }
}

/** Whether a database would refuse the other changes while this part is there. One that rebuilds tables never does. */
const obstacles =
  (pairs: ReadonlyArray<Pair>, pair: Pair, dialect: Dialect) =>
  (part: Part): boolean => {
    if (dialect.schema.guard !== undefined) return false
    const retyped = pair.from.columns.filter(({ name }) => isRetyped(pair, name, dialect))
    const isTouched = retyped.some(({ name }) => involves(part, name, pair.from, dialect))
    if (!('kind' in part))
      return isTouched && (part.where !== undefined || part.parts.some(({ expression }) => expression !== undefined))
    if (part.kind !== 'foreign') return isTouched && part.kind === 'check'
    const parent = pairs.find(({ from }) => labelOf(from) === labelOf(part.parent))
    if (isTouched || parent === undefined) return isTouched
    const leansOn = (key: Part): boolean => uniqueColumns(key)?.toSorted().join() === part.references.toSorted().join()
    const isRenumbered = (name: string): boolean =>
      new Set(
        [parent.from, parent.to].map(
          ({ columns }) => columns.find((each) => each.name === name)?.autoIncrement === true,
        ),
      ).size > 1
    return (
      part.references.some((name) => isRetyped(parent, name, dialect) || isRenumbered(name)) ||
      partChanges(parent, () => false, dialect).dropped.some(leansOn)
    )
  }

type Phases = Readonly<Record<'unlink' | 'clear' | 'columns' | 'fit' | 'link', ReadonlyArray<SchemaChange>>>

const tableChanges = (pairs: ReadonlyArray<Pair>, pair: Pair, dialect: Dialect): Phases => {
  const { from, to } = pair
  const { dropped, added } = partChanges(pair, obstacles(pairs, pair, dialect), dialect)
  const rekeyed =
    primaryKeyOf(from).join() !== primaryKeyOf(to).join() || dropped.some((part) => kindOfPart(part) === 'primary')
  const columns = columnChanges(pair, rekeyed, dialect)
  const isLink = (part: Part): boolean => kindOfPart(part) === 'foreign'
  const fitted = added.filter((part) => !isLink(part) && !(columns.addsKey && kindOfPart(part) === 'primary'))
  const isRecommented = keepsComments(dialect) && (from.comment ?? '') !== (to.comment ?? '')
  return {
    unlink: dropped.filter(isLink).map((part) => dropPart(from, part)),
    clear: [...columns.unnumbering, ...dropped.filter((part) => !isLink(part)).map((part) => dropPart(from, part))],
    columns: columns.changes,
    fit: [
      ...fitted.map((part) => addPart(to, part)),
      ...columns.numbering,
      ...(isRecommented ? [compact({ _tag: 'CommentTable' as const, table: refOf(to), comment: to.comment })] : []),
    ],
    link: added.filter(isLink).map((part) => addPart(to, part)),
  }
}

const missingFrom = (others: DatabaseDescription, { tables }: DatabaseDescription): ReadonlyArray<TableDescription> =>
  tables.filter((table) => findNamed(others.tables, table) === undefined)

export const diffDescriptions = (
  before: DatabaseDescription,
  after: DatabaseDescription,
  dialect: Dialect,
  renames: ReadonlyArray<Rename> = [],
): ReadonlyArray<SchemaChange> => {
  const own = before.ownSchema ?? after.ownSchema
  const [start, to] = [relativeTo(own, before), relativeTo(own, after)]
  const preparing: ReadonlyArray<SchemaChange> = [
    // A schema is never dropped: it may hold more than the description knows of.
    ...(to.schemas ?? [])
      .filter((schema) => start.schemas?.includes(schema) !== true)
      .map((schema): SchemaChange => ({ _tag: 'CreateSchema', schema, ifNotExists: true })),
    ...renameChanges(start, to, renames),
    ...enumChanges(start, to, dialect),
  ]
  const from = preparing.reduce((database, change) => evolve(database, change, dialect), start)
  const pairs = to.tables.flatMap((table): ReadonlyArray<Pair> => {
    const old = findNamed(from.tables, table)
    return old === undefined ? [] : [{ from: old, to: table }]
  })
  const phases = pairs.map((pair) => tableChanges(pairs, pair, dialect))
  const phase = (name: keyof Phases): ReadonlyArray<SchemaChange> => phases.flatMap((each) => each[name])
  return [
    ...preparing,
    ...phase('unlink'),
    ...dropTables(missingFrom(to, from), dialect).map((change) =>
      change._tag === 'DropTable' ? { ...change, loses: `every row of ${labelOf(change.table)}` } : change,
    ),
    ...phase('clear'),
    ...phase('columns'),
    ...phase('fit'),
    ...createTables(missingFrom(from, to), dialect),
    ...phase('link'),
    ...enumDrops(from, to, dialect),
  ]
}
