/** Queries whose rows are not simply their model's: computed, grouped, distinct, ranked, joined and combined. */
import { clausesOf } from '../../algebra/clauses.js'
import { isToMany } from '../../model/model.js'
import { type Arbitrary, fc } from '../fast-check.js'
import { FIRST, LAST } from './awkward.js'
import { anyOf, either, pick, sometimes } from './choice.js'
import {
  applied,
  areComparable,
  type Context,
  deeper,
  fieldsOf,
  inside,
  isComparable,
  neighbours,
  once,
} from './context.js'
import { isOrdered, Q, reference, type Step, W, X } from './context.js'
import { aggregateIn, expressionIn, type Family, forAnyFamily, windowIn } from './expression.js'
import { comparisonWith, filterIn, testOf } from './filter.js'
import { innersIn } from './inner.js'
import {
  byKey,
  direction,
  fieldChoice,
  filtersIn,
  includeIn,
  narrowingIn,
  orderStep,
  paging,
  type Steps,
  together,
} from './query.js'

type Maybe = Arbitrary<Steps> | undefined

const always = <A>(value: A): Arbitrary<A> => fc.constant(value)

/** A name for a computed field or a join, which no field or relation of the model has. */
const unused = (name: string, context: Context): string =>
  context.model.table.fields.has(name) || context.model.relations.has(name) ? unused(`${name}_`, context) : name

const computing = (name: string, expression: Arbitrary<unknown>): Arbitrary<Step> =>
  expression.map((expr) => Q.compute(name, expr))

const testing = (clause: 'where' | 'having', name: string, family: Omit<Family, 'name'>): Arbitrary<Step> =>
  testOf(family).map((test) => Q[clause]({ [name]: test }))

/** Some fields that can be compared, and the steps that order by all of them. */
const keysIn = ({ model }: Context, minLength: number): Arbitrary<{ names: ReadonlyArray<string>; order: Steps }> => {
  const hidden = model.table.defaultScope?.omit ?? []
  const names = fieldsOf(model)
    .filter((field) => isComparable(field) && !hidden.includes(field.name))
    .map(({ name }) => name)
  if (names.length === 0) return always({ names, order: [] })
  return fc.array(fc.tuple(pick(names), direction), { minLength, maxLength: 2 }).map((keys) => ({
    names: keys.map(([name]) => name),
    order: keys.map(([name, how]) => Q.orderBy(name, ...how)),
  }))
}

const computedIn = (context: Context): Maybe =>
  forAnyFamily(context, (family) => {
    const x = unused('x', context)
    const expression = expressionIn(context, family)
    return (
      expression &&
      together(
        computing(x, expression),
        sometimes(35, testing('where', x, family)),
        sometimes(40, orderStep(always(x))),
        either([1, together(byKey(context), paging(40))], [1, narrowingIn(deeper(context))]),
        fieldChoice(context),
      )
    )
  })

/** An infinite bound can be compared, but cannot be read as a `Date`. */
const finiteInstant = (bound: unknown): unknown => X.caseOf([[W.is(bound, W.between(FIRST, LAST)), bound]], null)

const innerComputedIn = (context: Context): Maybe => {
  const x = unused('x', context)
  return anyOf(
    innersIn(context).map((inner) =>
      together(
        computing(x, inner.type.sql.kind === 'timestamp' ? inner.exprs.map(finiteInstant) : inner.exprs),
        sometimes(35, testing('where', x, inner)),
        sometimes(40, isOrdered(inner) ? orderStep(always(x)) : undefined),
        byKey(context),
        paging(40),
        fieldChoice(context),
      ),
    ),
  )
}

const groupedIn = (context: Context, leastKeys = 1): Maybe => {
  const computedKey = forAnyFamily(context, (family) =>
    expressionIn({ ...context, depth: Math.min(1, context.depth) }, family),
  )
  const key = unused('key', context)
  const byComputed =
    computedKey && together(computing(key, computedKey), always(Q.groupBy(key)), orderStep(always(key)))
  return forAnyFamily(context, (family) => {
    const aggregate = aggregateIn(deeper(context), family)
    if (aggregate === undefined) return undefined
    const x = unused('x', context)
    const summary = together(
      computing(x, aggregate),
      sometimes(30, testing('having', x, family)),
      sometimes(40, orderStep(always(x))),
    )
    const keys = keysIn(context, leastKeys).map(({ names, order }) => [Q.groupBy(...names), ...order])
    return together(filtersIn(deeper(context)), summary, keys, sometimes(20, byComputed), paging(30))
  })
}

const distinctIn = (context: Context): Maybe =>
  together(
    filtersIn(deeper(context)),
    keysIn(context, 1).map(({ names, order }) => [Q.select(...names), Q.distinct as Step, ...order]),
    paging(40),
  )

const rankedIn = (context: Context): Maybe =>
  forAnyFamily(context, (family) => {
    const x = unused('x', context)
    const window = windowIn(context, family, direction)
    return (
      window &&
      together(
        computing(x, window),
        sometimes(30, orderStep(always(x))),
        narrowingIn(deeper(context)),
        fieldChoice(context),
      )
    )
  })

