import { flow, pipe } from 'fp-ts/lib/function.js'
import { beforeAll, expect, test } from 'vitest'
import { Column as C, Db, Expr as E, Model as M, Query as Q, Where as W } from 'sequent-orm'
import { loadChinook } from '../support/chinook.js'
import { eachDatabase } from '../support/databases.js'

const snakeCase = (name) => name.replace(/(?<=[a-z])[A-Z]/g, '_$&').toLowerCase()

/** Names are written as SQLite and MySQL have them. PostgreSQL's copy is in snake case. */
const declare = (spell) => {
  const table = (name, columns) =>
    M.table(
      spell(name),
      Object.fromEntries(Object.entries(columns).map(([field, column]) => [field, C.named(spell(field))(column)])),
    )
  const key = C.primaryKey(C.integer())
  const text = C.nullable(C.text())
  return M.schema(
    {
      Artist: table('Artist', { ArtistId: key, Name: text }),
      Album: table('Album', { AlbumId: key, Title: C.text(), ArtistId: C.integer() }),
      Track: table('Track', {
        TrackId: key,
        Name: C.text(),
        AlbumId: C.nullable(C.integer()),
        Composer: text,
        Milliseconds: C.integer(),
        UnitPrice: C.decimal(10, 2),
      }),
      Playlist: table('Playlist', { PlaylistId: key, Name: text }),
      PlaylistTrack: table('PlaylistTrack', { PlaylistId: key, TrackId: key }),
      Invoice: table('Invoice', {
        InvoiceId: key,
        InvoiceDate: C.timestamp({ precision: 0, zoned: false }),
        Total: C.decimal(10, 2),
      }),
      InvoiceLine: table('InvoiceLine', {
        InvoiceLineId: key,
        InvoiceId: C.integer(),
        TrackId: C.integer(),
        UnitPrice: C.decimal(10, 2),
        Quantity: C.integer(),
      }),
    },
    {
      Artist: { albums: M.hasMany('Album', 'ArtistId') },
      Album: { artist: M.belongsTo('Artist', 'ArtistId'), tracks: M.hasMany('Track', 'AlbumId') },
      Track: {
        album: M.belongsTo('Album', 'AlbumId'),
        playlists: M.belongsToMany('Playlist', 'PlaylistTrack', 'TrackId', 'PlaylistId'),
      },
      Playlist: { tracks: M.belongsToMany('Track', 'PlaylistTrack', 'PlaylistId', 'TrackId') },
      Invoice: { lines: M.hasMany('InvoiceLine', 'InvoiceId') },
      InvoiceLine: { track: M.belongsTo('Track', 'TrackId') },
    },
  )
}

