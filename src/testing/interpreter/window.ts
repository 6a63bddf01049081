/** Window functions. With an order and no frame, a window runs from the first row to the last that ties with this one. */
import type { Expr, Window } from '../../algebra/expr.js'
import { SAFE_INTEGER } from '../../model/builtin-types.js'
import { invalid } from '../../model/failure.js'
import { aggregatorOf } from './aggregate.js'
import { meaningOf } from './expression.js'
import { type Runs, sorterOf } from './ordering.js'
import { partitionerOf } from './reading.js'
import type { Frame, Meaning, Scope } from './world.js'

/** A row among those of its partition. */
interface Position {
  readonly runs: Runs<Frame>
  readonly run: number
  /** The rows from `start` to `end`, counted from this one. */
  readonly around: (start: number, end: number) => ReadonlyArray<Frame>
}

interface WindowFunction {
  readonly type: Meaning['type']
  readonly of: (position: Position) => unknown
}

const RANKINGS: Readonly<Record<string, (position: Position) => number>> = {
  rowNumber: ({ around }) => around(-Infinity, 0).length,
  rank: ({ runs, run }) => runs.slice(0, run).flat().length + 1,
  denseRank: ({ run }) => run + 1,
}

const functionOf = (operand: Expr, bounds: Window['frame'], scope: Scope): WindowFunction => {
  if (operand._tag === 'Aggregate') {
    const { type, over } = aggregatorOf(operand, scope)
    return {
      type,
      of: ({ runs, run, around }) => over(bounds ? around(bounds.start, bounds.end) : runs.slice(0, run + 1).flat()),
    }
  }
  const refuse = (): never => invalid(`${scope.name}: a window needs an aggregate or a window function`)
  const { operation, args, settings } = operand._tag === 'Apply' ? operand : refuse()
  if (operation !== 'lag' && operation !== 'lead') return { type: SAFE_INTEGER, of: RANKINGS[operation] ?? refuse() }
  const { type, at } = meaningOf(args[0] ?? refuse(), scope)
  const distance = Number(settings?.[0] ?? 1) * (operation === 'lag' ? -1 : 1)
  return { type, of: ({ around }) => around(distance, distance).map(at)[0] ?? null }
}

export const windowOf = ({ operand, partition, order, frame: bounds }: Window, scope: Scope): Meaning => {
  const [split, sort] = [partitionerOf(partition, scope), sorterOf(order, scope)]
  const { type, of } = functionOf(operand, bounds, scope)
  return {
    type,
    at: (frame) => {
      const own = split(frame.peers ?? []).find((members) => members.includes(frame))
      const runs = sort(own ?? invalid(`${scope.name}: filters come before windows`))
      const around: Position['around'] = (start, end) => {
        const rows = runs.flat()
        const index = rows.indexOf(frame)
        if (runs.length < rows.length) scope.world.events.add('open choice')
        return rows.slice(Math.max(0, index + start), Math.max(0, index + end + 1))
      }
      return of({ runs, run: runs.findIndex((run) => run.includes(frame)), around })
    },
  }
}
