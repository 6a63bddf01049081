import { pipe } from 'fp-ts/lib/function.js'
import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { Column as C, Db, Model as M, Query as Q, Where as W } from 'sequent-orm'
import { mssql } from 'sequent-orm/mssql'
import { leftOf, rightOf } from '../support/databases.js'
import { count, error, result, ROLLED_BACK, SILENCE, SOCKET_LOST, StandIn } from './stand-in.js'

const { User, Sample } = M.schema(
  {
    User: M.table('users', { id: C.id(), email: C.unique(C.text(100)) }),
    Sample: M.table('samples', {
      big: C.bigint(),
      price: C.decimal(30, 2),
      at: C.timestamp(),
      day: C.date(),
      time: C.time(),
      token: C.uuid(),
      on: C.boolean(),
      single: C.float(32),
      bytes: C.nullable(C.binary()),
      text: C.text(),
      count: C.integer(53),
    }),
  },
  {},
)

const URL = 'mssql://sa:p%40ss-word@127.0.0.1:1434/shop'
const users = Db.findAll(Q.from(User))
const rename = Db.update(pipe(Q.from(User), Q.where({ id: 1 })), { email: 'new' })

let server: StandIn
let db: Db.Db
const run = async (effect) => rightOf(await effect({ db })())
const failure = async (effect) => leftOf(await effect({ db })())
const verbs = () => server.statements.map((text) => text.replace(/^(SELECT|UPDATE) .*/, '$1'))

beforeEach(async () => {
  server = new StandIn()
  db = rightOf(await Db.connect(mssql(URL, { pool: { max: 1 } }))())
})

afterEach(async () => {
  await Db.close(db)()
  vi.restoreAllMocks()
})

describe('connecting', () => {
  const configOf = async (source) => {
    rightOf(await Db.using(source, (db) => users({ db }))())
    return server.connections.at(-1).config
  }

  test('takes the address from the URL, and checks certificates unless told not to', async () => {
    expect(await configOf(mssql(URL))).toMatchObject({
      server: '127.0.0.1',
      authentication: { options: { userName: 'sa', password: 'p@ss-word' } },
      options: { port: 1434, database: 'shop', encrypt: true, trustServerCertificate: false, requestTimeout: 0 },
    })
    const { options } = await configOf(
      mssql(`${URL}?trustServerCertificate=true&appName=x`, {
        driver: { options: { packetSize: 8192, useUTC: false } },
      }),
    )
    expect(options).toMatchObject({ trustServerCertificate: true, appName: 'x', packetSize: 8192, useUTC: true })
    expect((await configOf(mssql(URL, { tls: false }))).options.encrypt).toBe(false)
  })

  test('refuses an option that it does not know', async () => {
    for (const query of ['encrpyt=false', 'encrypt=no']) {
      expect(leftOf(await Db.connect(mssql(`${URL}?${query}`))()).message).toContain(query.split('=')[0])
    }
  })

  test('a failed login is a ConnectionError', async () => {
    server.loginError = Object.assign(new Error("Login failed for user 'sa'."), { code: 'ELOGIN' })
    expect(leftOf(await Db.connect(mssql(URL))())).toMatchObject({
      _tag: 'ConnectionError',
      message: expect.stringContaining('Login failed'),
    })
  })

  test('closing ends every connection', async () => {
    await Db.close(db)()
    expect(server.connections.map(({ closed }) => closed)).toEqual([true])
  })
})

describe('values', () => {
  const row = {
    big: 2n ** 63n - 1n,
    price: '1234567890123456789012345678.90',
    at: new Date('0001-01-01T00:00:00.001Z'),
    day: '2024-02-29',
    time: '10:00:00.000001',
    token: '0a000000-0000-4000-8000-00000000000f',
    on: true,
    single: 0.1,
    bytes: null,
    text: 'é'.repeat(4001),
    count: 2 ** 53 - 1,
  }
  const stored = [
    '9223372036854775807',
    row.price,
    row.at,
    new Date('2024-02-29'),
    row.time,
    row.token.toUpperCase(),
    true,
    Math.fround(0.1),
    null,
    row.text,
    '9007199254740991',
  ]

  test('travel in forms that tedious does not round', async () => {
    server.answers(/INSERT/, count(1), ...result(Object.keys(row), [stored]))
    expect(await run(Db.insert(Sample, row))).toEqual(row)
    const { via, declared, values } = server.received.at(-1)!
    expect(via).toBe('sp_executesql')
    expect(values).toEqual([
      stored[0],
      row.price,
      '0001-01-01 00:00:00.001',
      row.day,
      row.time,
      row.token,
      1,
      Math.fround(0.1),
      null,
      row.text,
      2n ** 53n - 1n,
    ])
    expect(declared.replace(/@p\d+ /g, '').split(', ')).toEqual([
      ...Array(6).fill('nvarchar(4000)'),
      'int',
      'float',
      'nvarchar(4000)',
      'nvarchar(max)',
      'bigint',
    ])
  })

  test('of different lengths share one declaration, and so one plan on the server', async () => {
    for (const email of ['', 'a', 'a'.repeat(99)]) await run(Db.findAll(pipe(Q.from(User), Q.where({ email }))))
    expect(new Set(server.received.slice(-3).map(({ sql, declared }) => sql + declared)).size).toBe(1)
  })

  test('with no column are read as the type that the server reports', async () => {
    const columns = [
      ['big', 'IntN', 8],
      ['small', 'IntN', 4],
      ['day', 'Date'],
      ['token', 'UniqueIdentifier'],
    ]
    server.answers(
      /report/,
      ...result(['earlier'], [['x']]),
      ...result(columns, [['9007199254740993', 1, new Date(0), 'AB']]),
    )
    expect((await run(Db.execute(Db.sql`EXEC report`))).rows).toEqual([
      { big: 9007199254740993n, small: 1, day: '1970-01-01', token: 'ab' },
    ])
    expect(server.received.at(-1)!.via).toBe('batch')
  })

  test('a list of 100,000 is one parameter', async () => {
    await run(Db.findAll(pipe(Q.from(User), Q.where({ id: W.in(Array.from({ length: 100_000 }, (_, id) => id)) }))))
    expect(server.received.at(-1)!.declared).toBe('@p1 nvarchar(max)')
  })
})

