import * as O from 'fp-ts/lib/Option.js'
import { expect, test } from 'vitest'
import { Column as C, Db } from 'sequent-orm'
import { behindPooler, eachDatabase, leftOf, rightOf } from '../../support/databases.js'
import { Account, byId, ids, inOrder, open, useBank, withDb } from './bank.js'

const { sql, execute } = Db

eachDatabase('raw statements', (on) => {
  useBank(on)

  test('values are bound, fragments nest, and writes are counted', async () => {
    await on.run(inOrder(open(1), open(2), open(3)))
    const note = "'; DROP TABLE accounts; -- ? $1"
    expect(await on.run(execute(sql`update accounts set balance = ${5} where ${sql`id > ${1}`}`))).toEqual({
      rows: [],
      affected: 2,
    })
    const columns = { id: C.integer(), total: C.bigint(), note: C.text() }
    const found = await on.run(
      execute(sql`SELECT id, balance AS total, ${note} AS note FROM accounts WHERE id = ${2}`, columns),
    )
    expect(found.rows).toEqual([{ id: 2, total: 5n, note }])
    expect((await on.run(execute(sql`SELECT id FROM accounts WHERE id = 1;`))).rows).toEqual([{ id: 1 }])
  })

  test('mistakes are named', async () => {
    const message = async (effect: Db.Effect<unknown>) => (await on.failure(effect)).message
    expect(await message(execute('SELECT 1' as never))).toContain('Db.sql tag')
    expect(await message(execute(sql('SELECT 1' as never)))).toContain('template literal')
    expect(await message(execute(sql`SELECT ${undefined}`))).toContain('undefined')
    expect(await message(execute(sql`BEGIN`))).toContain('use Db.transaction')
    expect(await message(execute(sql`SELECT 1 AS a`, { b: C.integer() }))).toContain(
      '"b" of a raw statement is missing',
    )
    expect(await message(execute(sql`SELECT NULL AS a`, { a: C.integer() }))).toContain('is null')
  })

  test.runIf(on.name === 'mysql')('a procedure gives its first result', async () => {
    await on.raw('CREATE PROCEDURE twice(n INT) BEGIN SELECT n * 2 AS doubled; SELECT 0 AS other; END')
    expect((await on.run(execute(sql`CALL twice(${4})`, { doubled: C.integer() }))).rows).toEqual([{ doubled: 8 }])
  })

  test.runIf(on.name === 'postgres')('no message shows a value', async () => {
    for (const statement of [sql`SELECT ${'private'}::int`, sql`SELECT ${'{1,private}'}::int[]`]) {
      expect((await on.failure(execute(statement))).message).toBe('invalid input syntax for type integer: "…"')
    }
  })

  test.runIf(on.name === 'sqlite')('no statement of a script is dropped', async () => {
    await on.run(execute(sql`INSERT INTO accounts VALUES (1, 0); INSERT INTO accounts VALUES (2, ';')`))
    expect(await on.raw('SELECT id FROM accounts')).toEqual([[1], [2]])
    expect((await on.failure(execute(sql`SELECT ${1}; SELECT 2`))).message).toContain('single statement')
  })
})

eachDatabase(
  'stale prepared statements',
  (on) => {
    useBank(on)
    const retype = (type: string) => `ALTER TABLE notes ALTER COLUMN body TYPE ${type} USING body::text::${type}`
    const read = (body: string) => execute(sql`SELECT body FROM notes WHERE body = ${body}`)

    test.skipIf(behindPooler)('are prepared again outside a transaction, and are a retryable error inside one', () =>
      withDb(on, { pool: { max: 1 } }, async (db) => {
        await on.raw('CREATE TABLE notes AS SELECT 7 AS body')
        expect(rightOf(await read('7')({ db })()).rows).toEqual([{ body: 7 }])
        await on.raw(retype('text'))
        expect(rightOf(await read('7')({ db })()).rows).toEqual([{ body: '7' }])
        rightOf(await read('7')({ db })())
        await on.raw(retype('varchar(9)'))
        expect(leftOf(await Db.transaction(read('7'))({ db })())).toMatchObject({
          _tag: 'StaleStatement',
          retryable: true,
        })
        rightOf(await Db.transaction(read('7'))({ db })())
        await on.raw(retype('varchar(10)'))
        rightOf(await Db.transaction(read('7'), { retry: true })({ db })())
      }),
    )

    test('do not arise from a change of schema through the same db', async () => {
      const widen = execute(sql`ALTER TABLE accounts ALTER COLUMN balance TYPE smallint`)
      await Promise.all([on.run(ids), on.run(ids), on.run(ids)])
      await on.run(Db.transaction(inOrder(ids, widen, ids)))
      await Promise.all([0, 1, 2].map(() => on.run(Db.transaction(ids))))
      await on.run(inOrder(ids, execute(sql`DEALLOCATE ALL`), Db.transaction(ids)))
      expect(await on.run(ids)).toEqual([])
    })
  },
  ['postgres'],
)

eachDatabase('a statement that runs again', (on) => {
  useBank(on)
  const accountsFrom = (first: number, length: number) =>
    Array.from({ length }, (_, index) => ({ id: first + index, balance: index }))

  test('gives its rows, its count and its errors each time', () =>
    withDb(on, { pool: { max: 1 } }, async (db) => {
      for (const id of [1, 2, 3]) expect(rightOf(await open(id, -id)({ db })())).toEqual({ id, balance: -id })
      expect(leftOf(await open(2)({ db })())._tag).toBe('UniqueViolation')
      expect(rightOf(await open(4)({ db })())).toEqual({ id: 4, balance: 0 })
      const counts = await inOrder(...[1, 2, 9, 3].map((id) => Db.update(byId(id), { balance: 5 })))({ db })()
      expect(rightOf(counts)).toEqual([1, 1, 0, 1])
      const found = await inOrder(...[1, 4, 9].map((id) => Db.findByKey(Account, id)))({ db })()
      expect(rightOf(found)).toEqual([O.some({ id: 1, balance: 5 }), O.some({ id: 4, balance: 0 }), O.none])
      for (const key of [undefined, '1', { id: 1 }, [1]]) {
        expect(leftOf(await Db.findByKey(Account, key)({ db })()).message).toContain('Account.id')
      }
    }))

  test.runIf(on.name === 'postgres' && !behindPooler)('is prepared as a bulk insert only once its size recurs', () =>
    withDb(on, { pool: { max: 1 } }, async (db) => {
      const kept = execute(sql`SELECT name FROM pg_prepared_statements WHERE statement LIKE 'INSERT%'`)
      let next = 1
      const keptAfter = async (...sizes: ReadonlyArray<number>) => {
        for (const size of sizes) {
          const rows = accountsFrom((next += 100), size)
          expect(rightOf(await Db.insertMany(Account, rows)({ db })())).toEqual(rows)
        }
        return rightOf(await kept({ db })()).rows.length
      }
      expect(await keptAfter(30, 31, 30, 32, 32)).toBe(0)
      expect(await keptAfter(32, 32, 32)).toBe(1)
    }),
  )
})
