import { pipe } from 'fp-ts/lib/function.js'
import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { Column as C, Db, Expr as X, Query as Q } from 'sequent-orm'
import { postgres } from 'sequent-orm/postgres'
import { Account, accounts, bank, busy, ids, inOrder, open, recorder } from '../integration/effects/bank.js'
import { leftOf, rightOf } from '../support/databases.js'
import { MINUTES } from './support/processes.js'
import { type Server, startPgBouncer, startPostgres } from './support/servers.js'

let primary: Server

beforeAll(async () => {
  primary = await startPostgres()
  rightOf(await Db.using(postgres(primary.url), (db) => inOrder(Db.sync(bank), open(1))({ db }))())
})
afterAll(() => primary?.remove())

const connect = async (url: string, options: object) => {
  const db = rightOf(await Db.connect(postgres(url, options))())
  onTestFinished(Db.close(db))
  return { db, run: async <A>(effect: Db.Effect<A>) => rightOf(await effect({ db })()) }
}

test(
  'reads go to a streaming replica and survive its death; the rest goes to the primary',
  { timeout: 5 * MINUTES },
  async () => {
    const replica = await startPostgres(primary)
    onTestFinished(replica.remove)
    const { events, logger } = recorder()
    const { db, run } = await connect(primary.url, { replicas: [replica.url], logger, pool: { retryHostMs: 200 } })
    const asking = pipe(accounts, Q.compute('isReplica', X.sql(C.boolean())`pg_is_in_recovery()`))
    const answerer = (query = asking) =>
      pipe(
        Db.findAll(query),
        RTE.map(([row]) => (row!.isReplica ? 'replica' : 'primary')),
      )

    expect(await run(answerer())).toBe('replica')
    for await (const row of Db.stream(asking)({ db })) expect(rightOf(row).isReplica).toBe(true)
    expect(await run(Db.withOptions({ primary: true })(answerer()))).toBe('primary')
    expect(await run(answerer(pipe(asking, Q.lock('update'))))).toBe('primary')
    expect(await run(Db.transaction(answerer()))).toBe('primary')
    await run(open(2))
    await expect.poll(() => run(ids), { timeout: MINUTES }).toEqual([1, 2])

    const answers: Array<string> = []
    let crashing: Promise<void> | undefined
    const reader = async () => {
      while (answers.length < 20_000 && answers.filter((name) => name === 'primary').length < 200) {
        if (answers.push(await run(answerer())) === 200) crashing = replica.crash()
      }
    }
    await Promise.all(Array.from({ length: 20 }, reader))
    await crashing
    expect([answers[0], answers.at(-1)]).toEqual(['replica', 'primary'])
    expect(Db.poolFigures(db)).toMatchObject([
      { role: 'primary', up: true },
      { role: 'replica', up: false },
    ])

    await replica.start()
    await expect.poll(() => run(answerer()), { timeout: MINUTES }).toBe('replica')
    expect(
      events
        .map(({ _tag }) => _tag)
        .filter((tag) => tag !== 'Statement')
        .slice(-2),
    ).toEqual(['HostDown', 'HostUp'])
  },
)

test('behind PgBouncer, with fewer sessions than clients, no setting is needed', async () => {
  const pooler = await startPgBouncer(primary, 2)
  onTestFinished(pooler.remove)
  const { statements, logger } = recorder()
  const { db, run } = await connect(pooler.url, { logger })
  const work = (id: number) =>
    inOrder(Db.transaction(inOrder(open(id), Db.findByKey(Account, id))), Db.findByKey(Account, id))
  await run(RTE.traverseArray(work)(Array.from({ length: 100 }, (_, index) => 100 + index)) as Db.Effect<unknown>)
  expect(statements().filter(({ error }) => error !== undefined)).toEqual([])
  let streamed = 0
  for await (const row of Db.stream(accounts, { batchSize: 7 })({ db })) streamed += Number(rightOf(row).id >= 100)
  expect(streamed).toBe(100)
  expect(
    leftOf(await Db.withOptions({ timeoutMs: 500 })(Db.execute(Db.sql`SELECT pg_sleep(600)`))({ db })())._tag,
  ).toBe('Timeout')
  expect(await primary.admin("SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'")).toEqual([])
  expect(busy(db)).toBe(0)
})
