/** An order need not be total, so ordered rows are kept as runs of ties, inside which any order is right. */
import type { Clauses, OrderKey } from '../../algebra/clauses.js'
import { SAFE_INTEGER } from '../../model/builtin-types.js'
import { invalid } from '../../model/failure.js'
import { meaningOf } from './expression.js'
import { comparatorOf } from './values.js'
import type { Frame, Scope, World } from './world.js'

/** No run is empty. */
export type Runs<A> = ReadonlyArray<ReadonlyArray<A>>

export const sorterOf = (
  order: ReadonlyArray<OrderKey>,
  scope: Scope,
): ((frames: ReadonlyArray<Frame>) => Runs<Frame>) => {
  const keys = order.map(({ expr, direction, nulls }) => {
    const { type, at } = meaningOf(expr, scope)
    const sign = direction === 'desc' ? -1 : 1
    const nullSign = nulls === undefined ? (scope.world.nullsAreSmallest ? -sign : sign) : nulls === 'first' ? -1 : 1
    const ascending = comparatorOf(type, type)
    const compare = (a: unknown, b: unknown): number =>
      a === null ? (b === null ? 0 : nullSign) : b === null ? -nullSign : sign * ascending(a, b)
    return { at, compare }
  })
  const compare = (a: ReadonlyArray<unknown>, b: ReadonlyArray<unknown>): number =>
    keys.reduce((sign, key, index) => sign || key.compare(a[index], b[index]), 0)
  return (frames) => {
    const sorted = frames
      .map((frame) => ({ frame, key: keys.map(({ at }) => at(frame)) }))
      .sort((a, b) => compare(a.key, b.key))
    const runs: Array<Array<Frame>> = []
    for (const [index, { frame, key }] of sorted.entries()) {
      const before = sorted[index - 1]
      if (before !== undefined && compare(before.key, key) === 0) runs.at(-1)?.push(frame)
      else runs.push([frame])
    }
    return runs
  }
}

/** When only the number of rows matters, a cut through a tie leaves nothing open. */
export const pagerOf = (query: Clauses, scope: Scope, onlyCounted: boolean): ((runs: Runs<Frame>) => Runs<Frame>) => {
  const { limit = Infinity } = query
  if (limit < 0 || !(Number.isSafeInteger(limit) || query.limit === undefined)) {
    invalid(`${scope.name}: the limit must be an integer of 0 or more`)
  }
  const offset = query.offset && meaningOf(query.offset, scope, SAFE_INTEGER)
  const start = Number(offset?.at({ cells: {}, joined: {}, outer: undefined }) ?? 0)
  return (runs) => {
    let seen = 0
    return runs.flatMap((run) => {
      const kept = run.slice(Math.max(0, start - seen), Math.max(0, start + limit - seen))
      seen += run.length
      if (kept.length < run.length) scope.world.events.add('page cut')
      if (kept.length < run.length && kept.length > 0 && !onlyCounted) scope.world.events.add('open choice')
      return kept.length === 0 ? [] : [kept]
    })
  }
}

export const firstIn = <A>([run]: Runs<A>, { events }: World): A | undefined => {
  if (run !== undefined && run.length > 1) events.add('open choice')
  return run?.[0]
}
