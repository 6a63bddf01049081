// The reads through Drizzle's select builder, for a database on which its relational queries do not run.
import { asc, desc, eq, getTableColumns, gt, inArray, lte, sql } from 'drizzle-orm'
import { attach } from './attach.js'

/** `query` makes a function of two arguments from a builder. A list has no placeholder, so those reads are built afresh. */
export const readsByJoins = (db, { artists, albums, tracks, invoices, sales }, query) => {
  const after = (table, key, limit, from = db.select().from(table)) =>
    from.where(gt(table.id, key)).orderBy(asc(table.id)).limit(limit)
  const ids = (rows) => rows.map(({ id }) => id)
  const byKey = query((key) => db.select().from(tracks).where(eq(tracks.id, key)))
  const withParents = query((key) => {
    const joined = db
      .select()
      .from(tracks)
      .leftJoin(albums, eq(albums.id, tracks.albumId))
      .leftJoin(artists, eq(artists.id, albums.artistId))
    return after(tracks, key, 100, joined)
  })
  const someInvoices = query((key) => after(invoices, key, 50))
  const someAlbums = query((key) => after(albums, key, 50))
  return {
    byKey: async (key) => (await byKey(key))[0],
    page: query((key) => after(tracks, key, 50)),
    all: query(() => db.select().from(tracks).orderBy(asc(tracks.id))),
    withParents: async (key) =>
      (await withParents(key)).map((row) => {
        row.albums.artist = row.artists
        row.tracks.album = row.albums
        return row.tracks
      }),
    withChildren: async (key) => {
      const parents = await someInvoices(key)
      const lines = await db
        .select({ ...getTableColumns(sales), track: tracks })
        .from(sales)
        .leftJoin(tracks, eq(tracks.id, sales.trackId))
        .where(inArray(sales.invoiceId, ids(parents)))
        .orderBy(asc(sales.id))
      return attach(parents, 'lines', lines, 'invoiceId')
    },
    topThree: async (key) => {
      const parents = await someAlbums(key)
      const columns = getTableColumns(tracks)
      const n = sql`row_number() over (partition by ${tracks.albumId} order by ${desc(tracks.milliseconds)})`.as('n')
      const ranked = db
        .select({ ...columns, n })
        .from(tracks)
        .where(inArray(tracks.albumId, ids(parents)))
        .as('ranked')
      const longest = await db
        .select(Object.fromEntries(Object.keys(columns).map((name) => [name, ranked[name]])))
        .from(ranked)
        .where(lte(ranked.n, 3))
        .orderBy(asc(ranked.n))
      return attach(parents, 'tracks', longest, 'albumId')
    },
  }
}
