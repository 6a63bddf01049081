import { apply, invalidExpr, NONE } from '../expr.js'
import type { Expression } from '../filter-types.js'
import { type Direction, type NullsPlace, orderKeyOf } from '../query/ordering.js'
import { argumentOf, term } from '../term.js'

type Key = Expression<unknown>

/** The partition, order and frame of a window. */
export interface WindowOptions {
  readonly partitionBy?: ReadonlyArray<Key>
  readonly orderBy?: ReadonlyArray<Key | readonly [Key, Direction, NullsPlace?]>
  /** The rows that an aggregate covers, counted from the current one: `[-2, 0]`, or `[-Infinity, 0]`. */
  readonly rows?: readonly [start: number, end: number]
}

/** Works out an aggregate or a window function for each row, over the rows of its partition. */
export const over = <A>(
  value: Expression<A>,
  { partitionBy = [], orderBy = [], rows }: WindowOptions = {},
): Expression<A> => {
  if (rows !== undefined && !(rows[0] <= rows[1] && rows[0] < Infinity && rows[1] > -Infinity)) {
    return term(invalidExpr('the rows of a window must start no later than they end'))
  }
  return term({
    _tag: 'Window',
    operand: argumentOf(value),
    partition: partitionBy.map(argumentOf),
    order: orderBy.map((key) => {
      const [expr, direction = 'asc', nulls] = [key].flat()
      return orderKeyOf(argumentOf(expr), direction, nulls)
    }),
    frame: rows && { _tag: 'Frame', start: rows[0], end: rows[1] },
  })
}

/** For `over`: the row's place in its partition, from 1. */
export const rowNumber = (): Expression<number> => term(apply('rowNumber', NONE))

/** For `over`: one more than the number of rows before it, so that ties share a rank and leave a gap. */
export const rank = (): Expression<number> => term(apply('rank', NONE))

/** For `over`: a rank with no gaps. */
export const denseRank = (): Expression<number> => term(apply('denseRank', NONE))

const neighbour =
  (operation: string) =>
  <A>(value: Expression<A>, distance = 1): Expression<A | null> =>
    term(
      Number.isSafeInteger(distance) && distance >= 0
        ? apply(operation, [argumentOf(value)], [distance])
        : invalidExpr(`the distance of ${operation} must be an integer of 0 or more`),
    )

/** For `over`: the value `distance` rows before, or NULL. */
export const lag = neighbour('lag')

/** For `over`: the value `distance` rows after, or NULL. */
export const lead = neighbour('lead')
