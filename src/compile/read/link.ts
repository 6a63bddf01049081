/** Opens the target of a relation, and says which of its values must equal which of the source's. */
import { type Clauses, EMPTY } from '../../algebra/clauses.js'
import { compare, type Expr, fieldRef, junction, operandOf } from '../../algebra/expr.js'
import { type ForeignKey, type Relation, THROUGH } from '../../model/model.js'
import type { Field } from '../../model/table.js'
import { chained, type Sql, sql } from '../sql.js'
import { lowerFilter } from './condition.js'
import { lower } from './expression.js'
import { joinSql, open, type Opened, type Opening, withScope } from './open.js'
import type { Lowered, Scope } from './scope.js'
import { lowerValue } from './values.js'

export interface Linked {
  readonly opened: Opened
  /** In the target, or in the join table. */
  readonly keys: ReadonlyArray<Lowered>
}

const matchOf = ({ match }: ForeignKey): Expr =>
  junction(
    'And',
    Object.entries(match).map(([name, value]) => compare('=', fieldRef(name), operandOf(value))),
  )

export const columnsOf = (fields: ReadonlyArray<Field>, scope: Scope): ReadonlyArray<Lowered> =>
  fields.map(({ name }) => lower(fieldRef(name), scope))

export const equalKeys = (left: ReadonlyArray<Lowered>, right: ReadonlyArray<Lowered>): ReadonlyArray<Sql> =>
  left.map((key, index) => sql`${key.sql} = ${right[index]?.sql ?? ''}`)

export const sourceFields = ({ kind, key }: Relation): ReadonlyArray<Field> =>
  kind === 'belongsTo' ? key.fields : key.references

export const targetFields = ({ kind, key }: Relation): ReadonlyArray<Field> =>
  kind === 'belongsTo' ? key.references : key.fields

/** The source's side of the key. In a polymorphic `belongsTo` it is NULL for a row that points at another model. */
export const sourceKeys = (
  relation: Relation,
  field: (name: string) => Lowered,
  scope: Scope,
): ReadonlyArray<Lowered> => {
  const keys = sourceFields(relation).map(({ name }) => field(name))
  const matches = Object.entries(relation.kind === 'belongsTo' ? relation.key.match : {}).map(([name, value]) => {
    const column = field(name)
    return sql`${column.sql} = ${lowerValue(operandOf(value), scope.context.dialect, scope.name, column).sql}`
  })
  if (matches.length === 0) return keys
  return keys.map((key) => ({
    ...key,
    nullable: true,
    sql: sql`CASE WHEN ${chained(matches, 'AND')} THEN ${key.sql} END`,
  }))
}

export const openRelated = (relation: Relation, query: Clauses, opening: Opening): Linked => {
  const { kind, key, otherKey, target, name } = relation
  const opened = open(withScope(query, relation.scope), { ...opening, model: target, alias: name })
  if (otherKey === undefined) {
    if (kind !== 'belongsTo') opened.filters.push(...lowerFilter(matchOf(key), opened.scope))
    return { opened, keys: columnsOf(targetFields(relation), opened.scope) }
  }
  const linkQuery = query.includes.find((include) => include.name === THROUGH)?.query ?? EMPTY
  const through = open(linkQuery, { context: opening.context, outer: opened.scope, model: key.holder })
  const on = equalKeys(columnsOf(otherKey.fields, through.scope), columnsOf(otherKey.references, opened.scope))
  opened.joins.push(joinSql('inner', through, [...on, ...lowerFilter(matchOf(key), through.scope)]))
  opened.scope.joins.set(THROUGH, { scope: through.scope, optional: false })
  opened.joined.set(THROUGH, through)
  return { opened, keys: columnsOf(key.fields, through.scope) }
}
