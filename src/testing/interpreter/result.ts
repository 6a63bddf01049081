/** Turns the rows that a query reads into the objects that it gives. */
import type { Clauses } from '../../algebra/clauses.js'
import { isToMany, THROUGH } from '../../model/model.js'
import { firstIn, type Runs } from './ordering.js'
import { read, type Reading, readRelated } from './reading.js'
import { relationIn } from './reference.js'
import { shown } from './values.js'
import type { Cells, Frame, World } from './world.js'

/** A result whose lists, at any depth, say which of their rows are tied. */
export class Answer {
  constructor(readonly runs: Runs<Shown>) {}

  get rows(): ReadonlyArray<Cells> {
    return this.arranged(false)
  }

  /** Reversing every tie gives another answer that is as right. */
  arranged(reversesTies: boolean): ReadonlyArray<Cells> {
    return this.runs.flatMap((run) => (reversesTies ? run.toReversed() : run)).map((row) => row.arranged(reversesTies))
  }
}

export class Shown {
  constructor(
    readonly values: Cells,
    readonly nested: Readonly<Record<string, Answer | Shown | null>>,
  ) {}

  arranged(reversesTies: boolean): Cells {
    const nested = Object.entries(this.nested).map(
      ([name, part]) => [name, part?.arranged(reversesTies) ?? null] as const,
    )
    return { ...this.values, ...Object.fromEntries(nested) }
  }
}

type Part = readonly [name: string, at: (frame: Frame) => Answer | Shown | null]

const answerFrom = (runs: Runs<Frame>, show: (frame: Frame) => Shown): Answer =>
  new Answer(runs.map((run) => run.map(show)))

const showerOf = ({ scope, columns, joined, query }: Reading): ((frame: Frame) => Shown) => {
  const joins = [...joined].map(([name, inner]): Part => {
    const show = showerOf(inner)
    return [name, ({ joined: { [name]: other } }) => (other === undefined ? null : show(other))]
  })
  const includes = query.includes
    .filter(({ name }) => name !== THROUGH || !scope.joins.has(THROUGH))
    .map(({ name, query: inner }): Part => {
      const relation = relationIn(scope, name)
      const related = readRelated(relation, inner, scope, scope)
      const show = showerOf(related)
      if (isToMany(relation)) return [name, (frame) => answerFrom(related.runs(frame, frame), show)]
      return [
        name,
        (frame) => {
          const first = firstIn(related.runs(frame, frame), scope.world)
          return first === undefined ? null : show(first)
        },
      ]
    })
  return (frame) =>
    new Shown(
      Object.fromEntries([...columns].map(([name, { type, at }]) => [name, shown(at(frame), type)])),
      Object.fromEntries([...joins, ...includes].map(([name, at]) => [name, at(frame)])),
    )
}

export const answerOf = (query: Clauses, world: World): Answer => {
  const reading = read(query, { world })
  return answerFrom(reading.runs(undefined), showerOf(reading))
}
