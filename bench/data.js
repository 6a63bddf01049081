// A music shop with the row counts of Chinook, generated from a fixed seed.
import { load } from './project.js'

const { Column: C, Db, Model: M } = load('sequent-orm')

export const TRACKS = 3503

export const schema = M.schema(
  {
    Artist: M.table('artists', { id: C.id(), name: C.text(120) }),
    Album: M.table('albums', { id: C.id(), title: C.text(160), artistId: C.integer() }),
    Track: M.table(
      'tracks',
      {
        id: C.id(),
        name: C.text(200),
        albumId: C.integer(),
        composer: C.nullable(C.text(220)),
        milliseconds: C.integer(),
        bytes: C.integer(),
        price: C.decimal(10, 2),
      },
      { indexes: [{ fields: ['albumId'] }] },
    ),
    Invoice: M.table('invoices', { id: C.id(), city: C.text(40), issuedAt: C.timestamp(), total: C.decimal(10, 2) }),
    Line: M.table(
      'sales',
      { id: C.id(), invoiceId: C.integer(), trackId: C.integer(), quantity: C.integer() },
      { indexes: [{ fields: ['invoiceId'] }] },
    ),
    Event: M.table('events', { id: C.id(), kind: C.text(40), amount: C.integer() }),
    Counter: M.table('counters', { id: C.id(), amount: C.integer() }),
  },
  {
    Album: { artist: M.belongsTo('Artist', 'artistId'), tracks: M.hasMany('Track', 'albumId') },
    Track: { album: M.belongsTo('Album', 'albumId') },
    Invoice: { lines: M.hasMany('Line', 'invoiceId') },
    Line: { track: M.belongsTo('Track', 'trackId') },
  },
)

export const orThrow = (outcome) => {
  if (outcome._tag === 'Left') throw new Error(outcome.left.message)
  return outcome.right
}

export const fill = async (db) => {
  let seed = 1
  const upTo = (most) => ((seed = (seed * 48271) % 2147483647) % most) + 1
  const words = (count) => Array.from({ length: count }, () => upTo(1e9).toString(36)).join(' ')
  const insert = async (model, length, row) =>
    orThrow(
      await Db.insertMany(
        model,
        Array.from({ length }, (_, n) => row(n)),
      )({ db })(),
    )
  orThrow(await Db.sync(schema)({ db })())
  await insert(schema.Artist, 275, () => ({ name: words(3) }))
  await insert(schema.Album, 347, () => ({ title: words(3), artistId: upTo(275) }))
  await insert(schema.Track, TRACKS, (n) => ({
    name: words(3),
    albumId: Math.floor((n * 347) / TRACKS) + 1,
    composer: n % 4 === 0 ? null : words(4),
    milliseconds: upTo(60) * 10_000 + n,
    bytes: upTo(1e7),
    price: n % 16 === 0 ? '1.99' : '0.99',
  }))
  await insert(schema.Invoice, 412, () => ({
    city: words(1),
    issuedAt: new Date(1.6e12 + upTo(1e8) * 1000),
    total: `${upTo(25)}.98`,
  }))
  await insert(schema.Line, 2240, (n) => ({
    invoiceId: Math.floor((n * 412) / 2240) + 1,
    trackId: upTo(TRACKS),
    quantity: upTo(3),
  }))
  await insert(schema.Counter, 100, () => ({ amount: 0 }))
}
