/** The filter for the rows that come after a position in an order. */
import type { OrderKey } from './clauses.js'
import { compare, type Expr, FALSE, isNull, junction, not, operandOf } from './expr.js'

/** A key of an order in which no two rows tie. */
export interface SeekKey extends OrderKey {
  readonly direction: 'asc' | 'desc'
  readonly nulls: 'first' | 'last'
  readonly nullable: boolean
}

export const reversed = (key: SeekKey): SeekKey => ({
  ...key,
  direction: key.direction === 'asc' ? 'desc' : 'asc',
  nulls: key.nulls === 'first' ? 'last' : 'first',
})

export const stored = (operand: Expr): Expr => ({ _tag: 'Stored', operand })

const equal = ({ expr }: SeekKey, value: unknown): Expr =>
  value === null ? isNull(expr) : compare('=', stored(expr), operandOf(value))

const beyond = ({ expr, direction, nulls, nullable }: SeekKey, value: unknown, orEqual: '' | '='): Expr => {
  if (value === null) return nulls === 'first' ? not(isNull(expr)) : FALSE
  const further = compare(direction === 'asc' ? `>${orEqual}` : `<${orEqual}`, stored(expr), operandOf(value))
  return nullable && nulls === 'last' ? junction('Or', [further, isNull(expr)]) : further
}

/** The range on the first key says nothing new, but lets an index start at the right place. */
export const after = (keys: ReadonlyArray<SeekKey>, position: ReadonlyArray<unknown>): Expr => {
  const arms = keys.map((key, index) =>
    junction('And', [
      ...keys.slice(0, index).map((tied, place) => equal(tied, position[place])),
      beyond(key, position[index], ''),
    ]),
  )
  const [first] = keys
  const range =
    first === undefined || keys.length === 1 || position[0] === null ? [] : [beyond(first, position[0], '=')]
  return junction('And', [...range, junction('Or', arms)])
}
