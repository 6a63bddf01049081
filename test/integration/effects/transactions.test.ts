import { pipe } from 'fp-ts/lib/function.js'
import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
import { expect, test } from 'vitest'
import { Db } from 'sequent-orm'
import { sessionOf } from '../../../src/effects/session.js'
import { eachDatabase, leftOf, rightOf } from '../../support/databases.js'
import { Account, byId, caught, Entry, gate, ids, inOrder, open, recorder, script, useBank, withDb } from './bank.js'

const tx = Db.transaction
const refuse = RTE.left('no')

eachDatabase('transactions', (on) => {
  useBank(on)

  test('a Right commits, and a Left or a throw rolls back', async () => {
    await on.run(tx(open(1)))
    expect(await on.failure(tx(inOrder(open(2), refuse)))).toBe('no')
    const throwing = pipe(
      open(3),
      RTE.map(() => JSON.parse('{')),
    )
    await expect(on.run(tx(throwing))).rejects.toThrow(SyntaxError)
    expect(await on.run(ids)).toEqual([1])
  })

  test('savepoints undo only their own work, at any depth', async () => {
    const failing = tx(inOrder(open(2), tx(open(3)), refuse))
    await on.run(
      tx(
        inOrder(
          open(1),
          caught(failing),
          caught(tx(open(1))),
          tx(inOrder(open(4), caught(tx(inOrder(open(5), refuse))))),
        ),
      ),
    )
    expect(await on.run(ids)).toEqual([1, 4])
  })

  test('parallel effects and parallel savepoints are queued', async () => {
    const each = (id: number) =>
      id % 3 === 0 ? caught(tx(inOrder(open(id), refuse))) : id % 3 === 1 ? tx(open(id)) : open(id)
    const all = Array.from({ length: 30 }, (_, id) => id)
    await on.run(tx(RTE.traverseArray(each)(all)))
    expect(await on.run(ids)).toEqual(all.filter((id) => id % 3 !== 0))
  })

  test('a db that escapes is refused', async () => {
    const escaped = await on.run(tx(script(async (db) => db)))
    const fromSavepoint = await on.run(
      tx(
        pipe(
          tx(script(async (db) => db)),
          RTE.flatMap((db) => script(() => open(1)({ db })())),
        ),
      ),
    )
    for (const effect of [
      open(1),
      ids,
      tx(open(1)),
      Db.afterCommit(open(1)),
      Db.withOptions({ primary: true })(open(1)),
    ]) {
      expect(leftOf(await effect({ db: escaped })())._tag).toBe('TransactionClosed')
    }
    expect(leftOf(fromSavepoint)._tag).toBe('TransactionClosed')
    expect(await on.run(ids)).toEqual([])
  })

  test('after a caught error, Right means stored and Left means not', async () => {
    const outcome = await tx(inOrder(open(1), caught(open(1))))({ db: on.db })()
    if (on.name === 'postgres') expect(leftOf(outcome)).toMatchObject({ _tag: 'TransactionAborted' })
    expect(await on.run(ids)).toEqual(outcome._tag === 'Right' ? [1] : [])
    expect(outcome._tag).toBe(on.name === 'postgres' ? 'Left' : 'Right')
  })

  test('after-commit actions run in order, only for work that was kept', async () => {
    const seen: Array<unknown> = []
    const note = (name: string) =>
      Db.afterCommit(
        pipe(
          ids,
          RTE.map((stored) => seen.push([name, stored])),
        ),
      )
    await on.run(tx(inOrder(note('a'), open(1), caught(tx(inOrder(note('undone'), refuse))), tx(note('b')), open(2))))
    await on.failure(tx(inOrder(note('rolled back'), refuse)))
    await on.run(note('now'))
    expect(seen).toEqual(['a', 'b', 'now'].map((name) => [name, [1, 2]]))
  })

  test('a failing after-commit action is logged, and the result stays Right', async () => {
    const { events, logger } = recorder()
    await on.run(Db.withOptions({ logger })(tx(inOrder(Db.afterCommit(refuse), Db.afterCommit(open(2)), open(1)))))
    expect(events).toContainEqual({ _tag: 'AfterCommitFailed', error: 'no' })
    expect(await on.run(ids)).toEqual([1, 2])
  })

  test('others do not see, or wait for, an open transaction', async () => {
    const outside = await on.run(
      tx(
        pipe(
          open(1),
          RTE.flatMap(() => script(() => on.run(ids))),
        ),
      ),
    )
    expect(outside).toEqual([])
  })

  test('fifty at once all commit', async () => {
    const all = Array.from({ length: 50 }, (_, id) => id)
    await on.run(RTE.traverseArray((id: number) => tx(inOrder(ids, open(id))))(all))
    expect(await on.run(ids)).toEqual(all)
  })

  test.skipIf(on.name === 'mssql')('read-only refuses a write, and leaves the connection writable', () =>
    withDb(on, { pool: { max: 1 } }, async (db) => {
      expect(leftOf(await tx(open(1), { readOnly: true })({ db })()).message).toMatch(/read.?only/i)
      expect(rightOf(await tx(ids, { readOnly: true })({ db })())).toEqual([])
      rightOf(await open(1)({ db })())
    }),
  )

  test('bad options are named', async () => {
    const message = async (options: object) => (await on.failure(tx(open(1), options))).message
    expect(await message({ isolation: 'serializable; DROP TABLE accounts' })).toContain('isolation must be one of')
    expect(await message({ readonly: true })).toContain('"readonly" is not an option')
    expect(await message({ retry: { attempts: 0 } })).toContain('retry.attempts')
    expect(await message({ retry: { on: ['CommitUnknown'] } })).toContain('may have committed')
    expect((await on.failure(tx(tx(open(1), { isolation: 'serializable' })))).message).toContain(
      'cannot change isolation',
    )
    await on.run(tx(tx(ids, { isolation: 'serializable' }), { isolation: 'serializable' }))
  })

  test('using the outer db inside a savepoint fails instead of hanging', () =>
    withDb(on, { pool: { acquireTimeoutMs: 400, min: 1 } }, async (db) => {
      const mistaken = tx((outer: Db.HasDb) => tx(() => open(1)(outer))(outer))
      expect(leftOf(await mistaken({ db })()).message).toContain('use its own db')
    }))

  test('an unmanaged savepoint can leave its parent usable', async () => {
    const outer = await sessionOf({ db: on.db }).begin({})
    const insert = async (db: Db.Db, id: number) => rightOf(await open(id)({ db })())
    const kept = await outer.session.begin({ shared: true })
    await insert(kept.session, 1)
    await kept.commit()
    const first = await outer.session.begin({ shared: true })
    await insert(outer.session, 2)
    const second = await outer.session.begin({ shared: true })
    await insert(second.session, 3)
    await first.rollback()
    await expect(async () => second.commit()).rejects.toThrow('has ended')
    await insert((await outer.session.begin({ shared: true })).session, 4)
    await outer.commit()
    await outer.rollback()
    await expect(async () => outer.commit()).rejects.toThrow('has ended')
    expect(await on.run(ids)).toEqual([1, 4])
  })

  test('a pinned session can hold transactions', async () => {
    const escaped = await sessionOf({ db: on.db }).pinned(async (db) => {
      leftOf(await tx(inOrder(open(1), refuse))({ db })())
      rightOf(await inOrder(tx(inOrder(open(2), Db.afterCommit(open(3)))), open(4))({ db })())
      return db
    })
    expect(leftOf(await ids({ db: escaped })())._tag).toBe('TransactionClosed')
    expect(await on.run(ids)).toEqual([2, 3, 4])
  })

  test('retry stops at its limit, and leaves other errors alone', async () => {
    let runs = 0
    const counted = (effect: Db.Effect<unknown>) =>
      inOrder(
        script(async () => runs++),
        effect,
      )
    const conflict = RTE.left({ _tag: 'Deadlock', message: 'made up', retryable: true } as const)
    await on.failure(tx(tx(counted(conflict), { retry: true }), { retry: { attempts: 3, baseDelayMs: 1 } }))
    expect(runs).toBe(3)
    await on.failure(
      tx(
        counted(
          pipe(
            open(1),
            RTE.flatMap(() => open(1)),
          ),
        ),
        { retry: true },
      ),
    )
    expect(runs).toBe(4)
  })

  /** Two transactions that each wait for the other's row, and ignore the error. */
  const deadlock = async (options: Db.TransactionOptions) => {
    await on.run(inOrder(open(1), open(2)))
    const gates = [gate(), gate()]
    const side = (own: number) =>
      tx(
        inOrder(
          Db.update(byId(own + 1), { balance: 1 }),
          script(() => (gates[own]!.open(), gates[1 - own]!.opened)),
          caught(Db.update(byId(2 - own), { balance: 2 })),
          caught(open(10 + own)),
        ),
        options,
      )({ db: on.db })()
    return Promise.all([side(0), side(1)])
  }

  test.skipIf(on.name === 'sqlite')(
    'the loser of a deadlock is a Left and stores nothing, even if it caught the error',
    async () => {
      const outcomes = await deadlock({})
      const winner = outcomes.findIndex(({ _tag }) => _tag === 'Right')
      expect(leftOf(outcomes[1 - winner]!)).toMatchObject({ _tag: 'TransactionAborted' })
      expect(await on.run(ids)).toEqual([1, 2, 10 + winner])
    },
  )

  test.skipIf(on.name === 'sqlite')('retry runs the loser of a deadlock again', async () => {
    ;(await deadlock({ retry: true })).forEach(rightOf)
    expect(await on.run(ids)).toEqual([1, 2, 10, 11])
  })

  test.runIf(['postgres', 'mysql'].includes(on.name))(
    'the isolation level decides what a second read sees',
    async () => {
      const twice = (id: number) =>
        inOrder(
          ids,
          script(() => on.run(open(id))),
          ids,
        )
      expect((await on.run(tx(twice(1), { isolation: 'repeatable read' })))[2]).toEqual([])
      expect((await on.run(tx(twice(2), { isolation: 'read committed' })))[2]).toEqual([1, 2])
    },
  )

  test('constraints are deferred to the commit, where the database can', async () => {
    const early = Db.insert(Entry, { accountId: 1, note: 'before its account' })
    if (on.name === 'mysql' || on.name === 'mssql') {
      return expect((await on.failure(tx(early, { constraints: 'deferred' })))._tag).toBe('Unsupported')
    }
    if (on.name === 'postgres') {
      const [[name]] = (await on.raw("SELECT conname FROM pg_constraint WHERE contype = 'f'")) as [[string]]
      await on.raw(`ALTER TABLE entries ALTER CONSTRAINT "${name}" DEFERRABLE`)
      await on
        .failure(tx(inOrder(early, refuse), { constraints: { deferred: [name] } }))
        .then((left) => expect(left).toBe('no'))
    }
    expect((await on.failure(tx(inOrder(early, open(2)), { constraints: 'deferred' })))._tag).toBe(
      'ForeignKeyViolation',
    )
    await on.run(tx(inOrder(early, open(1)), { constraints: 'deferred' }))
    expect(await on.run(ids)).toEqual([1])
  })

  test.runIf(on.name === 'postgres')('settings last for the transaction alone', () =>
    withDb(on, { pool: { max: 1 } }, async (db) => {
      const tenant = Db.execute(Db.sql`SELECT NULLIF(current_setting('app.tenant', true), '') AS name`)
      expect(rightOf(await tx(tenant, { settings: { 'app.tenant': "o'hara" } })({ db })()).rows).toEqual([
        { name: "o'hara" },
      ])
      expect(rightOf(await tenant({ db })()).rows).toEqual([{ name: null }])
    }),
  )

  test.runIf(on.name === 'mysql')('DDL, which would commit, is refused unless allowed', async () => {
    const ddl = Db.execute(Db.sql`/* note */ CREATE TABLE extra (id INT)`)
    expect(await on.failure(tx(inOrder(open(1), ddl)))).toMatchObject({ _tag: 'Unsupported' })
    await on.failure(tx(inOrder(open(2), tx(ddl), open(3), refuse), { implicitCommit: true }))
    expect(await on.run(ids)).toEqual([2])
  })

  test.runIf(on.name === 'sqlite')('a transaction that SQLite rolled back cannot go on', async () => {
    const ending = Db.execute(Db.sql`INSERT OR ROLLBACK INTO accounts VALUES (1, 0)`)
    expect(await on.failure(tx(inOrder(open(1), caught(tx(ending)), caught(open(2)))))).toMatchObject({
      _tag: 'TransactionAborted',
    })
    expect(await on.run(Db.count(Account))).toBe(0)
  })

  test.runIf(on.name === 'sqlite')('a deferred transaction leaves the writer free', async () => {
    await on.run(
      tx(
        script(() => on.run(open(1))),
        { locking: 'deferred' },
      ),
    )
    await on.run(tx(open(2), { locking: 'exclusive' }))
    expect(await on.run(ids)).toEqual([1, 2])
  })
})
