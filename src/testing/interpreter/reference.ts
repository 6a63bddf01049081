/** What a name stands for. */
import { EMPTY } from '../../algebra/clauses.js'
import { isSameTree } from '../../algebra/equality.js'
import { type Expr, fieldRef, type FieldRef } from '../../algebra/expr.js'
import { invalid, noSuch } from '../../model/failure.js'
import { isToMany, type Relation } from '../../model/model.js'
import { meaningOf } from './expression.js'
import { firstIn } from './ordering.js'
import { readRelated } from './reading.js'
import type { Frame, Meaning, Scope } from './world.js'

/** A scope, and the way to its row. There is none past a left join or a relation that finds nothing. */
interface Place {
  readonly scope: Scope
  readonly reach: (frame: Frame) => Frame | undefined
}

export const relationIn = ({ model, name: owner }: Scope, name: string): Relation =>
  model?.relation(name) ?? invalid(noSuch(owner, 'relation', name, []))

const across = ({ scope, reach }: Place, step: string): Place => {
  const joined = scope.joins.get(step)
  if (joined !== undefined) return { scope: joined, reach: (frame) => reach(frame)?.joined[step] }
  const relation = relationIn(scope, step)
  if (isToMany(relation)) invalid(`${scope.name}.${step} has many rows, so a field of it needs an aggregate`)
  const related = readRelated(relation, EMPTY, scope, scope)
  return {
    scope: related.scope,
    reach: (frame) => {
      const source = reach(frame)
      return source && firstIn(related.runs(source, source), scope.world)
    },
  }
}

export const placeOf = ({ depth, via, name, binder }: FieldRef, scope: Scope): Place => {
  let place: Place = { scope, reach: (frame) => frame }
  for (let level = 0; level < depth || binder !== undefined; level++) {
    const { scope: inner, reach } = place
    place = {
      scope: inner.outer ?? invalid(`${scope.name}: "${name}" is used outside the query whose row it names`),
      reach: (frame) => reach(frame)?.outer,
    }
  }
  return via.reduce(across, place)
}

export const fieldIn = (scope: Scope, name: string): Meaning => {
  const isKey = scope.keys?.some((key) => isSameTree(key, fieldRef(name))) ?? true
  const type = scope.columns.get(name)
  if (type !== undefined && !isKey) invalid(`${scope.name}.${name} is neither grouped by nor inside an aggregate`)
  if (type !== undefined) return { type, at: ({ cells }) => cells[name] ?? null }
  const expr = scope.computed.get(name) ?? invalid(noSuch(scope.name, 'field', name, scope.columns.keys()))
  // A field cannot be computed from itself, so its own name is out of reach inside it.
  const computed = new Map([...scope.computed].filter(([other]) => other !== name))
  return meaningOf(expr, { ...scope, computed, keys: isKey ? undefined : scope.keys })
}

export const fieldAt = (reference: FieldRef, scope: Scope): Meaning => {
  const place = placeOf(reference, scope)
  const { type, at } = fieldIn(place.scope, reference.name)
  return {
    type,
    at: (frame) => {
      const holder = place.reach(frame)
      return holder === undefined ? null : at(holder)
    },
  }
}

export const subjectOf = ({ subject, name }: Scope): { readonly expr: Expr; readonly scope: Scope } =>
  subject ?? invalid(`${name}: an operator needs a field to test`)
