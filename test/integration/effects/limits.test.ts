import { AsyncLocalStorage } from 'node:async_hooks'
import { expect, test, vi } from 'vitest'
import { Db } from 'sequent-orm'
import { eachDatabase, leftOf, rightOf } from '../../support/databases.js'
import { byId, caught, ids, inOrder, open, script, useBank, withDb } from './bank.js'

const { sql, execute, withOptions } = Db

const ENDLESS = {
  postgres: sql`SELECT pg_sleep(600)`,
  mysql: sql`SELECT 1 FROM (SELECT 1 AS a UNION SELECT 2) t WHERE SLEEP(600) + a`,
  sqlite: sql`WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT count(*) FROM n`,
  mssql: sql`WAITFOR DELAY '00:10:00'`,
}

const SLEEPERS: Record<string, string> = {
  postgres: "SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND datname = current_database()",
  mysql: "SELECT 1 FROM information_schema.processlist WHERE state = 'User sleep' AND db = DATABASE()",
}

eachDatabase('timeouts and signals', (on) => {
  useBank(on)
  const endless = execute(ENDLESS[on.name])
  const interruptible = test.skipIf(on.server.label === 'better-sqlite3')

  interruptible('a timeout stops the statement on the server, and the connection goes on', async () => {
    let connections = 0
    await withDb(on, { pool: { max: 1 }, onConnect: script(async () => connections++) }, async (db) => {
      for (const timeoutMs of [1, 100])
        expect(leftOf(await withOptions({ timeoutMs })(endless)({ db })())._tag).toBe('Timeout')
      if (on.name in SLEEPERS) expect(await on.raw(SLEEPERS[on.name]!)).toEqual([])
      rightOf(await open(1)({ db })())
    })
    expect(connections).toBe(1)
  })

  interruptible('a signal stops the statement and rolls its transaction back', async () => {
    const controller = new AbortController()
    const abortSoon = script(async () => setTimeout(() => controller.abort('bored'), 50))
    const program = withOptions({ signal: controller.signal })(
      Db.transaction(inOrder(open(1), abortSoon, caught(endless))),
    )
    expect(await on.failure(program)).toMatchObject({ _tag: 'Cancelled', cause: 'bored' })
    expect(await on.run(ids)).toEqual([])
  })

  interruptible('a deadline is a Timeout, and an inner signal does not lift it', async () => {
    const inner = withOptions({ signal: new AbortController().signal })(endless)
    expect((await on.failure(withOptions({ signal: AbortSignal.timeout(50) })(inner)))._tag).toBe('Timeout')
  })

  test.skipIf(on.name === 'sqlite')('a write that times out on a lock never takes effect', async () => {
    await on.run(open(1))
    const blocked = script(() => on.failure(withOptions({ timeoutMs: 100 })(Db.update(byId(1), { balance: 2 }))))
    expect((await on.run(Db.transaction(inOrder(Db.update(byId(1), { balance: 1 }), blocked))))[1]).toMatchObject({
      _tag: 'Timeout',
    })
    expect(await on.run(Db.findAll(byId(1)))).toEqual([{ id: 1, balance: 1 }])
  })

  test('nothing runs under a signal that is already aborted', async () => {
    const aborted = withOptions({ signal: AbortSignal.abort() })
    expect((await on.failure(aborted(open(1))))._tag).toBe('Cancelled')
    expect((await on.failure(Db.transaction(aborted(open(1)))))._tag).toBe('Cancelled')
    expect(await on.run(ids)).toEqual([])
  })

  test('a cancellation that races its statement never strikes the next, and Left means not stored', () =>
    withDb(on, { pool: { max: 1 } }, async (db) => {
      const stored = []
      for (let id = 0; id < 40; id++) {
        const controller = new AbortController()
        const outcome = withOptions({ signal: controller.signal })(open(id))({ db })()
        setImmediate(() => controller.abort())
        if ((await outcome)._tag === 'Right') stored.push(id)
        expect(rightOf(await ids({ db })())).toEqual(stored)
      }
    }))

  test('a statement without limits sets no timer', () =>
    withDb(on, { pool: { min: 1, max: 1 } }, async (db) => {
      const timers = new AsyncLocalStorage<Array<unknown>>()
      const real = setTimeout
      const spy = vi
        .spyOn(globalThis, 'setTimeout')
        .mockImplementation((act, delay) => (timers.getStore()?.push(delay), real(act, delay)))
      const program = inOrder(ids, Db.transaction(ids))
      const [without, limited] = [[], []]
      rightOf(await timers.run(without, program({ db })))
      rightOf(await timers.run(limited, withOptions({ timeoutMs: 60_000 })(program)({ db })))
      spy.mockRestore()
      expect(without).toEqual([])
      expect(limited).toContain(60_000)
    }))
})
