// One application, run on Sequelize 6 and on the facade.
import { load } from '../project.js'

export default (module) =>
  (database, { url }) => {
    if (database === 'better-sqlite3') return undefined
    const { Sequelize, DataTypes: T, Op } = load(module)
    const options = { logging: false, pool: { max: 10 }, define: { timestamps: false } }
    const sequelize =
      database === 'sqlite3'
        ? new Sequelize({ ...options, dialect: 'sqlite', storage: url })
        : new Sequelize(url, options)
    const model = (tableName, columns) => sequelize.define(tableName, columns, { tableName })
    // The SQLite file holds decimals and instants as text.
    const [decimal, instant] = database === 'sqlite3' ? [T.TEXT, T.TEXT] : [T.DECIMAL(10, 2), T.DATE(3)]
    const Artist = model('artists', { name: T.STRING })
    const Album = model('albums', { title: T.STRING })
    const Track = model('tracks', {
      name: T.STRING,
      composer: T.STRING,
      milliseconds: T.INTEGER,
      bytes: T.INTEGER,
      price: decimal,
    })
    const Invoice = model('invoices', { city: T.STRING, issuedAt: instant, total: decimal })
    const Line = model('sales', { quantity: T.INTEGER })
    const Event = model('events', { kind: T.STRING, amount: T.INTEGER })
    const Counter = model('counters', { amount: T.INTEGER })
    Album.belongsTo(Artist, { as: 'artist', foreignKey: 'artistId' })
    Album.hasMany(Track, { as: 'tracks', foreignKey: 'albumId' })
    Track.belongsTo(Album, { as: 'album', foreignKey: 'albumId' })
    Invoice.hasMany(Line, { as: 'lines', foreignKey: 'invoiceId' })
    Line.belongsTo(Track, { as: 'track', foreignKey: 'trackId' })
    const order = [['id', 'ASC']]
    const after = (id, limit) => ({ where: { id: { [Op.gt]: id } }, order, limit })
    return {
      byKey: (id) => Track.findByPk(id),
      page: (id) => Track.findAll(after(id, 50)),
      all: () => Track.findAll({ order }),
      withParents: (id) => Track.findAll({ ...after(id, 100), include: { association: 'album', include: 'artist' } }),
      withChildren: (id) =>
        Invoice.findAll({
          ...after(id, 50),
          include: { association: 'lines', separate: true, order, include: 'track' },
        }),
      topThree: (id) =>
        Album.findAll({
          ...after(id, 50),
          include: { association: 'tracks', limit: 3, order: [['milliseconds', 'DESC']] },
        }),
      insert: (row) => Event.create(row),
      insertMany: (rows) => Event.bulkCreate(rows),
      update: (id, amount) => Counter.update({ amount }, { where: { id } }),
      transaction: (row, id) =>
        sequelize.transaction(async (transaction) => {
          const made = await Event.create(row, { transaction })
          await Counter.update({ amount: row.amount }, { where: { id }, transaction })
          return made
        }),
      close: () => sequelize.close(),
    }
  }
