/** Other generated queries seldom page an include of plain rows, which has SQL of its own on most databases. */
import fc from 'fast-check'
import { flow, identity, pipe } from 'fp-ts/lib/function.js'
import { beforeAll, test } from 'vitest'
import { compile, Db, Query as Q } from 'sequent-orm'
import { Arbitrary } from 'sequent-orm/testing'
import { eachDatabase, rightOf } from '../../support/databases.js'
import { Customer, Line, Note, Order, shop } from '../../support/shop.js'
import { findAll } from './find-all.js'
import { compareOn, DEEP, TIMEOUT } from './harness.js'

const pagesOf = (parent, relation, child, fields) =>
  fc
    .record({
      field: fc.constantFrom(...fields),
      direction: fc.constantFrom('asc', 'desc'),
      limit: fc.constantFrom(1, 2, 1, 3, 0),
      offset: fc.constantFrom(undefined, undefined, 0, 1),
      rest: fc.oneof(fc.constant(Q.from(child)), Arbitrary.query(child)),
    })
    .map(({ field, direction, limit, offset, rest }) => {
      const paged = flow(Q.limit(limit), offset === undefined ? identity : Q.offset(offset))
      const page = pipe(Q.from(child), Q.orderBy(field, direction), Q.merge(rest), paged)
      return pipe(Q.from(parent), Q.include(relation, page))
    })

const queries = fc.oneof(
  pagesOf(Customer, 'orders', Order, ['id', 'total', 'weight', 'serial', 'placedAt', 'paid']),
  pagesOf(Customer, 'referred', Customer, ['name', 'age', 'tier', 'born']),
  pagesOf(Customer, 'notes', Note, ['body']),
  pagesOf(Order, 'lines', Line, ['code', 'quantity']),
)

eachDatabase('a page of each parent’s rows', (on) => {
  beforeAll(() => on.run(Db.sync(shop)))

  test('is the interpreter’s', { timeout: TIMEOUT }, async () => {
    const check = async (bench, query) => {
      const before = bench.tally.of('has included rows')
      const fault = await findAll(bench, query)
      const [{ sql }] = rightOf(compile(bench.db.dialect)(query)).includes
      bench.tally.add(bench.tally.of('has included rows') > before && /\((member|id)\)/.test(sql) && 'own SQL')
      return fault
    }
    const tally = await compareOn(on, shop, queries, check, { count: DEEP ? 10_000 : 400, perDataSet: 50 })
    tally.expectPercentages({ 'has included rows': 25, 'page cut': 20, 'own SQL': on.name === 'mssql' ? 0 : 15 })
  })
})
