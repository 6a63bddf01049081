import { inspect } from 'node:util'
import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
import { describe, expect, test, vi } from 'vitest'
import { Db } from 'sequent-orm'
import { mysql } from 'sequent-orm/mysql'
import { postgres } from 'sequent-orm/postgres'
import { sqlite } from 'sequent-orm/sqlite'
import type { Connection } from '../../../src/effects/driver.js'
import { serverError } from '../../../src/model/errors.js'
import { Failure } from '../../../src/model/failure.js'
import { behindPooler, eachDatabase, leftOf, rightOf } from '../../support/databases.js'
import { busy, gate, ids, inOrder, open, recorder, script, useBank, withDb } from './bank.js'

const one = Db.execute(Db.sql`SELECT 1 AS one`)

/** Keeps a connection until `free` is called. */
const hold = async (db: Db.Db) => {
  const [started, freed] = [gate(), gate()]
  const outcome = Db.transaction(script(() => (started.open(), freed.opened)))({ db })()
  await started.opened
  return () => (freed.open(), outcome)
}

eachDatabase('the pool', (on) => {
  useBank(on)

  test('says when it is exhausted, and recovers', () =>
    withDb(on, { pool: { max: 1, min: 1, acquireTimeoutMs: 1000 } }, async (db) => {
      const free = await hold(db)
      const waiting = open(1)({ db })()
      await vi.waitFor(() => expect(Db.poolFigures(db)).toMatchObject([{ max: 1, inUse: 1, idle: 0, waiting: 1 }]), {
        interval: 1,
      })
      expect(leftOf(await waiting)).toMatchObject({
        _tag: 'PoolExhausted',
        retryable: true,
        message: expect.stringContaining('exhausted'),
      })
      await free()
      rightOf(await open(1)({ db })())
    }))

  test('a wait soon after connecting does not last for the connect timeout', () =>
    withDb(on, { pool: { max: 1, acquireTimeoutMs: 1000, connectTimeoutMs: 3_600_000 } }, async (db) => {
      const free = await hold(db)
      expect(leftOf(await open(1)({ db })())._tag).toBe('PoolExhausted')
      await free()
    }))

  test('a wait for a connection obeys a timeout and a signal', () =>
    withDb(on, { pool: { max: 1 } }, async (db) => {
      const free = await hold(db)
      const controller = new AbortController()
      const aborted = Db.withOptions({ signal: controller.signal })(open(1))({ db })()
      expect(leftOf(await Db.withOptions({ timeoutMs: 20 })(open(2))({ db })())._tag).toBe('Timeout')
      controller.abort()
      expect(leftOf(await aborted)._tag).toBe('Cancelled')
      await free()
      expect([busy(db), await on.run(ids)]).toEqual([0, []])
    }))

  test('closing waits for work in progress, then refuses more', () =>
    withDb(on, { pool: { max: 1 } }, async (db) => {
      const free = await hold(db)
      const queued = open(1)({ db })()
      await vi.waitFor(() => expect(busy(db)).toBe(2))
      const closed = Db.close(db)()
      expect(leftOf(await ids({ db })()).message).toContain('has been closed')
      rightOf(await free())
      rightOf(await queued)
      await closed
      expect(Db.poolFigures(db)).toMatchObject([{ inUse: 0, idle: 0 }])
    }))

  test('closing cuts a transaction that never ends', () =>
    withDb(on, { pool: { closeTimeoutMs: 50 } }, async (db) => {
      const [started, freed] = [gate(), gate()]
      const stuck = Db.transaction(
        inOrder(
          open(1),
          script(() => (started.open(), freed.opened)),
        ),
      )({ db })()
      await started.opened
      await Db.close(db)()
      freed.open()
      expect(leftOf(await stuck)).toMatchObject({ _tag: 'ConnectionError' })
      expect(await on.run(ids)).toEqual([])
    }))

  test.skipIf(on.name === 'sqlite')('idle connections are closed, down to the minimum', () =>
    withDb(on, { pool: { min: 1, idleTimeoutMs: 30 } }, async (db) => {
      const frees = [await hold(db), await hold(db), await hold(db)]
      await Promise.all(frees.map((free) => free()))
      await vi.waitFor(() => expect(Db.poolFigures(db)).toMatchObject([{ idle: 1, inUse: 0 }]), 30_000)
    }),
  )

  test.skipIf(behindPooler)(
    'onConnect runs on each connection before its first use, and a Left refuses it',
    async () => {
      const table = on.name === 'mssql' ? Db.sql`#marks` : Db.sql`marks`
      const create = on.name === 'mssql' ? one : Db.execute(Db.sql`CREATE TEMPORARY TABLE ${table} (id INT)`)
      let calls = 0
      await withDb(
        on,
        {
          pool: { maxUses: 2 },
          onConnect: inOrder(
            create,
            script(async () => calls++),
          ),
        },
        async (db) => {
          const read = on.name === 'mssql' ? one : Db.execute(Db.sql`SELECT * FROM ${table}`)
          rightOf(await inOrder(read, read, read)({ db })())
        },
      )
      expect(calls).toBe(2)
      const refused = leftOf(
        await Db.connect(on.server.source(on.url, { onConnect: RTE.left(new Error('not today')) }))(),
      )
      expect(refused).toMatchObject({ _tag: 'ConnectionError', message: expect.stringContaining('not today') })
    },
  )

  test.skipIf(on.name === 'sqlite')('credentials come from a function, for each connection', async () => {
    const real = new URL(on.url)
    const credentials = vi.fn(async () => ({
      user: decodeURIComponent(real.username),
      password: decodeURIComponent(real.password),
    }))
    const url = Object.assign(new URL(on.url), { username: 'nobody', password: 'wrong' }).href
    const source = on.server.source(url, { credentials, pool: { maxUses: 1 } })
    rightOf(await Db.using(source, (db) => one({ db }))())
    expect(credentials).toHaveBeenCalledTimes(2)
  })

  test.runIf(on.name === 'postgres' || on.name === 'mysql')(
    'the session has the time zone that was asked for',
    async () => {
      const hour =
        on.name === 'mysql' ? Db.sql`HOUR(FROM_UNIXTIME(86400))` : Db.sql`extract(hour FROM to_timestamp(86400))`
      const read = async (db: Db.Db) =>
        Number(rightOf(await Db.execute(Db.sql`SELECT ${hour} AS h`)({ db })()).rows[0]!.h)
      expect(await read(on.db)).toBe(0)
      await withDb(on, { timeZone: '+02:00' }, async (db) => expect(await read(db)).toBe(2))
    },
  )

  test('bad options are named', async () => {
    const message = async (options: object) => leftOf(await Db.connect(on.server.source(on.url, options))()).message
    expect(await message({ pool: { max: 0 } })).toContain('pool.max must be')
    expect(await message({ pool: { min: 3, max: 2 } })).toContain('cannot be more than')
    expect(await message({ pool: { size: 2 } })).toContain('"size" is not an option')
    expect(await message({ timeout: 2 })).toContain('"timeout" is not an option')
    expect(await message({ timeoutMs: NaN })).toContain('timeoutMs must be')
  })
})

