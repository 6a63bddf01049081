import { drivers } from './drivers.js'

const TRACK = 't.id, t.name, t."albumId", t.composer, t.milliseconds, t.bytes, t.price'
export const INSERT = 'INSERT INTO events (kind, amount) VALUES (?, ?) RETURNING id, kind, amount'
export const UPDATE = 'UPDATE counters SET amount = ? WHERE id = ?'
const track = (r) => ({
  id: r[0],
  name: r[1],
  albumId: r[2],
  composer: r[3],
  milliseconds: r[4],
  bytes: r[5],
  price: r[6],
})
export const event = (r) => ({ id: r[0], kind: r[1], amount: r[2] })
const instant = (value) => (typeof value === 'string' ? new Date(`${value}Z`) : value)

export default (database, { url }) => {
  const { spell, run, transaction, close } = drivers[database](url)
  const inFifty = database === 'postgres' ? '= ANY(?)' : `IN (${Array(50).fill('?')})`
  const keysOf = (parents) => (database === 'postgres' ? [[...parents.keys()]] : [...parents.keys()])
  const sql = Object.fromEntries(
    Object.entries({
      byKey: `SELECT ${TRACK} FROM tracks t WHERE t.id = ?`,
      page: `SELECT ${TRACK} FROM tracks t WHERE t.id > ? ORDER BY t.id LIMIT 50`,
      all: `SELECT ${TRACK} FROM tracks t ORDER BY t.id`,
      withParents: `SELECT ${TRACK}, a.title, a."artistId", r.name AS artist FROM tracks t LEFT JOIN albums a ON a.id = t."albumId" LEFT JOIN artists r ON r.id = a."artistId" WHERE t.id > ? ORDER BY t.id LIMIT 100`,
      invoices: 'SELECT id, city, "issuedAt", total FROM invoices WHERE id > ? ORDER BY id LIMIT 50',
      lines: `SELECT ${TRACK}, s.id AS line, s."invoiceId", s.quantity FROM sales s LEFT JOIN tracks t ON t.id = s."trackId" WHERE s."invoiceId" ${inFifty} ORDER BY s.id`,
      albums: 'SELECT id, title, "artistId" FROM albums WHERE id > ? ORDER BY id LIMIT 50',
      longest: `SELECT ${TRACK} FROM (SELECT *, ROW_NUMBER() OVER (PARTITION BY "albumId" ORDER BY milliseconds DESC) AS n FROM tracks WHERE "albumId" ${inFifty}) t WHERE n <= 3 ORDER BY n`,
      insert: INSERT,
      insertMany: `INSERT INTO events (kind, amount) VALUES ${Array(500).fill('(?, ?)')} RETURNING id, kind, amount`,
      update: UPDATE,
    }).map(([name, text]) => [name, spell(text)]),
  )
  return {
    byKey: async (id) => track((await run(sql.byKey, [id]))[0]),
    page: async (id) => (await run(sql.page, [id])).map(track),
    all: async () => (await run(sql.all, [])).map(track),
    withParents: async (id) =>
      (await run(sql.withParents, [id])).map((r) => {
        const row = track(r)
        row.album = { id: r[2], title: r[7], artistId: r[8], artist: { id: r[8], name: r[9] } }
        return row
      }),
    withChildren: async (id) => {
      const parents = new Map()
      for (const r of await run(sql.invoices, [id]))
        parents.set(r[0], { id: r[0], city: r[1], issuedAt: instant(r[2]), total: r[3], lines: [] })
      for (const r of await run(sql.lines, keysOf(parents)))
        parents.get(r[8]).lines.push({ id: r[7], invoiceId: r[8], trackId: r[0], quantity: r[9], track: track(r) })
      return [...parents.values()]
    },
    topThree: async (id) => {
      const parents = new Map()
      for (const r of await run(sql.albums, [id]))
        parents.set(r[0], { id: r[0], title: r[1], artistId: r[2], tracks: [] })
      for (const r of await run(sql.longest, keysOf(parents))) parents.get(r[2]).tracks.push(track(r))
      return [...parents.values()]
    },
    insert: async ({ kind, amount }) => event((await run(sql.insert, [kind, amount]))[0]),
    insertMany: async (rows) => {
      const values = []
      for (const { kind, amount } of rows) values.push(kind, amount)
      return (await run(sql.insertMany, values)).map(event)
    },
    update: async (id, amount) => run(sql.update, [amount, id]),
    transaction: ({ kind, amount }, id) =>
      transaction(async (inside) => {
        const [row] = await inside(sql.insert, [kind, amount])
        await inside(sql.update, [amount, id])
        return event(row)
      }),
    close,
  }
}
