/** Well-typed expressions. A family is a type of result, with plain values that any of its expressions compares with. */
import * as T from '../../model/builtin-types.js'
import type { ColumnType } from '../../model/column-type.js'
import * as C from '../../model/columns/index.js'
import { makeColumn } from '../../model/column.js'
import { isToMany } from '../../model/model.js'
import { isNumeric } from '../../model/sql-type.js'
import { type Arbitrary, fc } from '../fast-check.js'
import { among, anyOf, pick, sometimes, upTo } from './choice.js'
import { applied, type Context, deeper, fieldsOf, inside, isComparable, neighbours, once } from './context.js'
import { isEnum, Q, reference, referencesIn, W, X } from './context.js'
import { filterIn } from './filter.js'
import { innersIn } from './inner.js'
import { byKey, filtersIn } from './query.js'
import { valuesOfType } from './value.js'

export interface Family {
  readonly name: string
  readonly type: ColumnType
  readonly values: Arbitrary<unknown> | undefined
}

type Expressions = Arbitrary<unknown> | undefined

const familyName = ({ sql }: ColumnType): string => ('values' in sql || 'of' in sql ? JSON.stringify(sql) : sql.kind)

const familyOf = (type: ColumnType, values = valuesOfType(type)): Family => ({ name: familyName(type), type, values })

const INTEGERS = familyOf(T.SAFE_INTEGER, pick([0, 1, 2, 3, 4, 7, 100]))
const BIGINTS = familyOf(T.BIGINT, pick([0n, 1n, 2n, 2n ** 53n + 1n]))
const FLOATS = familyOf(T.FLOAT, pick([0.5, 1, 0, 2, -1.25]))
const DECIMALS = familyOf(T.decimalType({ kind: 'decimal', precision: 38, scale: 0 }), pick(['0', '1', '2', '5']))
const TEXTS = familyOf(T.TEXT)
const BOOLEANS = familyOf(T.BOOLEAN)
const [DATES, INSTANTS] = [familyOf(T.DATE), familyOf(T.TIMESTAMP)]
const COMMON = [INTEGERS, TEXTS, DECIMALS, FLOATS, BIGINTS, BOOLEANS, DATES, INSTANTS]

const CAST_TO = { integer: C.integer(53), bigint: C.bigint(), float: C.float(), text: C.text(), boolean: C.boolean() }

const familiesIn = (context: Context): ReadonlyArray<Family> =>
  once({ ...context, outer: undefined, depth: 0 }, 'families', () => {
    const types = fieldsOf(context.model).flatMap(({ type }) =>
      isComparable({ type }) && type.custom === undefined ? [type] : [],
    )
    const rarer = types.filter((type) => !COMMON.some(({ name }) => name === familyName(type)))
    return [...COMMON, ...new Map(rarer.map((type) => [familyName(type), familyOf(type)])).values()]
  })

/** One of the generators that each family gives. Integers are favoured, as most aggregates give them. */
export const forAnyFamily = <A>(
  context: Context,
  make: (family: Family) => Arbitrary<A> | undefined,
): Arbitrary<A> | undefined => anyOf([INTEGERS, ...familiesIn(context)].map(make))

const call = (name: keyof typeof X, ...args: ReadonlyArray<Expressions>): Expressions =>
  args.every((arg) => arg !== undefined) ? fc.tuple(...args).map((values) => X[name](...values)) : undefined

const fieldIn = (context: Context, family: Family): Expressions => {
  const [own, further] = referencesIn(context).map((terms) => {
    const found = terms.filter(({ type }) => familyName(type) === family.name && type.custom === undefined)
    return found.length === 0 ? undefined : pick(found.map(({ expr }) => expr))
  })
  return among([5, own], [1, further])
}

/** The bound of a range of decimals, dates or timestamps may be an infinity, which is nothing to calculate with. */
const innerIn = (context: Context, family: Family): Expressions =>
  [DECIMALS, DATES, INSTANTS].includes(family)
    ? undefined
    : anyOf(innersIn(context).map(({ type, exprs }) => (familyName(type) === family.name ? exprs : undefined)))

const arithmetic = (operand: Expressions, other: Expressions): ReadonlyArray<Expressions> => [
  ...(['add', 'subtract', 'multiply'] as const).map((name) =>
    anyOf([call(name, operand, other), call(name, other, operand)]),
  ),
  call('abs', operand),
]

const operationsIn = (context: Context, family: Family): ReadonlyArray<Expressions> => {
  const of = (other: Family): Expressions => expressionIn(deeper(context), other)
  const anyIn = (...families: ReadonlyArray<Family>): Expressions => anyOf(families.map(of))
  const [same, plain] = [of(family), family.values]
  const operand = anyOf([same, plain])
  const cast = (column: unknown, ...from: ReadonlyArray<Family>): Expressions =>
    call('cast', anyIn(...from), fc.constant(column))
  switch (family) {
    case INTEGERS:
      return [
        ...arithmetic(same, operand),
        call('remainder', same, operand),
        call('length', of(TEXTS)),
        cast(CAST_TO.integer, FLOATS, DECIMALS, BOOLEANS),
      ]
    case BIGINTS:
      return [
        ...arithmetic(same, anyOf([operand, of(INTEGERS)])),
        call('remainder', same, operand),
        cast(CAST_TO.bigint, INTEGERS, DECIMALS),
      ]
    case DECIMALS:
      return [
        ...arithmetic(same, anyOf([same, of(INTEGERS), pick(['0.5', '-1.25', '3'])])),
        cast(C.decimal(12, 1), INTEGERS, DECIMALS),
      ]
    case FLOATS:
      return [
        ...arithmetic(same, anyOf([operand, of(INTEGERS)])),
        call('divide', anyIn(INTEGERS, FLOATS, DECIMALS), anyIn(INTEGERS, FLOATS, DECIMALS)),
        cast(CAST_TO.float, INTEGERS, DECIMALS),
      ]
    case TEXTS:
      return [
        ...(['lower', 'upper', 'trim'] as const).map((name) => call(name, same)),
        call('concat', same, operand),
        call('replace', same, plain, plain),
        call('substring', same, pick([1, 2, 3]), pick([1, 2, 0])),
        cast(CAST_TO.text, INTEGERS, BIGINTS, DECIMALS, BOOLEANS, DATES),
      ]
    case BOOLEANS:
      return [filterIn({ ...context, depth: 0 }).map((filter) => W.and(filter)), cast(CAST_TO.boolean, INTEGERS)]
    case DATES:
      return [cast(C.date(), INSTANTS)]
    case INSTANTS:
      return [cast(C.timestamp(), DATES)]
    default:
      return []
  }
}

