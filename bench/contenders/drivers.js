// Each driver at its fastest: prepared statements, a pool of 10, and array rows where it has them.
import { betterSqlite3 } from '../databases.js'
import { load } from '../project.js'

const inTransaction = async (run, begin, work) => {
  await run(begin)
  const result = await work(run)
  await run('COMMIT')
  return result
}

const postgres = (url) => {
  const pool = new (load('pg').Pool)({ connectionString: url, max: 10 })
  const names = new Map()
  const on = (client) => async (text, values) => {
    if (values === undefined) return client.query(text)
    if (!names.has(text)) names.set(text, `s${names.size}`)
    return (await client.query({ name: names.get(text), text, values, rowMode: 'array' })).rows
  }
  return {
    spell: (sql, position = 0) => sql.replace(/\?/g, () => `$${++position}`),
    run: on(pool),
    transaction: async (work) => {
      const client = await pool.connect()
      return inTransaction(on(client), 'BEGIN', work).finally(() => client.release())
    },
    close: () => pool.end(),
  }
}

const mariadb = (uri) => {
  const pool = load('mysql2').createPool({ uri, connectionLimit: 10, rowsAsArray: true, timezone: 'Z' })
  const on = (client) => (sql, values) =>
    new Promise((resolve, reject) =>
      client[values === undefined ? 'query' : 'execute'](sql, values, (error, rows) =>
        error ? reject(error) : resolve(rows),
      ),
    )
  return {
    spell: (sql) => sql.replaceAll('"', '`'),
    run: on(pool),
    transaction: async (work) => {
      const client = await new Promise((resolve) => pool.getConnection((_, connection) => resolve(connection)))
      return inTransaction(on(client), 'START TRANSACTION', work).finally(() => client.release())
    },
    close: () => new Promise((done) => pool.end(done)),
  }
}

const onFile = (prepare, execute) => {
  const statements = new Map()
  const run = (sql, values = []) => {
    if (!statements.has(sql)) statements.set(sql, prepare(sql))
    return execute(statements.get(sql), values)
  }
  return {
    spell: (sql) => sql,
    run,
    transaction: (work) => inTransaction(run, 'BEGIN IMMEDIATE', work),
    close: () => undefined,
  }
}

const sqlite3 = (file) => {
  const database = new (load('sqlite3').Database)(file)
  return onFile(
    (sql) => database.prepare(sql),
    (statement, values) =>
      new Promise((resolve, reject) =>
        statement.all(values, (error, rows) =>
          error ? reject(error) : resolve(rows.map((row) => Object.values(row))),
        ),
      ),
  )
}

const better = (file) => {
  const database = betterSqlite3(file)
  const withArrayRows = (statement) => (statement.reader ? statement.raw() : statement)
  return onFile(
    (sql) => withArrayRows(database.prepare(sql)),
    (statement, values) => (statement.reader ? statement.all(values) : statement.run(values)),
  )
}

export const drivers = { postgres, mariadb, sqlite3, 'better-sqlite3': better }
