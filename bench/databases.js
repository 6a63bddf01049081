// Scratch databases. Commits do not wait for the disk where that is the database's own setting, so the clients show.
import { existsSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { load } from './project.js'

const name = `sequent_bench_${process.pid}`
const within = (url) => Object.assign(new URL(url), { pathname: name }).href
const { POSTGRES_URL = 'postgres://postgres@127.0.0.1:5432/postgres', MYSQL_URL = 'mysql://root@127.0.0.1:3306' } =
  process.env

const onPostgres = async (sql, url = POSTGRES_URL) => {
  const client = new (load('pg').Client)(url)
  await client.connect()
  await client.query(sql).finally(() => client.end())
}

const onMysql = async (sql) => {
  const client = await load('mysql2/promise').createConnection(MYSQL_URL)
  await client.query(sql).finally(() => client.end())
}

export const sourceOf = {
  postgres: (url) => load('sequent-orm/postgres').postgres(url),
  mariadb: (url) => load('sequent-orm/mysql').mysql(url),
  sqlite3: (url) => load('sequent-orm/sqlite').sqlite(url),
  'better-sqlite3': (url) => load('sequent-orm/sqlite').sqlite(url, { engine: 'better-sqlite3' }),
}

/** Sequent's commits survive a power cut, which the package's own default does not give, so every contender gets that. */
export const betterSqlite3 = (file) => load('better-sqlite3')(file).exec('PRAGMA synchronous = FULL')

const file = (engine) => async () => {
  const folder = mkdtempSync(join(existsSync('/dev/shm') ? '/dev/shm' : tmpdir(), name))
  const url = join(folder, 'shop.sqlite')
  load('better-sqlite3')(url).exec('PRAGMA journal_mode = WAL').close()
  return {
    url,
    source: sourceOf[engine](url),
    drop: () => rmSync(folder, { recursive: true }),
  }
}

export const databases = {
  postgres: async () => {
    await onPostgres(`CREATE DATABASE ${name}`)
    await onPostgres(`ALTER DATABASE ${name} SET synchronous_commit = off`)
    const url = within(POSTGRES_URL)
    return {
      url,
      source: sourceOf.postgres(url),
      analyse: () => onPostgres('VACUUM ANALYZE', url),
      drop: () => onPostgres(`DROP DATABASE ${name} WITH (FORCE)`),
    }
  },
  mariadb: async () => {
    await onMysql(`CREATE DATABASE ${name}`)
    const url = within(MYSQL_URL)
    return {
      url,
      source: sourceOf.mariadb(url),
      analyse: () =>
        onMysql(
          `ANALYZE TABLE ${['artists', 'albums', 'tracks', 'invoices', 'sales'].map((table) => `${name}.${table}`)}`,
        ),
      drop: () => onMysql(`DROP DATABASE ${name}`),
    }
  },
  sqlite3: file('sqlite3'),
  'better-sqlite3': file('better-sqlite3'),
}
