/** Expressions that look inside a structured value: a size, a bound, or what a document has at a path. */
import { BOOLEAN, FLOAT, INTEGER, JSON_VALUE, TEXT } from '../../model/builtin-types.js'
import type { ColumnType } from '../../model/column-type.js'
import { type Arbitrary, fc } from '../fast-check.js'
import { pick } from './choice.js'
import { type Context, once, referencesIn, type Term, X } from './context.js'
import { partsIn } from './json.js'
import { valuesOfType } from './value.js'

export interface Inner extends Omit<Term, 'expr'> {
  readonly exprs: Arbitrary<unknown>
}

const READERS = { stringAt: TEXT, at: JSON_VALUE, numberAt: FLOAT, booleanAt: BOOLEAN }

const innerOf = ({ expr, type, values }: Term): ReadonlyArray<Inner> => {
  const { kind } = type.sql
  const giving = (result: ColumnType, exprs: Arbitrary<unknown>): Inner => ({
    exprs,
    type: result,
    values: valuesOfType(result),
  })
  if (kind === 'array') return [{ exprs: fc.constant(X.size(expr)), type: INTEGER, values: pick([0, 1, 2, 3]) }]
  if (kind === 'range' && type.element !== undefined)
    return [giving(type.element, pick([X.lowerBound(expr), X.upperBound(expr)]))]
  if ((kind !== 'json' && kind !== 'hstore') || values === undefined || type.custom !== undefined) return []
  const names = kind === 'json' ? (['stringAt', 'numberAt', 'booleanAt', 'at'] as const) : (['stringAt', 'at'] as const)
  const parts = partsIn(values, kind)
  return names.map((name) =>
    giving(
      READERS[name],
      parts.map(({ path }) => X[name](expr, path)),
    ),
  )
}

export const innersIn = (context: Context): ReadonlyArray<Inner> =>
  once({ ...context, outer: undefined, depth: 0 }, 'inners', () => referencesIn(context)[0].flatMap(innerOf))
