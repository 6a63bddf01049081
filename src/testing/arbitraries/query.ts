/** Queries are generated as lists of steps, which shrink one step at a time. */
import { THROUGH } from '../../model/model.js'
import { type Arbitrary, fc } from '../fast-check.js'
import { anyOf, either, pick, sometimes, upTo } from './choice.js'
import {
  applied,
  type Context,
  fieldsOf,
  inside,
  isComparable,
  isOrdered,
  once,
  Q,
  referencesIn,
  type Step,
} from './context.js'
import { filterIn } from './filter.js'

export type Steps = ReadonlyArray<Step>

export const together = (...parts: ReadonlyArray<Arbitrary<Step | Steps | undefined>>): Arbitrary<Steps> =>
  fc.tuple(...parts).map((all) => all.flat().filter((step) => step !== undefined))

export const direction = fc.tuple(pick(['asc', 'desc']), sometimes(40, pick(['nulls first', 'nulls last'])))

export const orderStep = (key: Arbitrary<unknown>): Arbitrary<Step> =>
  fc.tuple(key, direction).map(([by, how]) => Q.orderBy(by, ...how))

export const paging = (percent: number): Arbitrary<Steps> =>
  together(
    sometimes(
      percent,
      pick([1, 2, 3, 1, 2, 5, 0]).map((count) => Q.limit(count)),
    ),
    sometimes(
      percent / 2,
      pick([1, 2, 1, 0, 4]).map((count) => Q.offset(count)),
    ),
  )

export const filtersIn = (context: Context): Arbitrary<Steps> => {
  const where = filterIn(context).map((filter) => Q.where(filter))
  const { defaultScope, roles } = context.model.table
  return together(
    sometimes(65, where),
    sometimes(10, where),
    sometimes(25, defaultScope && fc.constant(Q.unscoped)),
    sometimes(25, roles.deletedAt && fc.constant(Q.withDeleted)),
  )
}

/** Ends in the primary key, so that a page has one right answer. */
export const byKey = ({ model }: Context): Arbitrary<Steps> => {
  const key = model.table.primaryKey.length > 0 ? model.table.primaryKey : fieldsOf(model).filter(isComparable)
  return together(...key.map(({ name }) => orderStep(fc.constant(name))))
}

const orderIn = (context: Context): Arbitrary<Steps> => {
  const [own, further] = referencesIn({ ...context, outer: undefined }).map((terms) => {
    const keys = terms.filter(isOrdered).map(({ expr }) => expr)
    return keys.length === 0 ? undefined : pick(keys)
  })
  const key = own && either([6, own], [1, further])
  return upTo(2, key && orderStep(key))
}

/** The steps that choose rows and their order. */
export const narrowingIn = (context: Context): Arbitrary<Steps> =>
  once(context, 'narrowing', () =>
    together(
      filtersIn(context),
      either([1, fc.constant([])], [1, orderIn(context)], [3, together(orderIn(context), byKey(context), paging(60))]),
    ),
  )

export const fieldChoice = ({ model }: Context): Arbitrary<Steps> => {
  const names = pick(fieldsOf(model).map(({ name }) => name))
  return together(
    sometimes(
      50,
      upTo(3, names).map((some) => Q.select(...some)),
    ),
    sometimes(
      15,
      upTo(2, names).map((some) => Q.omit(...some)),
    ),
  )
}

export const includeIn = (context: Context): Arbitrary<Step> | undefined =>
  context.depth <= 0
    ? undefined
    : anyOf(
        [...context.model.relations.values()].map(({ name, target, key, otherKey }) => {
          const link = { ...inside(context, key.holder, false), depth: 0 }
          const through =
            otherKey &&
            together(filtersIn(link), fieldChoice(link)).map((steps) => Q.include(THROUGH, applied(Q.over(), steps)))
          return together(stepsIn(inside(context, target, false)), sometimes(30, through)).map((steps) =>
            Q.include(name, applied(Q.over(), steps)),
          )
        }),
      )

/** The steps of a query whose rows are those of its model. */
export const stepsIn = (context: Context): Arbitrary<Steps> =>
  once(context, 'steps', () => {
    const include = includeIn(context)
    return together(narrowingIn(context), fieldChoice(context), sometimes(45, include), sometimes(15, include))
  })
