/** Resolves the names in an expression. */
import { EMPTY, named } from '../../algebra/clauses.js'
import { aggregate, type Expr, fieldRef, type FieldRef } from '../../algebra/expr.js'
import { invalid, noSuch, unsupported } from '../../model/failure.js'
import { isToMany, type Relation } from '../../model/model.js'
import { sql } from '../sql.js'
import { lower } from './expression.js'
import type { Lowered, Scope } from './scope.js'
import { lowerScalar } from './subquery.js'

const scopeAt = (scope: Scope, { depth, binder, name }: FieldRef): Scope => {
  let found: Scope | undefined = scope
  for (let level = 0; level < depth; level++) {
    if (found?.sealed === true)
      unsupported('a reference to an outer row from a subquery in FROM or a paged one in IN', scope.context.dialect)
    found = found?.outer
  }
  if (binder === undefined && found !== undefined) return found
  return invalid(`${scope.name}: the reference to "${name}" is used outside the statement whose row it names`)
}

export const subjectOf = (scope: Scope): NonNullable<Scope['subject']> =>
  scope.subject ?? invalid(`${scope.name}: an operator needs a field to test, as in { age: Where.gte(18) }`)

const ownField = (scope: Scope, name: string): Lowered => {
  const field = scope.fields.get(name)
  if (field !== undefined) return field
  const expr = scope.computed.get(name)
  if (expr === undefined) {
    if (scope.model?.relations.has(name) === true) {
      invalid(`${scope.name}.${name} is a relation, not a field; filter by it with some, none or every`)
    }
    invalid(noSuch(scope.name, 'field', name, [...scope.fields.keys(), ...scope.computed.keys()]))
  }
  if (scope.beforeGrouping?.keys.has(name) === true) {
    return { ...lower(aggregate('min', fieldRef(name)), scope), place: `${scope.name}.${name}` }
  }
  const known = scope.lowered.get(name)
  if (known === 'in progress') invalid(`${scope.name}.${name} is computed from itself`)
  if (known !== undefined) return known
  scope.lowered.set(name, 'in progress')
  const lowered = { ...lower(expr, scope), place: `${scope.name}.${name}` }
  scope.lowered.set(name, lowered)
  return lowered
}

const relationIn = (scope: Scope, name: string): Relation =>
  scope.model?.relation(name) ?? invalid(noSuch(scope.name, 'relation', name, []))

/** A left join's row is there when a column that is never NULL has a value. */
export const presenceIn = (scope: Scope): Lowered =>
  [...scope.fields.values()].find(({ nullable }) => !nullable) ??
  invalid(`${scope.name}: a left join needs a field that is never null, to tell a missing row from an empty one`)

const follow = (scope: Scope, [step, ...rest]: ReadonlyArray<string>, name: string): Lowered => {
  if (step === undefined) return ownField(scope, name)
  const joined = scope.joins.get(step)
  if (joined !== undefined) {
    const field = follow(joined.scope, rest, name)
    if (!joined.optional) return field
    if (rest.length === 0 && joined.scope.fields.has(name)) return { ...field, nullable: true }
    // A computed field may have a value even over NULLs, but a missing row has none.
    return {
      ...field,
      nullable: true,
      sql: sql`CASE WHEN ${presenceIn(joined.scope).sql} IS NOT NULL THEN ${field.sql} END`,
    }
  }
  if (isToMany(relationIn(scope, step))) {
    invalid(`${scope.name}.${step} has many rows, so "${name}" of it needs an aggregate`)
  }
  return lowerScalar(fieldRef(step), { ...EMPTY, projection: [named(name, fieldRef(name, rest))] }, scope)
}

export const lowerField = (reference: FieldRef, scope: Scope): Lowered =>
  follow(scopeAt(scope, reference), reference.via, reference.name)

export interface ReachedRelation {
  readonly relation: Relation
  /** A field of the relation's source. */
  readonly sourceField: (name: string) => Lowered
}

export const relationAt = (expr: Expr, scope: Scope): ReachedRelation => {
  if (expr._tag === 'Subject') return relationAt(subjectOf(scope).expr, subjectOf(scope).scope)
  if (expr._tag !== 'Field') return invalid(`${scope.name}: some, none and every apply to a relation`)
  const start = scopeAt(scope, expr)
  let [holder, model]: [Scope | undefined, Scope['model']] = [start, start.model]
  for (const step of expr.via) {
    const joined: Scope | undefined = holder?.joins.get(step)?.scope
    model = joined === undefined ? model?.relation(step).target : joined.model
    holder = joined
  }
  return {
    relation: model?.relation(expr.name) ?? invalid(noSuch(start.name, 'relation', expr.name, [])),
    sourceField: (name) => follow(start, expr.via, name),
  }
}
