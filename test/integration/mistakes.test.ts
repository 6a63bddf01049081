/** The usual mistakes of a first day. Each message says what is wrong, and the next step. */
import { once } from 'node:events'
import { type AddressInfo, createServer, type Socket } from 'node:net'
import { describe, expect, onTestFinished, test } from 'vitest'
import { Column as C, Db, Model as M } from 'sequent-orm'
import * as Migrate from 'sequent-orm/migrate'
import { mssql } from 'sequent-orm/mssql'
import { mysql } from 'sequent-orm/mysql'
import { postgres } from 'sequent-orm/postgres'
import { sqlite } from 'sequent-orm/sqlite'
import { loadDriver } from '../../src/dialects/shared/errors.js'
import { translated } from '../../src/facade/connection/translate-error.js'
import { behindPooler, eachDatabase, leftOf } from '../support/databases.js'

const refusal = async (source: Db.Source) => leftOf(await Db.connect(source)()).message

const listening = async (serve: (socket: Socket) => void = () => undefined) => {
  const server = createServer((socket) => serve(socket.on('error', () => undefined))).listen(0, '127.0.0.1')
  await once(server, 'listening')
  onTestFinished(() => void server.close())
  return { server, host: `127.0.0.1:${(server.address() as AddressInfo).port}` }
}

/** Answers each message of a PostgreSQL client with the next of its own. */
const answering = (...answers: Array<[type: string, body: string]>) =>
  listening((socket) =>
    socket.on('data', () => {
      const [type, body] = answers.shift() ?? []
      if (type === undefined) socket.end()
      else socket.write(Buffer.from(`${type}\0\0\0${String.fromCharCode(body.length + 4)}${body}`, 'latin1'))
    }),
  )

describe('connecting', () => {
  test.each([postgres, mysql, mssql])('to a server that is down (%#)', async (source) => {
    const { server, host } = await listening()
    await once(server.close(), 'close')
    expect(await refusal(source(`${source.name}://ada:secret@${host}/shop`))).toMatch(
      new RegExp(`${host}.*Check that the server is running`),
    )
  })

  test('with no password, or a wrong one', async () => {
    const asking = await answering(['R', '\0\0\0\x0aSCRAM-SHA-256\0\0'], ['R', '\0\0\0\x0br=a,s=YQ==,i=1'])
    expect(await refusal(postgres(`postgres://ada@${asking.host}/shop`))).toContain('asks for a password, and none')
    const { host } = await answering(['E', 'SFATAL\0C28P01\0Mpassword authentication failed for user "ada"\0\0'])
    expect(await refusal(postgres(`postgres://ada:wrong@${host}/shop`))).toBe(
      'The connection to PostgreSQL failed: password authentication failed for user "ada"',
    )
  })

  test('to the port of something else', async () => {
    const { host } = await answering(['d', ''])
    expect(await refusal(postgres(`postgres://ada@${host}/shop`))).toContain('what answers there is not PostgreSQL')
  })

  test.each([
    [undefined, 'is undefined. If it comes from the environment'],
    ['', 'is empty. If it comes from the environment'],
    ['sqlite:dev.sqlite', 'is one for sqlite, whose source is in sequent-orm/sqlite'],
    ['mysql://ada@127.0.0.1/shop', 'is one for mysql'],
    [{ username: 'ada' }, '"username" is not an option of the address of PostgreSQL (they are host, port, user,'],
  ])('with %j for a URL', async (url, message) => {
    const credentials = () => Promise.reject(new Error('It was about to connect'))
    expect(await refusal(postgres(url, { credentials }))).toContain(message)
  })

  test('with no driver, from the facade too', () => {
    const missing = Object.assign(new Error("Cannot find module 'pg'"), { code: 'MODULE_NOT_FOUND' })
    const load = () =>
      loadDriver('pg', () => {
        throw missing
      })
    expect(load).toThrow('run: npm install pg')
    expect(() => {
      try {
        load()
      } catch (thrown) {
        throw translated(thrown)
      }
    }).toThrow(
      expect.objectContaining({ name: 'SequelizeConnectionError', message: expect.stringContaining('npm install pg') }),
    )
  })
})

test('an async function is no effect', async () => {
  const work = (async () => 1) as never
  await expect(Db.using(sqlite(':memory:'), work)()).rejects.toThrow('Db.using takes (db) => program({ db })')
  await expect(Db.using(sqlite(':memory:'), (db) => Db.transaction(work)({ db }))()).rejects.toThrow(
    'Db.transaction takes an effect',
  )
})

eachDatabase('a new user', (on) => {
  test('is told of a forgotten migration', async () => {
    const { User } = M.schema({ User: M.table('users', { id: C.id(), email: C.text() }) })
    const told = (name: string) => ({
      _tag: 'DatabaseError',
      message: expect.stringMatching(`${name}.*If a migration is missing, "sequent check" finds it$`),
    })
    expect(await on.failure(Db.findAll(User))).toMatchObject(told('users'))
    await on.run(Db.sync(M.schema({ User: M.table('users', { id: C.id() }) })))
    expect(await on.failure(Db.findAll(User))).toMatchObject(told('email'))
    expect(await on.failure(Db.insert(User, { email: 'email@example.com' }))).toMatchObject(told('email'))
  })

  test.runIf(on.name === 'postgres' || on.name === 'mysql')('is told to make the database', async () => {
    expect(await refusal(on.server.source(on.url.replace(/sequent_\w+/, '$&_absent')))).toMatch(
      /_absent.*CREATE DATABASE$/,
    )
  })

  // A pooler refuses the startup option that makes this connection read-only.
  test.runIf(on.name === 'postgres' && !behindPooler)('is told which table a migration could not create', async () => {
    const readOnly = postgres(on.url, { driver: { options: '-c default_transaction_read_only=on' } })
    const migrations = [{ name: '1', load: () => ({ up: ['SELECT 1'] }) }]
    const { message } = leftOf(await Db.using(readOnly, (db) => Migrate.migrate(migrations)({ db }))())
    expect(message).toMatch(/^Cannot create sequent_migrations, the table that records migrations: .*read-only/)
  })
})
