/** The planner: from a query to one statement, plus one for each relation that cannot be joined. */
import { type Clauses, EMPTY, isPaged } from '../../algebra/clauses.js'
import { firstOf } from '../../algebra/summary.js'
import { invalid } from '../../model/failure.js'
import { isToMany, modelOf } from '../../model/model.js'
import type { Dialect } from '../dialect.js'
import { render, type Template } from '../render.js'
import type { Select, Sql } from '../sql.js'
import { wireOf } from '../wire.js'
import { type KeyReader, keyReader, type RowReader, rowReader } from './decode.js'
import { hasIndexedPages, indexedPages } from './indexed-pages.js'
import { resultColumns } from './labels.js'
import { deferLoad, layOut, type PendingLoad, Selection } from './layout.js'
import { columnsOf, equalKeys, type Linked, openRelated, sourceFields } from './link.js'
import { numberedPages, rereadKey } from './numbered-pages.js'
import { joinSql, open } from './open.js'
import { Context, type Lowered } from './scope.js'
import { orderedSelect } from './select.js'
import { withCtes } from './source.js'
import { listOf } from './values.js'

export interface ReadPlan {
  /** In a relation's plan, the values end with one list for each part of the parents' key. */
  readonly statement: Template
  readonly reader: RowReader
  readonly loads: ReadonlyArray<Load>
}

export interface Load {
  readonly path: string
  readonly many: boolean
  /** The parts of the key in a parent's row, and in a row of this plan. */
  readonly keys: ReadonlyArray<KeyReader>
  readonly childKeys: ReadonlyArray<KeyReader>
  readonly plan: ReadPlan
}

const wholeSelect = (selection: Selection, extraGroup?: ReadonlyArray<Sql>): Select =>
  orderedSelect(selection.root, resultColumns(selection), extraGroup)

/** Where unlike strings can be equal, a child's key may not be spelt as its parent's is, so the parent's is read. */
const parentSpelling = ({ relation }: PendingLoad, { opened, keys }: Linked): ReadonlyArray<Lowered> => {
  const { context } = opened.scope
  const fields = sourceFields(relation)
  const isLoose = ({ type }: Lowered): boolean =>
    type.sql.kind === 'citext' || (type.sql.kind === 'text' && context.dialect.syntax.looseTextEquality)
  if (!keys.some(isLoose) || !relation.source.table.isUnique(fields.map(({ name }) => name))) return keys
  const everyRow = { ...EMPTY, unscoped: true, withDeleted: true }
  const parent = open(everyRow, { context, model: relation.source })
  const parentKeys = columnsOf(fields, parent.scope)
  opened.joins.push(joinSql('inner', parent, equalKeys(parentKeys, keys)))
  return parentKeys
}

const planLoad = (load: PendingLoad, parent: Selection): Load => {
  const { dialect } = parent.root.scope.context
  const { relation, path, depth } = load
  const many = isToMany(relation)
  if (load.query.grouped && load.query.group.length === 0) {
    invalid(`${path}: an include needs a field to group by; to sum up all of a relation's rows, use Expr.across`)
  }
  const query = many || !isPaged(load.query) ? load.query : firstOf(load.query)
  const linked = openRelated(relation, query, { context: new Context(dialect), depth })
  const { opened } = linked
  const keys = parentSpelling(load, linked)
  const types = load.keyColumns.map((column, part) => parent.columns[column]?.[1].type ?? keys[part]!.type)
  const { parentTable, inList } = dialect.syntax
  const isIndexed = parentTable !== undefined && hasIndexedPages(relation, opened, parentTable)
  const reread = rereadKey(opened)
  const partition = keys.map((key) => key.sql)
  const lists = keys.map(({ type }, part) =>
    listOf((values) => values[values.length - keys.length + part], wireOf(type, dialect).encode, type, dialect),
  )
  // One list for each part of a composite key can match more rows than are wanted. Those find no parent.
  if (!isIndexed) opened.filters.push(...lists.map((list, part) => inList(partition[part]!, list)))
  opened.scope.partition.push(...partition)
  const selection = new Selection(opened)
  const layout = layOut(selection, opened, '')
  const childColumns = keys.map((key) => selection.need('(parent)', key))
  const select = isIndexed
    ? indexedPages(selection, partition[0]!, lists[0]!, parentTable)
    : isPaged(query)
      ? numberedPages(selection, partition, reread)
      : wholeSelect(selection, partition)
  const readers = (columns: ReadonlyArray<number>): ReadonlyArray<KeyReader> =>
    types.map((type, part) => keyReader(columns[part] ?? 0, type, dialect))
  return {
    path,
    many,
    keys: readers(load.keyColumns),
    childKeys: readers(childColumns),
    plan: finish(selection, layout, select, `${path}.`),
  }
}

const finish = (
  selection: Selection,
  layout: Parameters<typeof rowReader>[0],
  select: Select,
  prefix: string,
): ReadPlan => {
  const { context } = selection.root.scope
  return {
    statement: render(withCtes(select, context), context.dialect),
    reader: rowReader(layout, selection.columns, context.dialect),
    loads: selection.loads.map((load) => planLoad({ ...load, path: prefix + load.path }, selection)),
  }
}

export const planRead = (query: Clauses, dialect: Dialect): ReadPlan => {
  const selection = new Selection(open(query, { context: new Context(dialect) }))
  const layout = layOut(selection, selection.root, '')
  return finish(selection, layout, wholeSelect(selection), '')
}

/** Plans a query's includes alone, for parents that are in hand. Their keys are given decoded, part by part. */
export const planLoads = (query: Clauses, dialect: Dialect): ReadonlyArray<Load> => {
  const selection = new Selection(open(query, { context: new Context(dialect) }))
  const { scope } = selection.root
  for (const { name, query: related } of query.includes) {
    deferLoad(selection, scope, modelOf(scope.model).relation(name), related, name)
  }
  return selection.loads
    .map((load) => planLoad(load, selection))
    .map((load) => ({ ...load, keys: load.keys.map((_, part) => (key) => key[part]) }))
}