/** A filter on a window's value, which needs a subquery. */
const rankFilteredIn = (context: Context): Maybe =>
  forAnyFamily(context, (family) => {
    const x = unused('x', context)
    const window = windowIn(context, family, direction)
    return (
      window &&
      together(
        filtersIn(deeper(context)),
        computing(x, window),
        always(Q.subquery as Step),
        testing('where', x, family),
      )
    )
  })

const joinedIn = (context: Context): Maybe =>
  anyOf(
    neighbours(context.model).map((other) => {
      const inner = { ...inside(context, other, false), depth: 0 }
      const alias = unused('other', context)
      const keys = other.table.primaryKey.filter(isComparable)
      const conditions = fieldsOf(context.model).flatMap((field) =>
        fieldsOf(other)
          .filter(
            ({ name, type }) =>
              areComparable(field.type, type) && other.table.defaultScope?.omit.includes(name) !== true,
          )
          .map(({ name }) => {
            const outer = reference(field.name, [], 1)
            return either([2, always(outer)], [1, comparisonWith(always(outer))]).map((test) => ({ [name]: test }))
          }),
      )
      const on = anyOf(conditions)
      if (on === undefined || keys.length === 0) return undefined
      const computed = forAnyFamily(inner, (family) => expressionIn({ ...inner, depth: 1 }, family))
      const joined = together(narrowingIn(inner), sometimes(40, computed && computing(unused('y', inner), computed)))
      const join = fc.tuple(pick(['join', 'leftJoin']), joined, on).map(([kind, steps, condition]) => {
        const query = applied(other, steps)
        const copied = clausesOf(query).computed.map(({ name }) =>
          Q.compute(unused('x', context), reference(name, [alias])),
        )
        return [Q[kind](alias, query, () => condition), ...copied]
      })
      const tests = keys.map((key) =>
        testOf({ type: key.type, values: context.values.present(other, key) }).map((test) =>
          Q.where(W.is(reference(key.name, [alias]), test)),
        ),
      )
      const order = together(
        byKey(context),
        ...keys.map(({ name }) => orderStep(always(reference(name, [alias])))),
        paging(50),
      )
      return together(
        join,
        filtersIn(deeper(context)),
        sometimes(30, anyOf(tests)),
        sometimes(50, order),
        fieldChoice(context),
      )
    }),
  )

const combinedIn = (context: Context): Maybe => {
  const member = narrowingIn(deeper(context))
  const operator = pick(['union', 'unionAll', 'intersect', 'except'])
  const combined = fc
    .tuple(keysIn(context, 1), member, member, operator)
    .map(([{ names, order }, left, right, name]) => {
      const select = Q.select(...names)
      return [...left, select, Q[name](applied(context.model, [right, select])), ...order]
    })
  return together(combined, paging(30))
}

const rereadIn = (context: Context): Maybe => {
  const whole = context.model.table.defaultScope && Q.unscoped
  const reread = pick([Q.subquery as Step, Q.cte('found')])
  return together(
    narrowingIn(deeper(context)),
    always(whole),
    reread,
    narrowingIn(deeper(context)),
    sometimes(40, includeIn(context)),
  )
}

/** Follows a relation of the model to itself, from some rows to all that they lead to. */
const recursiveIn = (context: Context): Maybe => {
  const { model } = context
  const flat = filterIn({ ...context, depth: 0 }).map((filter) => Q.where(filter))
  return anyOf(
    [...model.relations.values()]
      .filter(({ target, otherKey, key }) => target === model && otherKey === undefined && key.fields.length === 1)
      .map(({ kind, key }) => {
        const pair = [key.fields, key.references].map((fields) => fields[0]?.name ?? '')
        const [own = '', found = ''] = kind === 'belongsTo' ? pair.toReversed() : pair
        const columns = [Q.unscoped as Step, Q.select(...pair)]
        const recursion = fc.tuple(sometimes(30, flat), fc.boolean()).map(([filter, distinct]) => {
          const next = (rows: unknown): unknown =>
            applied(model, [
              columns,
              filter,
              Q.join(unused('found', context), rows, () => ({ [found]: reference(own, [], 1) })),
            ])
          return Q.recursive('walk', next, { distinct })
        })
        return together(flat, always(columns), recursion)
      }),
  )
}

const perParentIn = (context: Context): Maybe =>
  anyOf(
    [...context.model.relations.values()].map((relation) => {
      const related = inside(context, relation.target, false)
      const forms = isToMany(relation) ? [computedIn, groupedIn, distinctIn, rankedIn, joinedIn] : [computedIn]
      const include = anyOf(forms.map((form) => once(related, form.name, () => form(related))))
      return (
        include &&
        together(
          filtersIn(deeper(context)),
          include.map((steps) => Q.include(relation.name, applied(Q.over(), steps))),
        )
      )
    }),
  )

export const analysisIn = (context: Context): Arbitrary<Steps> =>
  either(
    [1, narrowingIn(context)],
    [8, computedIn(context)],
    [2, innerComputedIn(context)],
    [6, groupedIn(context, 0)],
    [1, distinctIn(context)],
    [3, rankedIn(context)],
    [1, rankFilteredIn(context)],
    [4, joinedIn(context)],
    [2, combinedIn(context)],
    [2, rereadIn(context)],
    [3, recursiveIn(context)],
    [6, context.depth > 0 ? perParentIn(context) : undefined],
  )
