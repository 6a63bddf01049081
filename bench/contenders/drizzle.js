// Drizzle's queries, built on each call or prepared once. The relational ones need LATERAL, which MariaDB lacks.
import { defineRelations, eq, sql } from 'drizzle-orm'
import { betterSqlite3 } from '../databases.js'
import { load } from '../project.js'
import { readsByJoins } from './drizzle-joins.js'

const setUps = {
  postgres: async (url) => {
    const core = await import('drizzle-orm/pg-core')
    const { drizzle } = await import('drizzle-orm/node-postgres')
    const client = new (load('pg').Pool)({ connectionString: url, max: 10 })
    const instant = () => core.timestamp({ withTimezone: true })
    return {
      ...core,
      table: core.pgTable,
      id: () => core.integer().primaryKey().generatedByDefaultAsIdentity(),
      decimal: core.numeric,
      instant,
      drizzle,
      client,
      close: () => client.end(),
    }
  },
  mariadb: async (uri) => {
    const core = await import('drizzle-orm/mysql-core')
    const { drizzle } = await import('drizzle-orm/mysql2')
    const client = load('mysql2/promise').createPool({ uri, connectionLimit: 10, timezone: 'Z' })
    return {
      ...core,
      table: core.mysqlTable,
      integer: core.int,
      id: () => core.int().primaryKey().autoincrement(),
      instant: core.datetime,
      drizzle,
      client,
      close: () => client.end(),
    }
  },
  'better-sqlite3': async (file) => {
    const core = await import('drizzle-orm/sqlite-core')
    const { drizzle } = await import('drizzle-orm/better-sqlite3')
    const client = betterSqlite3(file)
    return {
      ...core,
      table: core.sqliteTable,
      id: () => core.integer().primaryKey(),
      decimal: core.text,
      instant: core.text,
      drizzle,
      client,
      close: () => client.close(),
    }
  },
}

export default (prepared) =>
  async (database, { url }) => {
    if (setUps[database] === undefined) return undefined
    const { table, id, integer, text, decimal, instant, drizzle, client, close } = await setUps[database](url)
    const tables = {
      artists: table('artists', { id: id(), name: text() }),
      albums: table('albums', { id: id(), title: text(), artistId: integer() }),
      tracks: table('tracks', {
        id: id(),
        name: text(),
        albumId: integer(),
        composer: text(),
        milliseconds: integer(),
        bytes: integer(),
        price: decimal(),
      }),
      invoices: table('invoices', { id: id(), city: text(), issuedAt: instant(), total: decimal() }),
      sales: table('sales', { id: id(), invoiceId: integer(), trackId: integer(), quantity: integer() }),
    }
    const events = table('events', { id: id(), kind: text(), amount: integer() })
    const counters = table('counters', { id: id(), amount: integer() })
    const relations = defineRelations(tables, (r) => ({
      albums: {
        artist: r.one.artists({ from: r.albums.artistId, to: r.artists.id }),
        tracks: r.many.tracks({ from: r.albums.id, to: r.tracks.albumId }),
      },
      tracks: { album: r.one.albums({ from: r.tracks.albumId, to: r.albums.id }) },
      invoices: { lines: r.many.sales({ from: r.invoices.id, to: r.sales.invoiceId }) },
      sales: { track: r.one.tracks({ from: r.sales.trackId, to: r.tracks.id }) },
    }))
    const db = drizzle({ client, relations, jit: prepared })
    let statements = 0
    const query = (build) => {
      if (!prepared) return async (a, b) => build(a, b)
      const statement = build(sql.placeholder('a'), sql.placeholder('b')).prepare(`drizzle${statements++}`)
      return async (a, b) => statement.execute({ a, b })
    }
    const after = (key, limit) => ({ where: { id: { gt: key } }, orderBy: { id: 'asc' }, limit })
    // Drizzle knows no RETURNING for MySQL, and gives only the ids there.
    const isMysql = database === 'mariadb'
    const insert = (on, rows) => on.insert(events).values(rows)[isMysql ? '$returningId' : 'returning']()
    const whole = (made, row) => (isMysql ? { ...made, ...row } : made)
    const update = (on, key, amount) => on.update(counters).set({ amount }).where(eq(counters.id, key))
    const insertOne = query((kind, amount) => insert(db, { kind, amount }))
    const onServer = (row, key) =>
      db.transaction(async (inside) => {
        const [made] = await insert(inside, row)
        await update(inside, key, row.amount)
        return whole(made, row)
      })
    const onFile = async (row, key) =>
      db.transaction((inside) => {
        const made = insert(inside, row).get()
        update(inside, key, row.amount).run()
        return made
      })
    const relational = () => ({
      byKey: query((key) => db.query.tracks.findFirst({ where: { id: { eq: key } } })),
      page: query((key) => db.query.tracks.findMany(after(key, 50))),
      all: query(() => db.query.tracks.findMany({ orderBy: { id: 'asc' } })),
      withParents: query((key) =>
        db.query.tracks.findMany({ ...after(key, 100), with: { album: { with: { artist: true } } } }),
      ),
      withChildren: query((key) =>
        db.query.invoices.findMany({
          ...after(key, 50),
          with: { lines: { orderBy: { id: 'asc' }, with: { track: true } } },
        }),
      ),
      topThree: query((key) =>
        db.query.albums.findMany({
          ...after(key, 50),
          with: { tracks: { orderBy: { milliseconds: 'desc' }, limit: 3 } },
        }),
      ),
    })
    return {
      ...(isMysql ? readsByJoins(db, tables, query) : relational()),
      insert: async (row) => whole((await insertOne(row.kind, row.amount))[0], row),
      insertMany: async (rows) => {
        const made = await insert(db, rows)
        return isMysql ? made.map((each, index) => whole(each, rows[index])) : made
      },
      update: query((key, amount) => update(db, key, amount)),
      transaction: database === 'better-sqlite3' ? onFile : onServer,
      close,
    }
  }
