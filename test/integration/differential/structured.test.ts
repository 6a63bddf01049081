/** Arrays, ranges, hstore and networks, which only PostgreSQL has. */
import fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import { beforeAll, test } from 'vitest'
import { Db, Query as Q, Where as W } from 'sequent-orm'
import { Arbitrary } from 'sequent-orm/testing'
import { campus } from '../../support/campus.js'
import { eachDatabase } from '../../support/databases.js'
import { findAll } from './find-all.js'
import { compareOn, DEEP, forAnyModel, TIMEOUT } from './harness.js'

/** In a whole query one clause often hides another, so half of the cases show a filter's outcome for every row. */
const queries = forAnyModel(campus, (model) => {
  const filter = Arbitrary.filter(model, { depth: 0 })
  const outcomes = fc
    .tuple(filter, filter, filter, filter)
    .map(([a, b, c, d]) => Object.entries({ a: W.and(a), b: W.and(b), notC: W.not(c), notD: W.not(d) }))
    .map((named) => named.reduce((query, each) => Q.compute(...each)(query), pipe(model, Q.select('id'))))
    .map((query) => ({ ...query, [fc.toStringMethod]: () => Q.Show.show(query) }))
  return fc.oneof({ weight: 2, arbitrary: outcomes }, Arbitrary.query(model), Arbitrary.analysis(model))
})

const EQUALITY = ['=', 'in']
const ORDER = [...EQUALITY, '<', '<=', '>', '>=']
const SHARING = ['includes', 'includedIn', 'overlaps']
const POSITIONS = ['leftOf', 'rightOf', 'endsBy', 'startsFrom', 'adjacentTo']

const OPERATORS = {
  array: [...ORDER, ...SHARING, 'has'],
  range: [...ORDER, ...SHARING, ...POSITIONS, 'has', 'lowerBound', 'upperBound'],
  hstore: [...EQUALITY, 'includes', 'includedIn', 'hasPath', 'at', 'stringAt'],
  inet: [...ORDER, ...SHARING],
  cidr: [...ORDER, ...SHARING],
  macaddr: ORDER,
}

/** Few fields have these types, so only a deep run is sure to see every outcome. */
const RARE_OPERATORS = {
  citext: [...ORDER, 'like'],
  json: [...EQUALITY, 'includes', 'includedIn', 'has', 'hasPath', 'at', 'stringAt', 'numberAt', 'booleanAt'],
}

/** Each operator holds, fails and meets a NULL. An expression holds when it finds a value. */
const OUTCOMES = Object.entries({ ...OPERATORS, ...(DEEP && RARE_OPERATORS) }).flatMap(([kind, operators]) =>
  operators.flatMap((operator) => [true, false, null].map((outcome) => `${kind} ${operator}: ${outcome}`)),
)

eachDatabase(
  'findAll over structured types',
  (on) => {
    beforeAll(() => on.run(Db.sync(campus)))

    test('gives the interpreter’s rows', { timeout: TIMEOUT }, async () => {
      const tally = await compareOn(on, campus, queries, findAll, {
        count: DEEP ? 100_000 : 4000,
        perDataSet: DEEP ? 250 : 50,
      })
      tally.expectPercentages(Object.fromEntries(OUTCOMES.map((outcome) => [outcome, 0.05])))
      tally.expectPercentages({ 'array size: true': 1, 'array size: null': 1 })
      tally.expectPercentages({ 'has rows': 60, 'null compared': 30, 'page cut': 8, 'has included rows': 5 })
      tally.expectPercentages({ groups: 1.5, joins: 0.5, distinct: 0.1, SetOperation: 0.3, Window: 0.5 })
    })
  },
  ['postgres'],
)
