/** Refuses the queries that some databases reject and others answer with an arbitrary row. */
import type { Clauses } from '../../algebra/clauses.js'
import { isSameTree } from '../../algebra/equality.js'
import { type Expr, fieldRef, type FieldRef } from '../../algebra/expr.js'
import { isNode, mentions } from '../../algebra/tree.js'
import { invalid } from '../../model/failure.js'
import { hasAggregate, hasWindow } from './nesting.js'
import type { Scope } from './scope.js'

const computedBy = (reference: FieldRef, scope: Scope): Expr | undefined =>
  reference.depth === 0 && reference.via.length === 0 ? scope.computed.get(reference.name) : undefined

/** An expression, and those of the computed fields that it uses. */
const expanded = (root: unknown, scope: Scope): ReadonlyArray<unknown> => {
  const found = new Set([root])
  for (const tree of found) {
    mentions(tree, (node) => {
      const expr = node._tag === 'Field' ? computedBy(node as unknown as FieldRef, scope) : undefined
      if (expr !== undefined) found.add(expr)
      return false
    })
  }
  return [...found]
}

/** The first field that is read outside an aggregate and is not one of `keys`. */
const looseField = (root: unknown, keys: ReadonlyArray<Expr>, scope: Scope): string | undefined => {
  const seen = new Set<unknown>()
  const pending = [root]
  while (pending.length > 0) {
    const next = pending.pop()
    if (Array.isArray(next)) for (const item of next) pending.push(item)
    if (!isNode(next) || seen.has(next) || ['Query', 'Value', 'Aggregate'].includes(next._tag)) continue
    seen.add(next)
    const expr = next as unknown as Expr
    if (expr._tag === 'Window') pending.push(Object.values(expr.operand), expr.partition, expr.order)
    else if (expr._tag !== 'Field') pending.push(Object.values(next))
    else if (expr.depth === 0 && !keys.some((key) => isSameTree(key, expr))) {
      const computed = computedBy(expr, scope)
      if (computed !== undefined) pending.push(computed)
      else if (!followsKey(expr, keys, scope)) return [...expr.via, expr.name].join('.')
    }
  }
  return undefined
}

/** A relation is the same for a whole group when its key is grouped by. */
const followsKey = ({ via, name }: FieldRef, keys: ReadonlyArray<Expr>, scope: Scope): boolean => {
  const relation = scope.model?.relations.get(via[0] ?? name)
  const fields = relation?.kind === 'belongsTo' ? relation.key.fields : relation?.key.references
  return fields?.every((field) => keys.some((key) => isSameTree(key, fieldRef(field.name)))) ?? false
}

export const checkFilter = (filter: Expr | undefined, scope: Scope): void => {
  const used = expanded(filter, scope)
  if (hasAggregate(used))
    invalid(`${scope.name}: "where" comes before grouping, so filter by an aggregate with "having"`)
  if (hasWindow(used)) invalid(`${scope.name}: "where" comes before windows, so filter by one after Query.subquery`)
}

export const checkGrouping = (query: Clauses, scope: Scope): void => {
  if (query.projection.length > 0) return
  const visible = (name: string): boolean => !query.omit.includes(name)
  const shown = [...query.select, ...scope.computed.keys()].filter(visible).map((name) => fieldRef(name))
  if (query.grouped) {
    if (hasAggregate(expanded(query.group, scope))) invalid(`${scope.name}: rows cannot be grouped by an aggregate`)
    const loose = looseField([shown, query.having, query.order], query.group, scope)
    if (loose !== undefined) invalid(`${scope.name}.${loose} is neither grouped by nor inside an aggregate`)
  } else if (query.having !== undefined || hasAggregate([query.computed, query.order])) {
    invalid(`${scope.name}: an aggregate or "having" needs Query.groupBy, with no fields for one group of all rows`)
  }
  if (query.distinct) {
    const all = query.select.length === 0 ? [...scope.fields.keys()].filter(visible).map((name) => fieldRef(name)) : []
    const ofJoin = ({ via }: FieldRef): boolean => scope.joins.has(via[0] ?? '')
    const isShown = (key: Expr): boolean =>
      (key._tag === 'Field' && ofJoin(key)) || [...all, ...shown].some((field) => isSameTree(field, key))
    if (!query.order.every(({ expr }) => isShown(expr)))
      invalid(`${scope.name}: distinct rows can be ordered only by their own fields`)
  }
}

/** A computed key is the same throughout its group, so where it cannot be repeated its least value stands for it. */
export const outputScope = (query: Clauses, scope: Scope): Scope => {
  const keys = query.group.flatMap((key) =>
    key._tag === 'Field' && computedBy(key, scope) !== undefined ? [key.name] : [],
  )
  if (keys.length === 0 || scope.context.dialect.syntax.opaqueGroupKeys !== true) return scope
  return { ...scope, lowered: new Map(), beforeGrouping: { scope, keys: new Set(keys) } }
}
