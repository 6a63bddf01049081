/** Gives a suite an empty database of its own on each server. `DATABASES=sqlite,postgres` narrows the list. */
import { randomBytes } from 'node:crypto'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import mysql2 from 'mysql2/promise'
import pg from 'pg'
import { afterAll, beforeAll, describe } from 'vitest'
import { Db, type DbError } from 'sequent-orm'
import { mssql } from 'sequent-orm/mssql'
import { mysql } from 'sequent-orm/mysql'
import { postgres } from 'sequent-orm/postgres'
import { sqlite } from 'sequent-orm/sqlite'
import { sessionOf } from '../../src/effects/session.js'

export type DatabaseName = 'sqlite' | 'postgres' | 'mysql' | 'mssql'

/** A pooler in transaction mode keeps no state of a session, such as a temporary table, between transactions. */
export const behindPooler = Boolean(process.env.BEHIND_POOLER)

export interface Scratch {
  /** A URL, or a file's path for SQLite. */
  readonly url: string
  readonly drop: () => Promise<unknown>
}

const onPostgres = async (sql: string) => {
  const client = new pg.Client(process.env.POSTGRES_URL)
  await client.connect()
  await client.query(sql).finally(() => client.end())
}

const onMysql = async (sql: string) => {
  const client = await mysql2.createConnection(process.env.MYSQL_URL!)
  await client.query(sql).finally(() => client.end())
}

const onMssql = async (sql: string) => {
  const db = rightOf(await Db.connect(mssql(process.env.MSSQL_URL!))())
  await sessionOf({ db })
    .use('write', (runner) => runner.run({ sql, parameters: [] }, false))
    .finally(Db.close(db))
}

const inDatabase = (url: string | undefined, pathname: string) => Object.assign(new URL(url!), { pathname }).href

interface Server {
  readonly name: DatabaseName
  readonly label: string
  readonly available: boolean
  readonly create: (name: string) => Promise<Scratch>
  readonly source: (url: string, options?: object) => Db.Source
}

const createFile = async (name: string) => {
  const folder = mkdtempSync(join(tmpdir(), name))
  return { url: join(folder, 'test.sqlite'), drop: async () => rmSync(folder, { recursive: true }) }
}

/** Text compares by code point on every server, so that one expectation serves them all. */
const SERVERS: ReadonlyArray<Server> = [
  { name: 'sqlite', label: 'sqlite', available: true, create: createFile, source: sqlite },
  {
    name: 'sqlite',
    label: 'better-sqlite3',
    available: true,
    create: createFile,
    source: (url, options) => sqlite(url, { ...options, engine: 'better-sqlite3' }),
  },
  {
    name: 'postgres',
    label: 'postgres',
    available: Boolean(process.env.POSTGRES_URL),
    create: async (name) => {
      await onPostgres(`CREATE DATABASE ${name} TEMPLATE template0 ENCODING 'UTF8' LC_COLLATE 'C'`)
      await onPostgres(`ALTER DATABASE ${name} SET synchronous_commit = off`)
      return {
        url: inDatabase(process.env.POSTGRES_URL, name),
        drop: () => onPostgres(`DROP DATABASE ${name} WITH (FORCE)`),
      }
    },
    source: postgres,
  },
  {
    name: 'mysql',
    label: 'mysql',
    available: Boolean(process.env.MYSQL_URL),
    create: async (name) => {
      await onMysql(`CREATE DATABASE ${name} COLLATE utf8mb4_nopad_bin`).catch(() =>
        onMysql(`CREATE DATABASE ${name} COLLATE utf8mb4_0900_bin`),
      )
      return { url: inDatabase(process.env.MYSQL_URL, name), drop: () => onMysql(`DROP DATABASE ${name}`) }
    },
    source: mysql,
  },
  {
    name: 'mssql',
    label: 'mssql',
    available: Boolean(process.env.MSSQL_URL),
    create: async (name) => {
      await onMssql(`CREATE DATABASE ${name} COLLATE Latin1_General_100_BIN2`)
      return {
        url: inDatabase(process.env.MSSQL_URL, name),
        drop: () => onMssql(`ALTER DATABASE ${name} SET SINGLE_USER WITH ROLLBACK IMMEDIATE; DROP DATABASE ${name}`),
      }
    },
    source: mssql,
  },
]

export const servers = SERVERS.filter(
  ({ available, label }) => available && (process.env.DATABASES?.split(',').includes(label) ?? true),
)

export const scratchOn = (server: Server) => server.create(`sequent_${randomBytes(6).toString('hex')}`)

export const rightOf = <A>(outcome: { _tag: 'Right'; right: A } | { _tag: 'Left'; left: unknown }): A => {
  if (outcome._tag === 'Right') return outcome.right
  throw new Error(`Expected a Right, but got ${(outcome.left as DbError).message ?? outcome.left}`, {
    cause: outcome.left,
  })
}

export const leftOf = <Err>(outcome: { _tag: 'Right' } | { _tag: 'Left'; left: Err }): Err => {
  if (outcome._tag === 'Left') return outcome.left
  throw new Error('Expected a Left, but got a Right')
}

/** `db` and `url` are there once the suite's tests start. */
export class TestDatabase {
  db!: Db.Db
  url!: string

  constructor(readonly server: Server) {}

  get name() {
    return this.server.name
  }

  /** Runs an effect that must succeed. */
  run = async <A>(effect: Db.Effect<A>) => rightOf(await effect({ db: this.db })())

  /** Runs an effect that must fail. */
  failure = async (effect: Db.Effect<unknown>) => leftOf(await effect({ db: this.db })())

  /** Runs SQL as it is, and gives the driver's own rows. */
  raw = async (sql: string) =>
    (await sessionOf({ db: this.db }).use('write', (runner) => runner.run({ sql, parameters: [] }, false))).rows
}

export const eachDatabase = (title: string, suite: (on: TestDatabase) => void, only?: ReadonlyArray<DatabaseName>) => {
  const chosen = servers.filter(({ name }) => only?.includes(name) ?? true)
  if (chosen.length === 0) describe.skip(title, () => undefined)
  for (const server of chosen) {
    describe(`${title} on ${server.label}`, () => {
      const on = new TestDatabase(server)
      let scratch: Scratch
      beforeAll(async () => {
        scratch = await scratchOn(server)
        on.url = scratch.url
        on.db = rightOf(await Db.connect(server.source(scratch.url))())
      })
      afterAll(async () => {
        await Db.close(on.db)()
        await scratch.drop()
      })
      suite(on)
    })
  }
}
