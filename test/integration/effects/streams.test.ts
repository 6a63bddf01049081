import { pipe } from 'fp-ts/lib/function.js'
import { beforeEach, expect, test } from 'vitest'
import { Column as C, Db, Model as M, Query as Q, Where as W } from 'sequent-orm'
import { sqlite } from 'sequent-orm/sqlite'
import { eachDatabase, leftOf, rightOf } from '../../support/databases.js'
import {
  Account,
  accounts,
  bank,
  busy,
  byId,
  Entry,
  ids,
  inOrder,
  open,
  recorder,
  script,
  useBank,
  withDb,
} from './bank.js'

const collect = async <A>(items: AsyncIterable<A>) => {
  const all: Array<A> = []
  for await (const item of items) all.push(item)
  return all
}

const range = (length: number) => Array.from({ length }, (_, index) => index)
const withEntries = pipe(accounts, Q.include('entries', Q.orderBy('id', 'asc')))

eachDatabase('streams', (on) => {
  useBank(on)
  beforeEach(async () => {
    await on.run(
      Db.insertMany(
        Account,
        range(25).map((id) => ({ id, balance: id })),
      ),
    )
    await on.run(
      Db.insertMany(
        Entry,
        range(40).map((n) => ({ accountId: n % 20, note: `n${n}` })),
      ),
    )
  })

  test.each([1, 5, 7, 1000])('in batches of %i they give what findAll does, on a pool of one', (batchSize) =>
    withDb(on, { pool: { max: 1 } }, async (db) => {
      for (const query of [withEntries, pipe(withEntries, Q.where({ balance: W.gte(18) })), byId(-1)]) {
        const rows = Db.stream(query, { batchSize })
        const expected = await on.run(Db.findAll(query))
        expect((await collect(rows({ db }))).map(rightOf)).toEqual(expected)
        expect(rightOf(await Db.transaction(script((db) => collect(rows({ db }))))({ db })()).map(rightOf)).toEqual(
          expected,
        )
      }
    }),
  )

  test('nothing is read ahead, and a break or a throw frees the connection', async () => {
    const { statements, logger } = recorder()
    const rows = Db.stream(withEntries, { batchSize: 2, logger })({ db: on.db })
    expect(busy(on.db)).toBe(0)
    for await (const row of rows) {
      expect([rightOf(row).id, busy(on.db), statements().length]).toEqual([0, 1, 2])
      break
    }
    expect(busy(on.db)).toBe(0)
    const throwing = async () => {
      for await (const row of rows) throw row
    }
    await expect(throwing()).rejects.toMatchObject({ _tag: 'Right' })
  })

  test('a failure is the last element', async () => {
    const { Narrow } = M.schema({ Narrow: M.table('entries', { id: C.id(), note: C.integer() }) }, {})
    const { Missing } = M.schema({ Missing: M.table('missing', { id: C.id() }) }, {})
    const tags = async (rows: AsyncIterable<{ _tag: 'Right' } | { _tag: 'Left'; left: { _tag: string } }>) =>
      (await collect(rows)).map((row) => leftOf(row)._tag)
    expect(await tags(Db.stream(Narrow, { batchSize: 3 })(on))).toEqual(['DecodeError'])
    expect(await tags(Db.stream(Missing)(on))).toEqual(['DatabaseError'])
    expect(await tags(Db.stream(Account, { batchSize: 0 })(on))).toEqual(['InvalidQuery'])
  })

  test('a signal ends the stream', async () => {
    const controller = new AbortController()
    const seen = []
    for await (const row of Db.stream(accounts, { signal: controller.signal, batchSize: 4 })(on)) {
      if (seen.push(row._tag === 'Right' ? row.right.id : row.left._tag) === 2) controller.abort()
    }
    expect(seen).toEqual([0, 1, 'Cancelled'])
  })

  test('the loop can write, in a transaction or outside one, and does not meet its own rows', async () => {
    const copying = (offset: number) =>
      script(async (db) => {
        for await (const row of Db.stream(accounts, { batchSize: 4 })({ db })) {
          rightOf(await Db.transaction(open(rightOf(row).id + offset))({ db })())
        }
      })
    await on.run(copying(25))
    await on.run(Db.transaction(copying(50)))
    expect(await on.run(ids)).toEqual(range(100))
  })

  test('the loop can write on the stream’s own connection with no savepoint between them', async () => {
    const copying = script(async (db) => {
      for await (const row of Db.stream(accounts, { batchSize: 4 })({ db })) {
        const { id } = rightOf(row)
        if (id >= 25) throw new Error('The stream met a row that its loop wrote')
        rightOf(await open(id + 25)({ db })())
      }
    })
    await on.run(Db.transaction(copying))
    expect(await on.run(ids)).toEqual(range(50))
  })

  test('a transaction goes on after a stream is left early, and closes one that is left open', async () => {
    const start = script(async (db) => {
      const iterator = Db.stream(accounts, { batchSize: 1 })({ db })[Symbol.asyncIterator]()
      await iterator.next()
      return iterator
    })
    const left = await on.run(
      Db.transaction(
        script(async (db) => {
          await rightOf(await start({ db })()).return?.()
          rightOf(await open(25)({ db })())
          return rightOf(await start({ db })())
        }),
      ),
    )
    expect(leftOf((await left.next()).value)).toMatchObject({ _tag: 'TransactionClosed' })
    expect(await on.run(ids)).toEqual(range(26))
  })
})

test.each(['sqlite3', 'better-sqlite3'] as const)(
  'a stream on %s in memory leaves its one connection free',
  async (engine) => {
    const copying = script(async (db) => {
      for await (const row of Db.stream(withEntries, { batchSize: 1 })({ db }))
        rightOf(await open(rightOf(row).id + 2)({ db })())
    })
    const program = inOrder(Db.sync(bank), open(0), open(1), copying, ids)
    expect(rightOf(await Db.using(sqlite(':memory:', { engine }), (db) => program({ db }))()).at(-1)).toEqual(range(4))
  },
)