describe('writes', () => {
  test('count their own rows and not those of a trigger', async () => {
    server.answers(/UPDATE/, count(7), count(1))
    expect(await run(rename)).toBe(1)
  })

  test('match returned rows to their input in whatever order they come', async () => {
    server.answers(
      /MERGE/,
      count(2),
      ...result(
        ['id', 'email', 'ordinal'],
        [
          [8, 'b', 1],
          [9, 'a', 0],
        ],
      ),
    )
    expect(await run(Db.insertMany(User, [{ email: 'a' }, { email: 'b' }]))).toEqual([
      { id: 9, email: 'a' },
      { id: 8, email: 'b' },
    ])
  })

  test('past the limits are split inside one transaction', async () => {
    const emails = Array.from({ length: 2500 }, (_, index) => `u${index}`)
    server.computes(/MERGE|INSERT/, ({ values }) =>
      result(
        ['id', 'email', 'ordinal'],
        values.map((email, index) => [1, email, index]),
      ),
    )
    const rows = await run(
      Db.insertMany(
        User,
        emails.map((email) => ({ email })),
      ),
    )
    expect(rows.map(({ email }) => email)).toEqual(emails)
    expect([server.statements[0], server.statements.at(-1)]).toEqual(['BEGIN at level 2', 'COMMIT'])
    expect(Math.max(...server.received.map(({ values }) => values.length))).toBeLessThanOrEqual(1000)
  })
})

describe('errors', () => {
  const ENDED = error(3621, 'The statement has been terminated.')

  test.each([
    [
      2627,
      "Violation of UNIQUE KEY constraint 'UQ_email'. Cannot insert duplicate key in object 'dbo.users'. The duplicate key value is (new).",
      { _tag: 'UniqueViolation', constraint: 'UQ_email', table: 'users' },
    ],
    [
      2601,
      "Cannot insert duplicate key row in object 'dbo.users' with unique index 'by_email'. The duplicate key value is (new).",
      { _tag: 'UniqueViolation', constraint: 'by_email', table: 'users' },
    ],
    [
      547,
      'The UPDATE statement conflicted with the FOREIGN KEY constraint "FK_boss". The conflict occurred in database "shop", table "dbo.bosses", column \'id\'.',
      { _tag: 'ForeignKeyViolation', constraint: 'FK_boss', table: undefined },
    ],
    [
      547,
      'The UPDATE statement conflicted with the CHECK constraint "has_at". The conflict occurred in database "shop", table "dbo.users", column \'email\'.',
      { _tag: 'CheckViolation', constraint: 'has_at', columns: ['email'] },
    ],
    [
      515,
      "Cannot insert the value NULL into column 'email', table 'shop.dbo.users'; column does not allow nulls. UPDATE fails.",
      { _tag: 'NotNullViolation', table: 'users', columns: ['email'] },
    ],
    [1205, 'Transaction (Process ID 52) was deadlocked.', { _tag: 'Deadlock', retryable: true }],
    [1222, 'Lock request time out period exceeded.', { _tag: 'LockTimeout', retryable: true }],
    [
      3960,
      'Snapshot isolation transaction aborted due to update conflict.',
      { _tag: 'SerializationFailure', retryable: true },
    ],
    [245, "Conversion failed when converting the nvarchar value 'new' to data type int.", { _tag: 'DatabaseError' }],
  ])('%i is told apart, alone or among others, and shows no value', async (number, message, expected) => {
    for (const others of [[], [ENDED]]) {
      server.answers(/UPDATE/, error(number, message), ...others)
      const found = await failure(rename)
      expect(found).toMatchObject(expected)
      expect(found.message).not.toContain('new')
    }
    expect(server.connections).toHaveLength(1)
  })

  test('rows that came before an error are not a result', async () => {
    server.answers(/SELECT/, ...result(['id', 'email'], [[1, 'a']]), error(8134, 'Divide by zero error encountered.'))
    expect(await failure(users)).toMatchObject({ _tag: 'DatabaseError' })
  })

  test.each([
    ['a lost socket', SOCKET_LOST],
    ['a fatal error', error(596, 'Cannot continue the execution because the session is in the kill state.', 21)],
  ])('after %s the connection is replaced', async (_, token) => {
    server.answers(/UPDATE/, token)
    expect(await failure(rename)).toMatchObject({ _tag: 'ConnectionError' })
    await run(users)
    expect(server.connections.map(({ closed }) => closed)).toEqual([true, false])
  })

  test('a connection that is lost while idle is replaced', async () => {
    const [first] = server.connections
    first._onSocketError(new Error('read ECONNRESET'))
    await new Promise((resolve) => first.once('error', resolve))
    expect(await run(users)).toEqual([])
  })

  test('a statement past its time is cancelled, and the connection goes on', async () => {
    server.answers(/UPDATE/, SILENCE)
    expect(await failure(Db.withOptions({ timeoutMs: 500 })(rename))).toMatchObject({ _tag: 'Timeout' })
    await run(users)
    expect(server.connections).toHaveLength(1)
  })
})

