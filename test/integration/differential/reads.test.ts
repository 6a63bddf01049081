import fc from 'fast-check'
import { beforeAll, test } from 'vitest'
import { Db } from 'sequent-orm'
import { Arbitrary } from 'sequent-orm/testing'
import { eachDatabase } from '../../support/databases.js'
import { shop } from '../../support/shop.js'
import { findAll } from './find-all.js'
import { compareOn, DEEP, forAnyModel, TIMEOUT } from './harness.js'

const queries = forAnyModel(shop, (model) => fc.oneof(Arbitrary.query(model), Arbitrary.analysis(model)))

eachDatabase('findAll', (on) => {
  beforeAll(() => on.run(Db.sync(shop)))

  test('gives the interpreter’s rows', { timeout: TIMEOUT }, async () => {
    const tally = await compareOn(on, shop, queries, findAll, {
      count: DEEP ? 100_000 : 2000,
      perDataSet: DEEP ? 500 : 100,
    })
    tally.expectPercentages({ 'has rows': 50, 'null compared': 15, 'page cut': 12, 'has included rows': 3 })
    tally.expectPercentages({ groups: 3, joins: 1, distinct: 0.2, SetOperation: 0.5, Cte: 0.2, Derived: 0.5 })
    tally.expectPercentages({ Window: 1.5, Apply: 1.5, Scalar: 0.2, Case: 0.2, json: 0.5 })
  })
})
