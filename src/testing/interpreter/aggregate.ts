/** Aggregates skip NULLs. Over no values a count is 0, and the others are NULL. */
import type { Aggregate } from '../../algebra/expr.js'
import { BOOLEAN, FLOAT, SAFE_INTEGER } from '../../model/builtin-types.js'
import type { ColumnType } from '../../model/column-type.js'
import { Exact } from './exact.js'
import { meaningOf } from './expression.js'
import { fitted, isRoundFloat, widest } from './numbers.js'
import { classesOf, comparatorOf, equalityOf, exactOf, type Numeric, toFloat } from './values.js'
import type { Frame, Meaning, Scope, World } from './world.js'

interface Fold<A> {
  readonly type: ColumnType
  readonly over: (items: ReadonlyArray<A>) => unknown
}

const sumOf = (operand: ColumnType, world: World): Fold<unknown> => {
  const type = widest([operand])
  const over = (values: ReadonlyArray<unknown>): Numeric => {
    if (type === FLOAT) {
      if (!values.map(toFloat).every(isRoundFloat)) world.events.add('inexact')
      return values.map(toFloat).reduce((a, b) => a + b)
    }
    const numbers = values.map(exactOf)
    // Some order of adding reaches the total of the magnitudes of each sign.
    for (const isNegative of [true, false]) {
      const side = numbers.filter(({ units }) => units < 0n === isNegative)
      fitted(
        side.reduce((a, b) => a.plus(b), Exact.of(0)),
        type,
        world,
      )
    }
    return fitted(
      numbers.reduce((a, b) => a.plus(b)),
      type,
      world,
    )
  }
  return { type, over }
}

const foldOf = (name: Exclude<Aggregate['name'], 'count'>, type: ColumnType, world: World): Fold<unknown> => {
  if (name === 'min' || name === 'max') {
    const compare = comparatorOf(type, type)
    return { type, over: (values) => values.toSorted(compare).at(name === 'min' ? 0 : -1) }
  }
  const sum = sumOf(type, world)
  if (name === 'sum') return sum
  const over = (values: ReadonlyArray<unknown>): number => {
    if (!values.map(toFloat).every(isRoundFloat)) world.events.add('inexact')
    return toFloat(sum.over(values)) / values.length
  }
  return { type: FLOAT, over }
}

export const aggregatorOf = ({ name, operand, distinct }: Aggregate, scope: Scope): Fold<Frame> => {
  const { type, at }: Meaning = operand === undefined ? { type: BOOLEAN, at: () => true } : meaningOf(operand, scope)
  const equalities = distinct ? [equalityOf(type, type)] : []
  const valuesIn = (frames: ReadonlyArray<Frame>): ReadonlyArray<unknown> => {
    const values = frames.map(at).filter((value) => value !== null)
    return distinct ? classesOf(values, equalities, (value) => [value]).map(([first]) => first) : values
  }
  if (name === 'count') return { type: SAFE_INTEGER, over: (frames) => valuesIn(frames).length }
  const fold = foldOf(name, type, scope.world)
  return {
    type: fold.type,
    over: (frames) => {
      const values = valuesIn(frames)
      return values.length === 0 ? null : fold.over(values)
    },
  }
}