describe('a malformed URL', () => {
  test.each([postgres, mysql])('is refused without showing its password', async (source) => {
    for (const url of [
      'db://ada:12#s3cret@127.0.0.1/x',
      'db://ada:s3cret/x@127.0.0.1/x',
      'db://ada:s3cret%@127.0.0.1',
      'ada:s3cret',
    ]) {
      const credentials = () => Promise.reject(new Error('It was about to connect'))
      const error = leftOf(await Db.connect(source(url, { credentials }))())
      expect(error.message).toContain('is malformed')
      expect(inspect(error, { depth: 9 })).not.toContain('s3cret')
    }
  })
})

describe('hosts that fail', () => {
  /** A SQLite database in memory that stands for a host, and knows its own name. */
  const host = (name: string) => {
    const state = { up: true, room: Infinity, connections: [] as Array<Connection> }
    const open = async () => {
      if (!state.up || state.room-- <= 0) throw new Failure(serverError('ConnectionError', `${name} refused`))
      const connection = await sqlite(':memory:').primaries[0]!.open()
      await connection.run(
        { sql: `CREATE TABLE accounts AS SELECT ${name.at(-1)} AS id, 0 AS balance`, parameters: [] },
        false,
      )
      state.connections.push(connection)
      return connection
    }
    const stop = () => ((state.up = false), state.connections.forEach((connection) => connection.destroy()))
    return { name, open, state, stop }
  }
  type Host = ReturnType<typeof host>
  const using = (
    primaries: Array<Host>,
    replicas: Array<Host>,
    options: object,
    use: (db: Db.Db) => Promise<unknown>,
  ) => Db.using({ ...sqlite(':memory:', options), primaries, replicas }, (db) => script(use)({ db }))().then(rightOf)
  const answering = async (db: Db.Db, effect: Db.Effect<ReadonlyArray<number>> = ids) =>
    new Set(rightOf(await RTE.sequenceSeqArray(Array(6).fill(effect) as Array<typeof effect>)({ db })()).flat())

  test('reads are spread over replicas; a dead one is skipped, and later tried again', async () => {
    const [first, second] = [host('replica1'), host('replica2')]
    const { events, logger } = recorder()
    await using([host('primary0')], [first, second], { logger, pool: { retryHostMs: 10 } }, async (db) => {
      expect(await answering(db)).toEqual(new Set([1, 2]))
      expect(await answering(db, Db.withOptions({ primary: true })(ids))).toEqual(new Set([0]))
      expect(await answering(db, Db.transaction(ids, { readOnly: true }))).toEqual(new Set([0]))
      first.stop()
      expect(await answering(db)).toEqual(new Set([2]))
      second.stop()
      expect(await answering(db)).toEqual(new Set([0]))
      first.state.up = true
      await vi.waitFor(async () => expect(await answering(db)).toEqual(new Set([1])), 30_000)
    })
    expect(events.filter(({ _tag }) => _tag.startsWith('Host'))).toMatchObject([
      { _tag: 'HostDown', host: 'replica1' },
      { _tag: 'HostDown', host: 'replica2' },
      { _tag: 'HostUp', host: 'replica1' },
    ])
  })

  test('writes go to whichever writable hosts are up, and every waiter gets the real error when none is', async () => {
    const hosts = [host('primary1'), host('primary2'), host('primary3')]
    hosts[1]!.stop()
    await using(hosts, [], {}, async (db) => {
      expect(await answering(db, Db.transaction(ids))).toEqual(new Set([1, 3]))
      hosts.forEach(({ stop }) => stop())
      const outcomes = await Promise.all(Array.from({ length: 50 }, () => one({ db })()))
      for (const outcome of outcomes) expect(leftOf(outcome).message).toMatch(/primary\d refused/)
      hosts[1]!.state.up = true
      expect(await answering(db, Db.transaction(ids))).toEqual(new Set([2]))
    })
  })

  test('a server that is full serves through the connections that it granted', async () => {
    const full = host('primary1')
    full.state.room = 2
    await using([full], [], {}, async (db) => rightOf(await RTE.sequenceArray(Array(40).fill(one))({ db })()))
    expect(full.state.connections).toHaveLength(2)
  })

  test('a silent replica is skipped even if every read gives up before connecting does', async () => {
    const silent = { ...host('replica1'), open: () => new Promise<never>(() => undefined) }
    await using(
      [host('primary0')],
      [silent],
      { pool: { connectTimeoutMs: 2000, retryHostMs: Infinity } },
      async (db) => {
        expect(leftOf(await Db.withOptions({ timeoutMs: 1 })(ids)({ db })())._tag).toBe('Timeout')
        await vi.waitFor(() => expect(Db.poolFigures(db)[1]).toMatchObject({ up: false }), 30_000)
        expect(await answering(db)).toEqual(new Set([0]))
      },
    )
  })

  test('a connection that never opens times out', async () => {
    const silent = { name: 'silent', open: () => new Promise<never>(() => undefined) }
    const source = { ...sqlite(':memory:', { pool: { connectTimeoutMs: 20 } }), primaries: [silent] }
    expect(leftOf(await Db.connect(source)()).message).toBe('Connecting to silent took longer than 20 ms')
  })
})
