/** Decides the columns of a result: each field, each joined relation, and the keys of the relations loaded later. */
import { type Clauses, collapsesRows, isPaged } from '../../algebra/clauses.js'
import { fieldRef } from '../../algebra/expr.js'
import { firstOf } from '../../algebra/summary.js'
import { invalid } from '../../model/failure.js'
import { isToMany, type Relation, THROUGH } from '../../model/model.js'
import { type Sql, sql } from '../sql.js'
import { lower } from './expression.js'
import { columnsOf, equalKeys, openRelated, sourceKeys, targetFields } from './link.js'
import { hasWindow } from './nesting.js'
import { joinSql, type Opened } from './open.js'
import { presenceIn } from './reference.js'
import type { Lowered, Scope } from './scope.js'
import { innerSelect, type NamedColumn, visibleColumns } from './select.js'

/** Where the parts of one object are in a row. */
export interface Layout {
  readonly fields: ReadonlyArray<{ readonly name: string; readonly column: number }>
  /** A nested object is null when it has `present` columns and all of them are. */
  readonly nested: ReadonlyArray<{
    readonly name: string
    readonly present: ReadonlyArray<number>
    readonly layout: Layout
  }>
  /** Indexes into the statement's pending loads. */
  readonly loads: ReadonlyArray<{ readonly name: string; readonly load: number }>
}

export interface PendingLoad {
  readonly path: string
  readonly relation: Relation
  readonly query: Clauses
  readonly keyColumns: ReadonlyArray<number>
  readonly depth: number
}

/** The columns of one statement, as they are gathered. */
export class Selection {
  readonly columns: Array<NamedColumn> = []
  readonly loads: Array<PendingLoad> = []

  constructor(readonly root: Opened) {}

  add(label: string, value: Lowered): number {
    return this.columns.push([label, value]) - 1
  }

  /** Finds a column that the planner needs for itself, or adds it. */
  need(label: string, value: Lowered): number {
    return this.find(value) ?? this.add(label, value)
  }

  find(value: Lowered): number | undefined {
    const known = this.columns.findIndex(([, column]) => column.sql === value.sql)
    return known >= 0 ? known : undefined
  }
}

/** Whether the relation's row can be joined without repeating its parent. */
const isJoinable = (relation: Relation, query: Clauses, root: Clauses): boolean =>
  !isToMany(relation) &&
  !collapsesRows(root) &&
  root.lock === undefined &&
  !collapsesRows(query) &&
  query.lock === undefined &&
  query.joins.length + query.sources.length === 0 &&
  !hasWindow(query.computed) &&
  (isAtMostOne(relation, query) || relation.target.table.primaryKey.length === 1)

const isAtMostOne = (relation: Relation, query: Clauses): boolean =>
  !isPaged(query) &&
  relation.target.table.isUnique([
    ...targetFields(relation).map(({ name }) => name),
    ...(relation.kind === 'belongsTo' ? [] : Object.keys(relation.key.match)),
  ])

const keysIn = (relation: Relation, scope: Scope): ReadonlyArray<Lowered> =>
  sourceKeys(relation, (name) => lower(fieldRef(name), scope), scope)

/** Where several rows could match, the join is on the key of the first. */
const firstRowOnly = (relation: Relation, query: Clauses, parent: Scope, joined: Scope): ReadonlyArray<Sql> => {
  const { primaryKey } = relation.target.table
  const { opened, keys } = openRelated(relation, firstOf(query), { context: parent.context, outer: parent })
  opened.filters.push(...equalKeys(keys, keysIn(relation, parent)))
  const first = innerSelect(
    opened,
    columnsOf(primaryKey, opened.scope).map((key) => key.sql),
  )
  return columnsOf(primaryKey, joined).map((key) => sql`${key.sql} = (${first})`)
}

/** Whether two values are read alike whenever the database finds them equal. */
const areInterchangeable = ({ type: left }: Lowered, { type: right }: Lowered): boolean =>
  (left.sql.kind === 'integer' || left.sql.kind === 'bigint') &&
  left.sql.kind === right.sql.kind &&
  left.custom === right.custom &&
  left.conversion === right.conversion

