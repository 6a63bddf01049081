/** Window functions. With an order and no frame, a window runs from the first row to the last that ties with this one. */
import type { Window } from '../../algebra/expr.js'
import { aggregatorOf } from './aggregate.js'
import { sorterOf } from './ordering.js'
import { partitionerOf } from './reading.js'
import { cannotEvaluate } from './values.js'
import type { Meaning, Scope } from './world.js'

export const windowOf = ({ operand, partition, order, frame: bounds }: Window, scope: Scope): Meaning => {
  if (operand._tag !== 'Aggregate') cannotEvaluate('this window function')
  const [split, sort] = [partitionerOf(partition, scope), sorterOf(order, scope)]
  const { type, over } = aggregatorOf(operand, scope)
  return {
    type,
    at: (frame) => {
      const runs = sort(split(frame.peers ?? []).find((members) => members.includes(frame)) ?? [])
      const rows = runs.flat()
      if (bounds === undefined) return over(runs.slice(0, runs.findIndex((run) => run.includes(frame)) + 1).flat())
      if (runs.length < rows.length) scope.world.events.add('open choice')
      const index = rows.indexOf(frame)
      return over(rows.slice(Math.max(0, index + bounds.start), Math.max(0, index + bounds.end + 1)))
    },
  }
}
