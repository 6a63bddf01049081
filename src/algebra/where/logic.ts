/** Filters form a Boolean algebra: `not(p)` holds for exactly the rows where `p` does not, NULLs included. */
import type { BooleanAlgebra } from 'fp-ts/lib/BooleanAlgebra.js'
import type { Eq as EqOf } from 'fp-ts/lib/Eq.js'
import type { Show as ShowOf } from 'fp-ts/lib/Show.js'
import { isPlainObject } from '../../model/builtin-types.js'
import { isSameTree } from '../equality.js'
import * as X from '../expr.js'
import type { Combined, Expression, Filter, PartOf, Test } from '../filter-types.js'
import { showTree } from '../show.js'
import { argumentOf, conditionOf, equalTo, exprOf, term, testOf } from '../term.js'
import type { AnyQuery } from '../types.js'

const partOf = (part: unknown): X.Expr =>
  exprOf(part) ?? (isPlainObject(part) || part === undefined ? conditionOf(part) : equalTo(X.SUBJECT, part))

/** Holds when all of its parts do, and so always when there are none. The parts are filters, or tests of one field. */
export const and = <Part, Row = never, Relations = never>(
  ...parts: ReadonlyArray<PartOf<Part, Row, Relations>>
): Combined<Part, Row, Relations> => term({ _tag: 'And', operands: parts.map(partOf) })

/** Holds when any of its parts does, and so never when there are none. */
export const or = <Part, Row = never, Relations = never>(
  ...parts: ReadonlyArray<PartOf<Part, Row, Relations>>
): Combined<Part, Row, Relations> => term({ _tag: 'Or', operands: parts.map(partOf) })

/** Holds for exactly the rows where its part does not, rows with NULL included. */
export const not = <Part, Row = never, Relations = never>(
  part: PartOf<Part, Row, Relations>,
): Combined<Part, Row, Relations> => term(X.not(partOf(part)))

/** Tests an expression as a filter tests a field. */
export const is = <A>(subject: Expression<A>, test: NoInfer<Test<A>>): Expression<boolean> =>
  term(testOf(argumentOf(subject), test))

/** Equality of filters as written, up to the bracketing of `and` and `or`. */
export const Eq: EqOf<unknown> = { equals: (a, b) => isSameTree(conditionOf(a), conditionOf(b)) }

/** A filter as one line of text, values included. */
export const Show: ShowOf<unknown> = { show: (filter) => showTree(conditionOf(filter)) }

/** The filters of a model as a Boolean algebra. Its laws hold of the rows that filters match. */
export const getBooleanAlgebra = <Q extends AnyQuery>(): BooleanAlgebra<Filter<Q>> => ({
  zero: term(X.FALSE),
  one: term(X.TRUE),
  meet: (a, b) => term(X.junction('And', [partOf(a), partOf(b)])),
  join: (a, b) => term(X.junction('Or', [partOf(a), partOf(b)])),
  not: (a) => term(X.not(partOf(a))),
  implies: (a, b) => term(X.junction('Or', [X.not(partOf(a)), partOf(b)])),
})