/** Aggregates of the row's own fields. One of an outer row's fields alone would belong to the outer query. */
export const aggregateIn = (given: Context, family: Family, allowsDistinct = true): Expressions => {
  const context = { ...given, outer: undefined }
  const own = (of: Family): Expressions =>
    among([3, expressionIn({ ...context, depth: 0 }, of)], [1, expressionIn(context, of)])
  const counted = forAnyFamily(context, own)
  return once(context, `aggregate ${family.name} ${allowsDistinct}`, () =>
    anyOf([
      family === INTEGERS ? call('count') : undefined,
      family === INTEGERS
        ? call('countOf', counted, fc.record({ distinct: allowsDistinct ? fc.boolean() : fc.constant(false) }))
        : undefined,
      family === FLOATS ? call('avg', anyOf([INTEGERS, FLOATS, DECIMALS].map(own))) : undefined,
      isNumeric(family.type.sql) ? call('sum', own(family)) : undefined,
      anyOf([call('min', own(family)), call('max', own(family))]),
    ]),
  )
}

const acrossIn = (context: Context, family: Family): Expressions =>
  anyOf(
    [...context.model.relations.values()].filter(isToMany).map(({ name, target }) => {
      const related = { ...inside(context, target, true), depth: 0 }
      const only = filtersIn(related).map((steps) => applied(Q.over(), steps))
      return call('across', fc.constant(reference(name)), aggregateIn(related, family), sometimes(50, only))
    }),
  )

const scalarIn = (context: Context, family: Family): Expressions =>
  anyOf(
    neighbours(context.model).map((other) => {
      const inner = { ...inside(context, other, true), depth: 0 }
      const names = fieldsOf(other)
        .filter(
          ({ name, type }) =>
            familyName(type) === family.name &&
            type.custom === undefined &&
            other.table.defaultScope?.omit.includes(name) !== true,
        )
        .map(({ name }) => Q.select(name))
      if (names.length === 0) return undefined
      return fc.tuple(filtersIn(inner), byKey(inner), pick(names)).map((steps) => X.scalar(applied(other, steps)))
    }),
  )

export const expressionIn = (context: Context, family: Family): Expressions =>
  once(context, `expression ${family.name}`, () => {
    const field = fieldIn(context, family)
    if (context.depth <= 0) return field
    const same = expressionIn(deeper(context), family)
    const result = anyOf([same, family.values])
    const condition = filterIn({ ...context, depth: 0 }).map((filter) => W.and(filter))
    const branches = result && upTo(2, fc.tuple(condition, result), 1)
    const hasOwnType = [INTEGERS, TEXTS, BOOLEANS, BIGINTS, INSTANTS].includes(family)
    const column = hasOwnType ? undefined : makeColumn(family.type)
    return among(
      [4, field],
      [8, anyOf(operationsIn(context, family))],
      [2, innerIn(context, family)],
      [2, call('coalesce', same, result)],
      [2, call('caseOf', branches, same)],
      [2, acrossIn(context, family)],
      [1, scalarIn(context, family)],
      [1, isEnum(family.type) ? undefined : call('value', family.values, fc.constant(column))],
    )
  })

const FRAMES = [
  [-1, 0],
  [-Infinity, 0],
  [-1, 1],
  [0, Infinity],
  [1, 2],
  [-2, -1],
  [-Infinity, Infinity],
] as const

/** Functions that count rows one by one get an order that ends in the primary key. */
export const windowIn = (
  context: Context,
  family: Family,
  direction: Arbitrary<ReadonlyArray<unknown>>,
): Expressions => {
  const plain = { ...context, outer: undefined, depth: 0 }
  const keys = referencesIn(plain)[0]
    .filter(isComparable)
    .map(({ expr }) => expr)
  if (keys.length === 0) return undefined
  const orderBy = upTo(
    2,
    fc.tuple(pick(keys), direction).map(([key, how]) => [key, ...how]),
  )
  const partitionBy = upTo(1, pick(keys))
  const total = orderBy.map((order) => [...order, ...context.model.table.primaryKey.map(({ name }) => reference(name))])
  const [tied, untied] = [fc.record({ partitionBy, orderBy }), fc.record({ partitionBy, orderBy: total })]
  const aggregate = aggregateIn(plain, family, false)
  const neighbour = anyOf(
    (['lag', 'lead'] as const).map((name) => call(name, expressionIn(plain, family), pick([undefined, 2, 0]))),
  )
  return anyOf([
    call('over', aggregate, tied),
    call('over', aggregate, fc.record({ partitionBy, orderBy: total, rows: pick(FRAMES) })),
    call('over', neighbour, untied),
    ...(family === INTEGERS
      ? [call('over', call('rowNumber'), untied), call('over', anyOf([call('rank'), call('denseRank')]), tied)]
      : []),
  ])
}