/** The parts of a joined row's key that the statement already gives as its parent's, with their columns. */
const repeatedKeys = (
  selection: Selection,
  keys: ReadonlyArray<Lowered>,
  parentKeys: ReadonlyArray<Lowered>,
): ReadonlyMap<Sql, number> =>
  new Map(
    keys.flatMap((key, part) => {
      const same = parentKeys[part]
      const column = same !== undefined && areInterchangeable(key, same) ? selection.find(same) : undefined
      return column === undefined ? [] : [[key.sql, column]]
    }),
  )

const joinRelation = (
  selection: Selection,
  parent: Scope,
  relation: Relation,
  query: Clauses,
  path: string,
): Layout['nested'][number] => {
  const { opened, keys } = openRelated(relation, query, { context: parent.context, outer: parent })
  const parentKeys = keysIn(relation, parent)
  const on = isAtMostOne(relation, query)
    ? equalKeys(keys, parentKeys)
    : firstRowOnly(relation, query, parent, opened.scope)
  selection.root.joins.push(joinSql('left', opened, on))
  // Each column costs the driver time, so the key is left out when another field shows that the row is there.
  const repeated = repeatedKeys(selection, keys, parentKeys)
  const stored = new Set([...opened.scope.fields.values()].map((field) => field.sql))
  const others = visibleColumns(opened)
    .map(([, value]) => value)
    .filter((value) => stored.has(value.sql) && !repeated.has(value.sql))
  const needsKey = repeated.size < keys.length || others.every(({ nullable }) => nullable)
  const layout = layOut(selection, opened, `${path}.`, needsKey ? undefined : repeated)
  const witnesses = needsKey ? keys.slice(0, 1) : others
  return { name: relation.name, present: witnesses.map((value) => selection.need(`${path}.key`, value)), layout }
}

export const deferLoad = (
  selection: Selection,
  scope: Scope,
  relation: Relation,
  query: Clauses,
  path: string,
): number => {
  const before = selection.columns.length
  const keyColumns = keysIn(relation, scope).map((key) => selection.need(`${path}.key`, key))
  if (selection.columns.length > before && collapsesRows(selection.root.query)) {
    invalid(`${scope.name}: grouped or distinct rows can include "${relation.name}" only if they have its key`)
  }
  return selection.loads.push({ path, relation, query, keyColumns, depth: scope.depth + 1 }) - 1
}

export const layOut = (
  selection: Selection,
  opened: Opened,
  prefix: string,
  elsewhere?: ReadonlyMap<Sql, number>,
): Layout => {
  const { query, scope } = opened
  const fields = visibleColumns(opened).map(([name, value]) => ({
    name,
    column: elsewhere?.get(value.sql) ?? selection.add(prefix + name, value),
  }))
  const nested: Array<Layout['nested'][number]> = []
  const loads: Array<Layout['loads'][number]> = []
  const showsJoins = query.projection.length === 0 && !selection.root.query.grouped
  for (const [name, joined] of showsJoins ? opened.joined : []) {
    if (name === THROUGH && !query.includes.some((include) => include.name === THROUGH)) continue
    const layout = layOut(selection, joined, `${prefix}${name}.`)
    const optional = scope.joins.get(name)?.optional === true
    nested.push({
      name,
      present: optional ? [selection.need(`${prefix}${name}.key`, presenceIn(joined.scope))] : [],
      layout,
    })
  }
  for (const { name, query: related } of query.includes) {
    if (name === THROUGH && opened.joined.has(THROUGH)) continue
    const relation =
      scope.model?.relation(name) ?? invalid(`${scope.name} has no model, so it has no relation "${name}"`)
    if (isJoinable(relation, related, selection.root.query)) {
      nested.push(joinRelation(selection, scope, relation, related, prefix + name))
    } else {
      loads.push({ name, load: deferLoad(selection, scope, relation, related, prefix + name) })
    }
  }
  return { fields, nested, loads }
}
