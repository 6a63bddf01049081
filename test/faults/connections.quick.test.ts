import { inspect } from 'node:util'
import { pipe } from 'fp-ts/lib/function.js'
import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest'
import { Column as C, Db, Model as M, Query as Q } from 'sequent-orm'
import {
  accounts,
  bank,
  busy,
  byId,
  caught,
  ids,
  inOrder,
  open,
  recorder,
  script,
} from '../integration/effects/bank.js'
import { leftOf, rightOf } from '../support/databases.js'
import { numbersOn } from './support/numbers.js'
import { MINUTES } from './support/processes.js'
import { startProxy } from './support/proxy.js'
import { type Server, STARTERS } from './support/servers.js'

const { Wide } = M.schema({ Wide: M.table('wide', { id: C.id(), body: C.text() }) }, {})

describe.for(Object.entries(STARTERS))('on %s', ([name, start]) => {
  const isPostgres = name === 'PostgreSQL'
  let server: Server

  beforeAll(async () => {
    server = await start()
    rightOf(await Db.using(server.source(server.url), (db) => Db.sync(bank)({ db }))())
    const numbers = numbersOn(name, 1_000_000)
    await server.admin(`CREATE VIEW wide AS SELECT n AS id, REPEAT('x', 200) AS body FROM (${numbers}) AS numbers`)
  }, 5 * MINUTES)
  afterAll(() => server?.remove())
  beforeEach(() => server.admin('DELETE FROM accounts').then(() => undefined))

  const connect = async (options: object = {}, url = server.url) => {
    const db = rightOf(await Db.connect(server.source(url, options))())
    onTestFinished(async () => {
      expect(busy(db)).toBe(0)
      await Db.close(db)()
    })
    const run = async <A>(effect: Db.Effect<A>) => rightOf(await effect({ db })())
    return { db, run, failure: async (effect: Db.Effect<unknown>) => leftOf(await effect({ db })()) }
  }

  const throughProxy = async (options: object = {}) => {
    const proxy = await startProxy(server)
    onTestFinished(proxy.close)
    return { ...proxy, ...(await connect(options, proxy.url)) }
  }

  test('200 serializable increments of one row all succeed through retry', { timeout: 10 * MINUTES }, async () => {
    const { events, logger } = recorder()
    const { run } = await connect({ logger, pool: { acquireTimeoutMs: 5 * MINUTES } })
    await run(open(1))
    const increment = pipe(
      Db.findAll(byId(1)),
      RTE.flatMap(([row]) => Db.update(byId(1), { balance: row!.balance + 1 })),
    )
    await run(
      RTE.sequenceArray(
        Array(200).fill(Db.transaction(increment, { isolation: 'serializable', retry: true })),
      ) as Db.Effect<unknown>,
    )
    expect(await run(Db.findAll(accounts))).toEqual([{ id: 1, balance: 200 }])
    const attempts = events.flatMap((event) => (event._tag === 'Retry' ? event.attempt : []))
    expect(attempts.length).toBeGreaterThan(0)
    console.log(JSON.stringify({ name, retries: attempts.length, mostRuns: Math.max(...attempts) + 1 }))
  })

  test('a lost answer to COMMIT is CommitUnknown, and is not retried', async () => {
    const { faults, failure, run } = await throughProxy()
    let ranAfter = false
    faults.cutAt = 'COMMIT'
    const program = inOrder(open(1), Db.afterCommit(script(async () => (ranAfter = true))))
    expect(await failure(Db.transaction(program, { retry: { on: ['ConnectionError'] } }))).toMatchObject({
      _tag: 'CommitUnknown',
      retryable: false,
    })
    expect([await run(ids), ranAfter]).toEqual([[1], false])
  })

  test('a connection killed before COMMIT is a plain Left, even if the error is caught', async () => {
    const { failure, run } = await connect()
    const left = await failure(
      Db.transaction(
        inOrder(
          open(1),
          script(() => server.killConnections(99)),
          caught(open(2)),
          caught(open(3)),
        ),
      ),
    )
    expect([left._tag, await run(ids)]).toEqual(['TransactionAborted', []])
  })

  test('idle connections that were killed are dropped', async () => {
    const { db, run } = await connect()
    await Promise.all([run(ids), run(ids), run(ids)])
    await expect.poll(() => Db.poolFigures(db), { timeout: MINUTES }).toMatchObject([{ idle: 3 }])
    expect(await server.killConnections(99)).toBeGreaterThanOrEqual(3)
    await Promise.all([run(ids), run(Db.transaction(open(1))), run(ids)])
  })

  test('a network that goes silent does not outlast a timeout by more than the grace', async () => {
    const { faults, failure, run } = await throughProxy()
    faults.silent = true
    expect(await failure(Db.withOptions({ timeoutMs: 50 })(open(1)))).toMatchObject({
      _tag: 'Timeout',
      message: expect.stringContaining('did not answer'),
    })
    faults.silent = false
    const silence = script(async () => (faults.silent = true))
    expect((await failure(Db.withOptions({ timeoutMs: 3000 })(Db.transaction(inOrder(open(1), silence)))))._tag).toBe(
      'CommitUnknown',
    )
    faults.silent = false
    expect(await run(ids)).toEqual([])
  })

  test('a stream whose connection is killed ends with a Left', async () => {
    const { db } = await connect()
    let [count, last] = [0, {}]
    for await (const row of Db.stream(Wide)({ db })) {
      if (++count === 10) await server.killConnections(99)
      last = row
    }
    expect(last).toMatchObject({ _tag: 'Left', left: { _tag: 'ConnectionError' } })
  })

  test('leaving a long stream early keeps its transaction', async () => {
    const { run } = await connect()
    const peek = script(async (db) => {
      for await (const row of Db.stream(Wide, { batchSize: 10 })({ db })) return rightOf(row).id
    })
    expect((await run(Db.transaction(inOrder(open(1), peek, open(2))) as Db.Effect<Array<unknown>>))[1]).toBe(1)
    expect([await run(peek), await run(ids)]).toEqual([1, [1, 2]])
  })

  test("a refused login gives the server's reason, and not the password", async () => {
    await server.admin(
      isPostgres ? "CREATE USER guest PASSWORD 'r1ght/#'" : "CREATE USER guest@'127.0.0.1' IDENTIFIED BY 'r1ght/#'",
    )
    if (!isPostgres) await server.admin("GRANT ALL ON test.* TO guest@'127.0.0.1'")
    const as = (password: string) => Object.assign(new URL(server.url), { username: 'guest', password }).href
    if (name === 'MySQL') {
      // Its way of checking a password needs TLS or the server's key, which the driver does not fetch unasked.
      expect(leftOf(await Db.connect(server.source(as('r1ght/#')))()).message).toContain('Connect over TLS')
      await connect({ driver: { allowPublicKeyRetrieval: true } }, as('r1ght/#'))
      await server.admin('FLUSH PRIVILEGES')
    }
    const secure = name === 'MySQL' ? { tls: { ca: server.ca } } : {}
    const error = leftOf(await Db.connect(server.source(as('wr0ng'), secure))())
    expect(error).toMatchObject({
      _tag: 'ConnectionError',
      message: expect.stringMatching(/authentication failed|Access denied/),
    })
    expect(inspect(error, { depth: 20, showHidden: true })).not.toContain('wr0ng')
    await connect(secure, as('r1ght/#'))
    await connect(
      { ...secure, credentials: async () => ({ password: 'r1ght/#' }) },
      `${as('wr0ng')}?${isPostgres ? 'application_name=x' : 'compress=false'}`,
    )
  })

  test('TLS encrypts, and checks the certificate', async () => {
    const { run } = await connect({ tls: { ca: server.ca } })
    const cipher = isPostgres
      ? Db.sql`SELECT cipher AS "Value" FROM pg_stat_ssl WHERE pid = pg_backend_pid()`
      : Db.sql`SHOW SESSION STATUS LIKE 'Ssl_cipher'`
    expect((await run(Db.execute(cipher))).rows[0]!.Value).toMatch(/AES|CHACHA/)
    expect(leftOf(await Db.connect(server.source(server.url, { tls: true }))()).message).toMatch(/self.signed/)
  })

  test.runIf(!isPostgres)("statements still run when the server's limit on prepared ones is reached", async () => {
    await server.admin('SET GLOBAL max_prepared_stmt_count = 20')
    const { run } = await connect()
    const many = Array.from({ length: 100 }, (_, index) => Db.findAll(pipe(accounts, Q.limit(index + 1))))
    await run(Db.transaction(inOrder(open(1), ...many)) as Db.Effect<unknown>)
    expect(await run(ids)).toEqual([1])
    await server.admin('SET GLOBAL max_prepared_stmt_count = DEFAULT')
  })

  test('while the server is down every caller gets the real error, and afterwards the db works again', async () => {
    const { failure, run } = await connect()
    await server.crash()
    const errors = await Promise.all(Array.from({ length: 100 }, () => failure(ids)))
    for (const { message } of errors) expect(message).toContain('ECONNREFUSED')
    await server.start()
    expect(await run(ids)).toEqual([])
  })
})
