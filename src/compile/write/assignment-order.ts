/** What it takes for an update to see each row as it was, on a database that assigns from left to right. */
import type { NamedExpr } from '../../algebra/clauses.js'
import type { Expr, FieldRef } from '../../algebra/expr.js'
import { mentions } from '../../algebra/tree.js'
import { INCOMING } from '../../algebra/write.js'
import type { ModelDefinition } from '../../model/model.js'

/** The incoming row of an upsert is at hand, and takes no subquery. */
const isRelated = ({ via }: FieldRef): boolean => via.length > (via[0] === INCOMING ? 1 : 0)

/** Whether a tree has a subquery, or a reference through a relation, which becomes one. */
export const hasSubquery = (root: unknown): boolean =>
  mentions(root, (node) => 'query' in node || (node._tag === 'Field' && isRelated(node as unknown as FieldRef)))

/** SQL of the caller's own may name a column in its text. */
const mayRead = (expr: Expr, name: string, model: ModelDefinition): boolean => {
  const column = model.field(name).column.toLowerCase()
  const inText = (parts: unknown): boolean => String(parts).toLowerCase().includes(column)
  return (
    hasSubquery(expr) ||
    mentions(expr, (node) => {
      if (node._tag === 'Field') return node['name'] === name || !model.table.fields.has(String(node['name']))
      return (node._tag === 'Raw' && inText(node['text'])) || (node._tag === 'Identifier' && inText(node['parts']))
    })
  )
}

/** An order in which no assignment reads a field that an earlier one set. A swap has none. */
export const safeOrder = (
  set: ReadonlyArray<NamedExpr>,
  model: ModelDefinition,
): ReadonlyArray<NamedExpr> | undefined => {
  const computed = set.filter(({ expr }) => expr._tag !== 'Value')
  const ordered: Array<NamedExpr> = []
  for (let left = computed; left.length > 0;) {
    const pending = left
    const free = pending.filter((each) =>
      pending.every((other) => other === each || !mayRead(other.expr, each.name, model)),
    )
    if (free.length === 0) return undefined
    ordered.push(...free)
    left = pending.filter((each) => !free.includes(each))
  }
  return [...ordered, ...set.filter(({ expr }) => expr._tag === 'Value')]
}
