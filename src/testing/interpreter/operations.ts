/** Arithmetic and functions of text. A NULL argument gives NULL, except in `coalesce`. */
import type { Apply } from '../../algebra/expr.js'
import { FLOAT, SAFE_INTEGER, TEXT } from '../../model/builtin-types.js'
import type { ColumnType } from '../../model/column-type.js'
import { invalid } from '../../model/failure.js'
import { Exact, magnitude } from './exact.js'
import { alternativesOf, meaningOf } from './expression.js'
import { decimalWith, fitted, floated, roundedToFloat, scaleOf, widest } from './numbers.js'
import { isStructured, structuredOf } from './structured.js'
import { cannotEvaluate, exactOf } from './values.js'
import type { Meaning, Scope, World } from './world.js'

export interface Operation {
  readonly type: ColumnType
  readonly of: (values: ReadonlyArray<unknown>) => unknown
}

type Resolver = (types: ReadonlyArray<ColumnType>, world: World) => Operation

const arithmetic =
  (exact: (a: Exact, b: Exact) => Exact | null, float: (a: number, b: number) => number, typeOf = widest): Resolver =>
  (types, world) => {
    const type = typeOf(types)
    const of: Operation['of'] = ([a, b = a]) => {
      if (type === FLOAT) return floated(float(roundedToFloat(a, world), roundedToFloat(b, world)), world)
      const [left, right] = [exactOf(a), exactOf(b)]
      for (const operand of [left, right]) fitted(operand, type, world)
      const result = exact(left, right)
      return result && fitted(result, type, world)
    }
    return { type, of }
  }

const productType = (types: ReadonlyArray<ColumnType>): ColumnType =>
  widest(types).sql.kind === 'decimal' ? decimalWith(types.map(scaleOf).reduce((a, b) => a + b)) : widest(types)

const wholeType = (types: ReadonlyArray<ColumnType>): ColumnType =>
  ['integer', 'bigint'].includes(widest(types).sql.kind) ? widest(types) : invalid('A remainder needs whole numbers')

const divide: Resolver = (types, world) => {
  widest(types)
  const of: Operation['of'] = (values) => {
    const [dividend = 0, divisor = 0] = values.map((value) => roundedToFloat(value, world))
    return divisor === 0 ? null : floated(dividend / divisor, world)
  }
  return { type: FLOAT, of }
}

const ofText =
  (compute: (text: string, rest: ReadonlyArray<unknown>, world: World) => unknown, type = TEXT): Resolver =>
  ([first], world) =>
    first?.sql.kind === 'text' || first?.sql.kind === 'citext'
      ? { type, of: ([text, ...rest]) => compute(text as string, rest, world) }
      : invalid(`${first?.sql.kind} is not text`)

/** Whether a letter beyond ASCII has a case is the database's to say. */
const recased = (change: (text: string) => string): Resolver =>
  ofText((text, _, { events }) => {
    if (change(text) !== text.replace(/[a-z]/gi, change)) events.add('open choice')
    return change(text)
  })

const OPERATIONS: Readonly<Record<string, Resolver>> = {
  add: arithmetic(
    (a, b) => a.plus(b),
    (a, b) => a + b,
  ),
  subtract: arithmetic(
    (a, b) => a.plus(b.negated()),
    (a, b) => a - b,
  ),
  multiply: arithmetic(
    (a, b) => a.times(b),
    (a, b) => a * b,
    productType,
  ),
  abs: arithmetic(({ units, scale }) => new Exact(magnitude(units), scale), Math.abs),
  remainder: arithmetic(
    (a, b) => (b.units === 0n ? null : Exact.of(a.units % b.units)),
    (a, b) => a % b,
    wholeType,
  ),
  divide,
  lower: recased((text) => text.toLowerCase()),
  upper: recased((text) => text.toUpperCase()),
  trim: ofText((text) => text.replace(/^ +| +$/g, '')),
  length: ofText((text) => [...text].length, SAFE_INTEGER),
  concat: ofText((text, rest) => text + rest.join('')),
  replace: ofText((text, [search, by]) => (search === '' ? text : text.split(search as string).join(by as string))),
  substring: ofText((text, [start, count]) =>
    [...text]
      .slice(Number(start) - 1)
      .slice(0, Number(count))
      .join(''),
  ),
}

export const strictly = ({ type, of }: Operation, args: ReadonlyArray<Meaning>): Meaning => ({
  type,
  at: (frame) => {
    const values = args.map(({ at }) => at(frame))
    return values.includes(null) ? null : of(values)
  },
})

export const operationOf = (apply: Apply, scope: Scope): Meaning => {
  const { operation, args: exprs } = apply
  if (operation === 'coalesce') {
    const { type, parts } = alternativesOf(exprs, scope)
    return { type, at: (frame) => parts.map((part) => part(frame)).find((value) => value !== null) ?? null }
  }
  if (isStructured(operation)) return structuredOf(apply, scope)
  const resolve = OPERATIONS[operation] ?? cannotEvaluate(`the operation "${operation}"`)
  const args = exprs.map((expr) => meaningOf(expr, scope))
  return strictly(
    resolve(
      args.map(({ type }) => type),
      scope.world,
    ),
    args,
  )
}
