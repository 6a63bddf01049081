/** Lowers the subqueries that stand in an expression. */
import { type Clauses, collapsesRows, isPaged } from '../../algebra/clauses.js'
import { type Exists, type Expr, not, TRUE } from '../../algebra/expr.js'
import { firstOf } from '../../algebra/summary.js'
import { invalid } from '../../model/failure.js'
import { type Sql, sql } from '../sql.js'
import { checkComparable } from './condition.js'
import { lowerOperand } from './expression.js'
import { equalKeys, openRelated, sourceKeys } from './link.js'
import { asDerived } from './nesting.js'
import { open, type Opened } from './open.js'
import { relationAt } from './reference.js'
import type { Lowered, Scope } from './scope.js'
import { innerSelect, limitOf, offsetOf, unorderedSelect, visibleColumns } from './select.js'

const openInside = (relation: Expr | undefined, query: Clauses, scope: Scope): Opened => {
  const opening = { context: scope.context, outer: scope }
  if (relation === undefined) return open(query, opening)
  const reached = relationAt(relation, scope)
  const { opened, keys } = openRelated(reached.relation, query, opening)
  opened.filters.push(...equalKeys(keys, sourceKeys(reached.relation, reached.sourceField, scope)))
  return opened
}

const onlyColumn = (opened: Opened): Lowered => {
  const [first, second] = visibleColumns(opened)
  if (first !== undefined && second === undefined) return first[1]
  return invalid(`${opened.scope.name}: a subquery that stands for values must select exactly one field`)
}

export const lowerScalar = (relation: Expr | undefined, query: Clauses, scope: Scope): Lowered => {
  const isOneGroup = query.grouped && query.group.length === 0
  const opened = openInside(relation, isOneGroup ? query : firstOf(query), scope)
  const column = onlyColumn(opened)
  const alwaysHasRow = isOneGroup && query.having === undefined && !isPaged(query)
  return { ...column, sql: sql`(${innerSelect(opened, [column.sql])})`, nullable: column.nullable || !alwaysHasRow }
}

/** Databases may ignore paging inside EXISTS, so an offset is checked by counting. */
const someRow = (opened: Opened, holds: boolean): Sql => {
  const { query, scope } = opened
  const offset = offsetOf(opened)
  if (limitOf(opened) === 0) {
    // The query is still lowered, so that a mistake in it is reported.
    unorderedSelect(opened, [])
    return holds ? '1 = 0' : '1 = 1'
  }
  if (offset === undefined) {
    const { limitsExists, subqueryHint: hint } = scope.context.dialect.syntax
    const limit = limitsExists === true ? 1 : undefined
    return sql`${holds ? '' : 'NOT '}EXISTS (${{ ...unorderedSelect(opened, []), limit, hint }})`
  }
  if (collapsesRows(query)) invalid(`${scope.name}: a filter by grouped or distinct rows cannot have an offset`)
  return sql`(${unorderedSelect(opened, ['COUNT(*)'])}) ${holds ? '>' : '<='} ${offset}`
}

export const lowerExists = ({ quantifier, relation, query }: Exists, scope: Scope, holds: boolean): Sql => {
  if (quantifier === 'some') return someRow(openInside(relation, query, scope), holds)
  if (isPaged(query) || collapsesRows(query)) invalid(`${scope.name}: "every" takes a filter, not paging or grouping`)
  return someRow(openInside(relation, { ...query, where: not(query.where ?? TRUE) }, scope), !holds)
}

/** MySQL takes no LIMIT directly inside IN, so a paged query is read as a derived table. */
export const lowerInQuery = ({ operand, query }: Extract<Expr, { _tag: 'InQuery' }>, scope: Scope): Sql => {
  const value = lowerOperand(operand, scope)
  const opened = openInside(undefined, isPaged(query) ? asDerived(query) : query, scope)
  const column = onlyColumn(opened)
  checkComparable(value, column)
  const isOneType = value.type.sql === column.type.sql
  const forms = isOneType ? undefined : scope.context.dialect.syntax.comparable?.([value, column])
  const [sought = value.sql, member = column.sql] = forms ?? []
  const hint = scope.context.dialect.syntax.subqueryHint
  return sql`${sought} IN (${{ ...innerSelect(opened, [member]), hint }})`
}
