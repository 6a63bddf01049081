/** Queries that an optimizer is known to get wrong in their standard spelling, with their right answers. */
import { pipe } from 'fp-ts/lib/function.js'
import { beforeAll, expect, test } from 'vitest'
import { Column as C, compile, Db, Expr as E, Model as M, Query as Q, Where as W } from 'sequent-orm'
import { eachDatabase, rightOf } from '../support/databases.js'

const schema = M.schema(
  {
    Owner: M.table('owners', { id: C.primaryKey(C.integer()), name: C.text(9) }),
    Pet: M.table('pets', { id: C.primaryKey(C.integer()), ownerId: C.integer() }),
    Bill: M.table('bills', {
      id: C.primaryKey(C.integer()),
      ownerId: C.integer(),
      units: C.integer(16),
      cost: C.decimal(6, 3),
    }),
  },
  { Owner: { bills: M.hasMany('Bill', 'ownerId') }, Pet: { owner: M.belongsTo('Owner', 'ownerId') } },
)
const { Owner, Pet, Bill } = schema

eachDatabase('optimizers', (on) => {
  const all = (query) => on.run(Db.findAll(query))

  beforeAll(async () => {
    await on.run(Db.sync(schema))
    await on.run(
      Db.insertMany(
        Owner,
        Array.from({ length: 50 }, (_, id) => ({ id, name: `owner ${id}` })),
      ),
    )
    await on.run(
      Db.insertMany(
        Pet,
        Array.from({ length: 50 }, (_, id) => ({ id, ownerId: id })),
      ),
    )
    await on.run(
      Db.insertMany(Bill, [
        { id: 1, ownerId: 4, units: 0, cost: '999.999' },
        { id: 2, ownerId: 5, units: 32767, cost: '1.5' },
      ]),
    )
  })

  test('a subquery in the filter of a joined relation keeps its own filter', async () => {
    const ownersOf = async (filter) =>
      (await all(pipe(Q.from(Pet), Q.include('owner', Q.where(filter))))).flatMap(({ owner }) => owner?.id ?? [])
    const large = Q.where({ units: W.gt(0) })
    expect(await ownersOf({ bills: W.some(large) })).toEqual([5])
    expect(await ownersOf({ id: W.in(pipe(Q.from(Bill), large, Q.select('ownerId'))) })).toEqual([5])
    expect(await ownersOf({ id: W.in(Array.from({ length: 2000 }, (_, index) => 49 + index)) })).toEqual([49])
  })

  test.runIf(on.name === 'mysql')(
    'only MySQL is told not to materialize a subquery, which could lose that filter',
    () => {
      const { sql } = rightOf(compile(on.db.dialect)(pipe(Q.from(Owner), Q.where({ bills: W.some() }))))
      expect(sql.includes('SELECT /*+ NO_SEMIJOIN(MATERIALIZATION) */')).toBe(on.db.dialect.title === 'MySQL')
    },
  )

  test('a number too large for a decimal does not equal its largest value', async () => {
    const bills = Q.from(Bill)
    expect(await all(pipe(bills, Q.where({ cost: W.in(pipe(bills, Q.select('units'))) })))).toEqual([])
    expect(await all(pipe(bills, Q.where({ units: W.in(pipe(bills, Q.select('cost'))) })))).toEqual([])
    const sameNumber = (outer) => W.exists(pipe(bills, Q.where({ units: outer.cost })))
    expect(await all(pipe(bills, Q.where(sameNumber)))).toEqual([])
  })

  test('a frame that leaves out the only row is empty', async () => {
    const query = pipe(
      Q.from(Owner),
      Q.where({ id: 4 }),
      Q.compute('later', (owner) => E.over(E.sum(owner.id), { orderBy: [owner.id], rows: [1, 2] })),
      Q.compute('earlier', (owner) => E.over(E.count(), { orderBy: [owner.id], rows: [-Infinity, -1] })),
    )
    expect(await all(query)).toMatchObject([{ later: null, earlier: 0 }])
  })
})
