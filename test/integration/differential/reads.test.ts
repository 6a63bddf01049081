import { beforeAll, test } from 'vitest'
import { Db } from 'sequent-orm'
import { Arbitrary } from 'sequent-orm/testing'
import { eachDatabase } from '../../support/databases.js'
import { shop } from '../../support/shop.js'
import { findAll } from './find-all.js'
import { compareOn, DEEP, forAnyModel, TIMEOUT } from './harness.js'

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
})
