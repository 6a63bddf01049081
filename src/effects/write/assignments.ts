/** From a caller's changes to the assignments of an update. */
import { named, type NamedExpr } from '../../algebra/clauses.js'
import { apply, fieldRef, NONE, operandOf, valueOf } from '../../algebra/expr.js'
import { exprOf, term, withRow } from '../../algebra/term.js'
import type { Row } from '../../compile/result.js'
import { isPlainObject } from '../../model/builtin-types.js'
import { beyondLimit, invalid } from '../../model/failure.js'
import type { ModelDefinition } from '../../model/model.js'
import { cellExpr, type Names } from './store/keys.js'

/** Calls a function for its changes, and ties its references to the row that is being written. */
export const resolved = (changes: unknown): unknown => {
  if (typeof changes !== 'function') return changes
  let given: unknown
  const exprsOf = (result: unknown): ReadonlyArray<NamedExpr> =>
    Object.entries(isPlainObject((given = result)) ? given : {}).flatMap(([name, value]) => {
      const expr = exprOf(value)
      return expr === undefined ? [] : [named(name, expr)]
    })
  const exprs = withRow(changes, exprsOf, beyondLimit)
  return isPlainObject(given)
    ? { ...given, ...Object.fromEntries(exprs.map(({ name, expr }) => [name, term(expr)])) }
    : given
}

export const assignmentsOf = (changes: Row): ReadonlyArray<NamedExpr> =>
  Object.keys(changes).map((name) => named(name, cellExpr(changes[name])))

/** Assignments to the columns that Sequent keeps up to date, but for those that the caller has `assigned`. */
export const upkeepOf = (model: ModelDefinition, assigned: Names, now?: Date): ReadonlyArray<NamedExpr> => {
  const { updatedAt, version } = model.table.roles
  if (updatedAt === undefined && version === undefined) return NONE
  const all = [
    updatedAt && named(updatedAt.name, operandOf(now ?? new Date())),
    version && named(version.name, apply('add', [fieldRef(version.name), valueOf(1)])),
  ]
  return all.filter((each): each is NamedExpr => each !== undefined && !assigned.includes(each.name))
}

/** The assignments of a caller's changes, then those of the upkeep. */
export const assignmentsFor = (model: ModelDefinition, changes: Row = {}): ReadonlyArray<NamedExpr> => {
  const assigned = Object.keys(changes)
  if (assigned.length === 0) invalid(`${model.name}: an update needs a field to change`)
  const upkeep = upkeepOf(model, assigned)
  return upkeep.length === 0 ? assignmentsOf(changes) : [...assignmentsOf(changes), ...upkeep]
}
