/** Queries inside expressions. */
import type { Clauses } from '../../algebra/clauses.js'
import type { Expr, Scalar } from '../../algebra/expr.js'
import { invalid } from '../../model/failure.js'
import { firstIn, type Runs } from './ordering.js'
import { read, type Reading, readRelated, type Wanted } from './reading.js'
import { placeOf, relationIn, subjectOf } from './reference.js'
import type { Frame, Meaning, Scope } from './world.js'

interface Subquery extends Omit<Reading, 'runs'> {
  readonly runs: (frame: Frame) => Runs<Frame>
}

export const subquery = (relation: Expr | undefined, query: Clauses, scope: Scope, wanted?: Wanted): Subquery => {
  if (relation === undefined) return read(query, { world: scope.world, outer: scope, wanted })
  if (relation._tag === 'Subject') return subquery(subjectOf(scope).expr, query, subjectOf(scope).scope, wanted)
  if (relation._tag !== 'Field') invalid(`${scope.name}: some, none and every apply to a relation`)
  const source = placeOf(relation, scope)
  const related = readRelated(relationIn(source.scope, relation.name), query, source.scope, scope, wanted)
  return { ...related, runs: (frame) => related.runs(frame, source.reach(frame)) }
}

export const onlyColumn = (columns: Reading['columns'], { name }: Scope): Meaning => {
  const [first, second] = columns.values()
  return first !== undefined && second === undefined
    ? first
    : invalid(`${name}: a subquery that stands for values must select exactly one field`)
}

export const scalarOf = ({ relation, query }: Scalar, scope: Scope): Meaning => {
  const { runs, columns } = subquery(relation, query, scope)
  const { type, at } = onlyColumn(columns, scope)
  return {
    type,
    at: (frame) => {
      const first = firstIn(runs(frame), scope.world)
      return first === undefined ? null : at(first)
    },
  }
}
