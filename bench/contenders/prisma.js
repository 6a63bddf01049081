import { PrismaPg } from '@prisma/adapter-pg'

export default async (database, { url }) => {
  if (database !== 'postgres') return undefined
  const { PrismaClient } = await import('../generated/index.js')
  const db = new PrismaClient({ adapter: new PrismaPg({ connectionString: url, max: 10 }) })
  const orderBy = { id: 'asc' }
  const after = (id, take) => ({ where: { id: { gt: id } }, orderBy, take })
  const update = (on, id, amount) => on.counters.updateMany({ where: { id }, data: { amount } })
  return {
    byKey: (id) => db.tracks.findUnique({ where: { id } }),
    page: (id) => db.tracks.findMany(after(id, 50)),
    all: () => db.tracks.findMany({ orderBy }),
    withParents: (id) => db.tracks.findMany({ ...after(id, 100), include: { album: { include: { artist: true } } } }),
    withChildren: (id) =>
      db.invoices.findMany({ ...after(id, 50), include: { lines: { orderBy, include: { track: true } } } }),
    topThree: (id) =>
      db.albums.findMany({ ...after(id, 50), include: { tracks: { orderBy: { milliseconds: 'desc' }, take: 3 } } }),
    insert: (data) => db.events.create({ data }),
    insertMany: (data) => db.events.createManyAndReturn({ data }),
    update: (id, amount) => update(db, id, amount),
    transaction: (data, id) =>
      db.$transaction(async (inside) => {
        const made = await inside.events.create({ data })
        await update(inside, id, data.amount)
        return made
      }),
    close: () => db.$disconnect(),
  }
}
