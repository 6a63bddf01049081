import type { ColumnType } from '../../model/column-type.js'
import { type Arbitrary, fc } from '../fast-check.js'
import { CHARACTERS } from './awkward.js'
import { among, anyOf, either, pick, sometimes, upTo } from './choice.js'
import { applied, areComparable, type Context, fieldsOf, hasEquality, inside, neighbours, once } from './context.js'
import { isOrdered, Q, referencesIn, type Term, W } from './context.js'
import { innersIn } from './inner.js'
import { jsonTest, pathTest } from './json.js'
import { narrowingIn } from './query.js'
import { structuredTest, structuredTestAgainst } from './structured.js'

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

/** The operators that only some types have. */
const ownTest = (type: ColumnType, values: Arbitrary<unknown>): Arbitrary<unknown> | undefined => {
  const { kind } = type.sql
  if (type.custom !== undefined) return structuredTest(type, values)
  if (kind === 'text' || kind === 'citext') return textTest(values)
  if (kind === 'json') return jsonTest(values)
  return anyOf([structuredTest(type, values), kind === 'hstore' ? pathTest(values, kind) : undefined])
}

/** An operator that compares its subject with plain values. */
export const testOf = ({ type, values }: Omit<Term, 'expr'>): Arbitrary<unknown> => {
  const ofNull = pick([W.ne(null), W.eq(null)])
  if (values === undefined || !hasEquality({ type })) return ofNull
  const ordered = isOrdered({ type }) ? values : undefined
  const simple = either(
    [4, fc.tuple(pick(['eq', 'ne']), values).map(([name, value]) => W[name](value))],
    [5, ordered && fc.tuple(pick(ORDERINGS), ordered).map(([name, value]) => W[name](value))],
    [1, ofNull],
    [1, ordered && fc.tuple(ordered, ordered).map((ends) => W.between(...ends))],
    [3, upTo(4, either<unknown>([5, values], [1, fc.constant(null)])).map((list) => W.in(list))],
    [type.sql.kind === 'text' ? 8 : 24, ownTest(type, values)],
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
        [1, hasEquality(field) ? present : undefined],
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
      const related = anyOf([structuredTestAgainst(type, own), structuredTestAgainst(type, further)])
      return among([1, other && comparisonWith(other)], [3, related])?.map((test) => W.is(expr, test))
    }),
  )
}

const innerFilter = (context: Context): Arbitrary<unknown> | undefined =>
  anyOf(innersIn(context).map((inner) => fc.tuple(inner.exprs, testOf(inner)).map((both) => W.is(...both))))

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
      [2, once({ ...context, outer: undefined, depth: 0 }, 'inner filter', () => innerFilter(context))],
      [5, nests ? relationFilter(context) : undefined],
      [2, nests ? subqueryFilter(context) : undefined],
    )
    return either([6, simple], [3, combined(simple)], [1, combined(either([1, simple], [1, combined(simple)]))])
  })
