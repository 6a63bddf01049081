import { Kysely, MysqlDialect, PostgresDialect, SqliteDialect } from 'kysely'
import { betterSqlite3 } from '../databases.js'
import { load } from '../project.js'
import { attach } from './attach.js'

const dialects = {
  postgres: (url) => new PostgresDialect({ pool: new (load('pg').Pool)({ connectionString: url, max: 10 }) }),
  mariadb: (uri) => new MysqlDialect({ pool: load('mysql2').createPool({ uri, connectionLimit: 10, timezone: 'Z' }) }),
  'better-sqlite3': (file) => new SqliteDialect({ database: betterSqlite3(file) }),
}

export default (database, { url }) => {
  if (dialects[database] === undefined) return undefined
  const db = new Kysely({ dialect: dialects[database](url) })
  const after = (table, id, limit) =>
    db.selectFrom(table).selectAll(table).where(`${table}.id`, '>', id).orderBy(`${table}.id`).limit(limit)
  // `execute` would drop the rows that MariaDB returns, as MySQL has no RETURNING.
  const insert = async (on, rows) =>
    (await on.executeQuery(on.insertInto('events').values(rows).returningAll().compile())).rows
  const update = (on, id, amount) => on.updateTable('counters').set({ amount }).where('id', '=', id).execute()
  const ids = (rows) => rows.map(({ id }) => id)
  return {
    byKey: (id) => db.selectFrom('tracks').selectAll().where('id', '=', id).executeTakeFirst(),
    page: (id) => after('tracks', id, 50).execute(),
    all: () => db.selectFrom('tracks').selectAll().orderBy('id').execute(),
    withParents: async (id) => {
      const rows = await after('tracks', id, 100)
        .leftJoin('albums', 'albums.id', 'tracks.albumId')
        .leftJoin('artists', 'artists.id', 'albums.artistId')
        .select(['albums.title', 'albums.artistId', 'artists.name as artist'])
        .execute()
      return rows.map(({ title, artistId, artist, ...track }) =>
        Object.assign(track, { album: { id: track.albumId, title, artistId, artist: { id: artistId, name: artist } } }),
      )
    },
    withChildren: async (id) => {
      const invoices = await after('invoices', id, 50).execute()
      const rows = await db
        .selectFrom('sales')
        .leftJoin('tracks', 'tracks.id', 'sales.trackId')
        .selectAll('tracks')
        .select(['sales.id as line', 'invoiceId', 'quantity'])
        .where('invoiceId', 'in', ids(invoices))
        .orderBy('sales.id')
        .execute()
      const lines = rows.map(({ line, invoiceId, quantity, ...track }) => ({
        id: line,
        invoiceId,
        trackId: track.id,
        quantity,
        track,
      }))
      return attach(invoices, 'lines', lines, 'invoiceId')
    },
    topThree: async (id) => {
      const albums = await after('albums', id, 50).execute()
      const place = ({ fn }) =>
        fn
          .agg('row_number')
          .over((rows) => rows.partitionBy('albumId').orderBy('milliseconds', 'desc'))
          .as('n')
      const ranked = db.selectFrom('tracks').selectAll().select(place).where('albumId', 'in', ids(albums))
      const tracks = await db
        .selectFrom(ranked.as('t'))
        .select(['id', 'name', 'albumId', 'composer', 'milliseconds', 'bytes', 'price'])
        .where('n', '<=', 3)
        .orderBy('n')
        .execute()
      return attach(albums, 'tracks', tracks, 'albumId')
    },
    insert: async (row) => (await insert(db, row))[0],
    insertMany: (rows) => insert(db, rows),
    update: (id, amount) => update(db, id, amount),
    transaction: (row, id) =>
      db.transaction().execute(async (inside) => {
        const [made] = await insert(inside, row)
        await update(inside, id, row.amount)
        return made
      }),
    close: () => db.destroy(),
  }
}
