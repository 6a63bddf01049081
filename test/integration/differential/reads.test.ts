import { beforeAll, test } from 'vitest'
import { Db } from 'sequent-orm'
import { Arbitrary } from 'sequent-orm/testing'
import { clausesOf } from '../../../src/algebra/clauses.js'
import { accepts } from '../../../src/testing/interpreter/accepts.js'
import { answerOf } from '../../../src/testing/interpreter/result.js'
import { eachDatabase } from '../../support/databases.js'
import { shop } from '../../support/shop.js'
import { type Check, compareOn, DEEP, disagreement, forAnyModel, isDetermined, TIMEOUT } from './harness.js'

const hasNested = (rows) =>
  rows.some((row) =>
    Object.values(row).some((value) => Array.isArray(value) && typeof value[0] === 'object' && value[0] !== null),
  )

const findAll: Check<never> = async (bench, query) => {
  const { db, world, tally } = bench
  const clauses = clausesOf(query)
  const answer = answerOf(clauses, world)
  if (!isDetermined(bench)) return undefined
  const outcome = await Db.findAll(query)({ db })()
  if (outcome._tag === 'Left') return disagreement(bench, query, answer.rows, outcome.left.message)
  if (!accepts(answer, outcome.right)) return disagreement(bench, query, answer.rows, outcome.right)
  const hasRows = outcome.right.length > 0
  tally.add('compared', hasRows && 'has rows', ...world.events, hasNested(outcome.right) && 'has included rows')
  if (!hasRows) return undefined
  tally.add(clauses.grouped && 'groups', clauses.distinct && 'distinct', clauses.joins.length > 0 && 'joins')
  tally.add(...clauses.sources.map(({ _tag }) => _tag), ...clauses.computed.map(({ expr }) => expr._tag))
}

eachDatabase('generated reads', (on) => {
  beforeAll(() => on.run(Db.sync(shop)))
  const size = { count: DEEP ? 50_000 : 1000, perDataSet: DEEP ? 250 : 50 }

  test('filters, orders, pages and includes give the interpreter’s rows', { timeout: TIMEOUT }, async () => {
    const tally = await compareOn(
      on,
      forAnyModel((model) => Arbitrary.query(model)),
      findAll,
      size,
    )
    tally.expectPercentages({ 'has rows': 50, 'null compared': 15, 'page cut': 15, 'has included rows': 5 })
  })

  test(
    'expressions, groups, joins, windows and set operations give the interpreter’s rows',
    { timeout: TIMEOUT },
    async () => {
      const tally = await compareOn(
        on,
        forAnyModel((model) => Arbitrary.analysis(model)),
        findAll,
        size,
      )
      tally.expectPercentages({
        'has rows': 50,
        'null compared': 15,
        'page cut': 10,
        groups: 5,
        joins: 2,
        Window: 3,
        Apply: 3,
      })
      tally.expectPercentages({ distinct: 0.5, SetOperation: 1, Cte: 0.5, Derived: 1, Scalar: 0.5, Case: 0.5 })
    },
  )
})