eachDatabase(
  'Chinook',
  (on) => {
    const spell = on.name === 'postgres' ? snakeCase : (name) => name
    const { Artist, Playlist, Invoice, Track } = declare(spell)
    const asText = (rows) => rows.map((row) => row.map((value) => (value === null ? null : String(value))))
    const byHand = async (sql) => asText(await on.raw(sql.replace(/\b[A-Z][a-z]\w+/g, spell)))
    const all = (query) => on.run(Db.findAll(query))
    const orNone = (rows) => (rows.length === 0 ? [undefined] : rows)
    beforeAll(() => loadChinook(on))

    test('artists, albums, tracks and their playlists', async () => {
      const tracks = flow(Q.orderBy('TrackId'), Q.include('playlists', Q.orderBy('PlaylistId')))
      const artists = await all(
        pipe(
          Q.from(Artist),
          Q.orderBy('ArtistId'),
          Q.include('albums', flow(Q.orderBy('AlbumId'), Q.include('tracks', tracks))),
        ),
      )
      const flat = artists.flatMap((artist) =>
        orNone(artist.albums).flatMap((album) =>
          orNone(album?.tracks ?? []).flatMap((track) =>
            orNone(track?.playlists ?? []).map((list) =>
              [artist.Name, album?.Title, track?.Name, track?.Composer, track?.UnitPrice, list?.Name].map(
                (value) => value ?? null,
              ),
            ),
          ),
        ),
      )
      expect(flat).toHaveLength(8786)
      expect(flat).toEqual(
        await byHand(`SELECT r.Name, a.Title, t.Name AS n2, t.Composer, t.UnitPrice, p.Name AS n3 FROM Artist r
          LEFT JOIN Album a ON a.ArtistId = r.ArtistId LEFT JOIN Track t ON t.AlbumId = a.AlbumId
          LEFT JOIN PlaylistTrack l ON l.TrackId = t.TrackId LEFT JOIN Playlist p ON p.PlaylistId = l.PlaylistId
          ORDER BY r.ArtistId, a.AlbumId, t.TrackId, p.PlaylistId`),
      )
    })

    test('the three longest tracks of each playlist, with album and artist', async () => {
      const longest = flow(
        Q.orderBy('Milliseconds', 'desc'),
        Q.orderBy('TrackId'),
        Q.limit(3),
        Q.include('album', Q.include('artist')),
      )
      const lists = await all(pipe(Q.from(Playlist), Q.orderBy('PlaylistId'), Q.include('tracks', longest)))
      const flat = lists.flatMap((list) =>
        list.tracks.map((track) => [list.PlaylistId, track.Name, track.album.artist.Name]),
      )
      const expected = []
      for (const { PlaylistId } of lists) {
        expected.push(
          ...(await byHand(`SELECT l.PlaylistId, t.Name, r.Name AS n2 FROM PlaylistTrack l JOIN Track t ON t.TrackId = l.TrackId
            JOIN Album a ON a.AlbumId = t.AlbumId JOIN Artist r ON r.ArtistId = a.ArtistId
            WHERE l.PlaylistId = ${PlaylistId} ORDER BY t.Milliseconds DESC, t.TrackId LIMIT 3`)),
        )
      }
      expect([lists.length, flat.length]).toEqual([18, 38])
      expect(asText(flat)).toEqual(expected)
    })

    test('filters by relations, dates and decimals', async () => {
      const dear = Q.where({ track: W.some(Q.where({ UnitPrice: W.gt('1') })) })
      const filter = { InvoiceDate: W.gte(new Date('2023-01-15T00:00:00Z')), Total: W.gte('7.96'), lines: W.some(dear) }
      const invoices = await all(pipe(Q.from(Invoice), Q.where(filter), Q.orderBy('InvoiceId')))
      expect(invoices.length).toBeGreaterThan(5)
      expect(
        asText(
          invoices.map((each) => [
            each.InvoiceId,
            each.InvoiceDate.toISOString().replace('T', ' ').slice(0, 19),
            each.Total,
          ]),
        ),
      ).toEqual(
        await byHand(`SELECT InvoiceId, InvoiceDate, Total FROM Invoice i WHERE InvoiceDate >= '2023-01-15' AND Total >= 7.96
          AND EXISTS (SELECT 1 FROM InvoiceLine l JOIN Track t ON t.TrackId = l.TrackId WHERE l.InvoiceId = i.InvoiceId AND t.UnitPrice > 1) ORDER BY InvoiceId`),
      )
    })

    test('totals are exact', async () => {
      const ofLines = (invoice) => E.across(invoice.lines, (line) => E.sum(E.multiply(line.UnitPrice, line.Quantity)))
      expect(
        await on.run(
          Db.count(
            pipe(
              Q.from(Invoice),
              Q.where((invoice) => W.is(ofLines(invoice), invoice.Total)),
            ),
          ),
        ),
      ).toBe(412)
      expect(await on.run(Db.sum(Invoice, 'Total'))).toBe('2328.60')
      expect(await on.run(Db.count(pipe(Q.from(Track), Q.where({ UnitPrice: '0.99' }))))).toBe(3290)
    })
  },
  process.env.CHINOOK_DIR ? ['sqlite', 'postgres', 'mysql'] : [],
)