describe('transactions', () => {
  test('go through the transaction manager, and put the isolation level back', async () => {
    await run(Db.transaction(rename, { isolation: 'serializable' }))
    expect(verbs()).toEqual(['BEGIN at level 4', 'UPDATE', 'COMMIT', 'SET TRANSACTION ISOLATION LEVEL READ COMMITTED'])
    expect(server.received.slice(-4).map(({ via }) => via)).toEqual([
      'transaction manager',
      'sp_executesql',
      'transaction manager',
      'batch',
    ])
  })

  test('nest by savepoints, which are never released', async () => {
    const undone = pipe(
      Db.transaction(
        pipe(
          rename,
          RTE.flatMap(() => RTE.left('no')),
        ),
      ),
      RTE.orElse(() => Db.transaction(users)),
    )
    await run(Db.transaction(undone))
    expect(verbs()).toEqual([
      'BEGIN at level 2',
      'SAVE sequent_1',
      'UPDATE',
      'ROLLBACK sequent_1',
      'SAVE sequent_2',
      'SELECT',
      'COMMIT',
    ])
  })

  test('that the server has rolled back run nothing more, and do not commit', async () => {
    server.answers(/UPDATE/, error(1205, 'Transaction was deadlocked.', 13), ROLLED_BACK)
    const carryingOn = pipe(
      rename,
      RTE.orElse(() => rename),
      RTE.orElse(() => RTE.right(0)),
    )
    expect(['Deadlock', 'TransactionAborted']).toContain((await failure(Db.transaction(carryingOn)))._tag)
    expect(verbs()).toEqual(['BEGIN at level 2', 'UPDATE'])
  })

  test('whose connection is lost at the commit have an unknown outcome', async () => {
    server.answers(/COMMIT/, SOCKET_LOST)
    expect(await failure(Db.transaction(rename))).toMatchObject({ _tag: 'CommitUnknown' })
  })

  test('clear their settings afterwards, even on a rollback', async () => {
    await failure(Db.transaction(RTE.left('no'), { settings: { tenant: '7' } }))
    expect(server.received.slice(-4).map(({ sql, values }) => (values.length > 0 ? values : sql))).toEqual([
      ['tenant', '7'],
      'BEGIN at level 2',
      'ROLLBACK',
      ['tenant', null],
    ])
  })

  test('cannot be read-only', async () => {
    expect(await failure(Db.transaction(users, { readOnly: true }))).toMatchObject({
      _tag: 'Unsupported',
      dialect: 'SQL Server',
    })
  })
})

describe('streams', () => {
  const many = result(
    ['id', 'email'],
    Array.from({ length: 95 }, (_, id) => [id, `u${id}`]),
  )
  const stream = () => Db.stream(Q.from(User), { batchSize: 10 })({ db })

  test('read no further ahead than one batch', async () => {
    server.answers(/SELECT/, ...many)
    const ids: Array<number> = []
    for await (const row of stream()) {
      await new Promise(setImmediate)
      expect(server.rowsSent - ids.push(rightOf(row).id)).toBeLessThan(10)
    }
    expect(ids).toEqual(Array.from({ length: 95 }, (_, id) => id))
  })

  test('that are left early cancel the rest, and free the connection', async () => {
    server.answers(/SELECT/, ...many)
    for await (const row of stream()) if (rightOf(row).id === 12) break
    await run(users)
    expect([server.rowsSent, server.connections.length]).toEqual([20, 1])
  })

  test('end with the error that stops them', async () => {
    server.answers(/SELECT/, ...many.slice(0, 16), SOCKET_LOST)
    const tags: Array<string> = []
    for await (const row of stream()) tags.push(row._tag === 'Left' ? row.left._tag : 'row')
    expect(tags).toEqual([...Array(10).fill('row'), 'ConnectionError'])
  })
})
