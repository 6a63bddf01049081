import type { ColumnType } from '../../model/column-type.js'
import { type Arbitrary, fc } from '../fast-check.js'
import { CHARACTERS } from './awkward.js'
import { anyOf, either, pick, sometimes, upTo } from './choice.js'
import { applied, areComparable, type Context, fieldsOf, inside, isComparable, neighbours, once } from './context.js'
import { Q, referencesIn, type Term, W } from './context.js'
import { jsonTest } from './json.js'
import { narrowingIn } from './query.js'

const ORDERINGS = ['gt', 'gte', 'lt', 'lte'] as const

const pattern = fc.string({ unit: either([3, pick([...'a%_'])], [1, pick(CHARACTERS)]), maxLength: 3 })

const textTest = (values: Arbitrary<unknown>): Arbitrary<unknown> =>
  fc
    .tuple(
      pick(['contains', 'startsWith', 'endsWith', 'like']),
      either<unknown>([1, values], [1, pattern]),
      fc.boolean(),
    )
    .map(([name, text, ignoreCase]) => W[name](text, { ignoreCase }))

/** `and`, `or` and `not` of smaller parts. */
const combined = (parts: Arbitrary<unknown>): Arbitrary<unknown> =>
  either(
    [2, parts.map((part) => W.not(part))],
    [2, fc.tuple(parts, parts).map((two) => W.or(...two))],
    [2, fc.tuple(pick(['and', 'or']), upTo(3, parts)).map(([name, some]) => W[name](...some))],
  )

/** An operator that compares its subject with plain values. */
export const testOf = ({ type, values }: Omit<Term, 'expr'>): Arbitrary<unknown> => {
  const ofNull = pick([W.ne(null), W.eq(null)])
  if (values !== undefined && type.sql.kind === 'json' && type.custom === undefined) {
    const simple = either([5, jsonTest(values)], [1, ofNull])
    return either([4, simple], [1, combined(simple)])
  }
  if (values === undefined || !isComparable({ type })) return ofNull
  const simple = either(
    [4, fc.tuple(pick(['eq', 'ne']), values).map(([name, value]) => W[name](value))],
    [5, fc.tuple(pick(ORDERINGS), values).map(([name, value]) => W[name](value))],
    [1, ofNull],
    [1, fc.tuple(values, values).map((ends) => W.between(...ends))],
    [3, upTo(4, either<unknown>([5, values], [1, fc.constant(null)])).map((list) => W.in(list))],
    [8, type.sql.kind === 'text' && type.custom === undefined ? textTest(values) : undefined],
  )
  return either([4, simple], [1, combined(simple)])
}

export const comparisonWith = (other: Arbitrary<unknown>): Arbitrary<unknown> =>
  fc.tuple(pick(['eq', 'ne', ...ORDERINGS]), other).map(([name, operand]) => W[name](operand))

const fieldFilter = ({ model, values }: Context): Arbitrary<unknown> | undefined =>
  anyOf(
    fieldsOf(model).map((field) => {
      const present = values.present(model, field)
      const test = either(
        [6, testOf({ type: field.type, values: present })],
        [1, isComparable(field) ? present : undefined],
      )
      return test.map((each) => ({ [field.name]: each }))
    }),
  )

const comparableTo = (type: ColumnType, terms: ReadonlyArray<Term>): Arbitrary<unknown> | undefined => {
  const found = terms.filter((other) => areComparable(type, other.type))
  return found.length === 0 ? undefined : pick(found.map(({ expr }) => expr))
}

/** A field against another one, which may be a relation's or the enclosing row's. */
const fieldsCompared = (context: Context): Arbitrary<unknown> | undefined => {
  const [own, further] = referencesIn(context)
  return anyOf(
    own.map(({ expr, type }) => {
      const other = anyOf([comparableTo(type, own), comparableTo(type, further)])
      return other && comparisonWith(other).map((test) => W.is(expr, test))
    }),
  )
}

const relationFilter = (context: Context): Arbitrary<unknown> | undefined =>
  anyOf(
    [...context.model.relations.values()].map(({ name, target }) => {
      const related = inside(context, target, true)
      const quantified = either(
        [
          2,
          fc
            .tuple(pick(['some', 'none']), narrowingIn(related))
            .map(([quantifier, steps]) => W[quantifier](applied(Q.over(), steps))),
        ],
        [1, filterIn(related).map((filter) => W.every(Q.where(filter)))],
      )
      return quantified.map((test) => ({ [name]: test }))
    }),
  )

const subqueryFilter = (context: Context): Arbitrary<unknown> | undefined =>
  anyOf(
    neighbours(context.model).map((other) => {
      const exists = narrowingIn(inside(context, other, true)).map((steps) => W.exists(applied(other, steps)))
      const hidden = other.table.defaultScope?.omit ?? []
      const pairs = fieldsOf(context.model).flatMap((field) =>
        fieldsOf(other)
          .filter(({ name, type }) => areComparable(field.type, type) && !hidden.includes(name))
          .map(({ name }) => [field.name, name] as const),
      )
      if (pairs.length === 0) return exists
      const member = fc
        .tuple(pick(pairs), narrowingIn(inside(context, other, false)), sometimes(30, fc.constant(W.not)))
        .map(([[field, name], steps, not]) => ({
          [field]: (not ?? W.and)(W.in(applied(other, [steps, Q.select(name)]))),
        }))
      return either([1, exists], [2, member])
    }),
  )

export const filterIn = (context: Context): Arbitrary<unknown> =>
  once(context, 'filter', () => {
    const own =
      once({ ...context, outer: undefined, depth: 0 }, 'field filter', () => fieldFilter(context)) ?? fc.constant({})
    const nests = context.depth > 0
    const simple = either(
      [12, own],
      [context.outer === undefined ? 2 : 5, fieldsCompared(context)],
      [5, nests ? relationFilter(context) : undefined],
      [2, nests ? subqueryFilter(context) : undefined],
    )
    return either([6, simple], [3, combined(simple)], [1, combined(either([1, simple], [1, combined(simple)]))])
  })
