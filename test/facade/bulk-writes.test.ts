import { beforeEach, expect, it } from 'vitest'
import { AggregateError, DataTypes, Op, UniqueConstraintError } from 'sequent-orm/sequelize'
import { eachSequelize } from './connection.js'

const { INTEGER, STRING, UUID, UUIDV4 } = DataTypes

eachSequelize('writing many rows', (on) => {
  let Item
  const stock = async (options = {}) =>
    Object.fromEntries((await Item.findAll(options)).map(({ sku, count }) => [sku, count]))

  beforeEach(async () => {
    const attributes = {
      sku: { type: STRING, unique: true },
      count: { type: INTEGER, defaultValue: 0, validate: { min: 0 } },
    }
    Item = on.sequelize.define('Item', attributes, { paranoid: true })
    await Item.sync()
    await Item.bulkCreate([
      { sku: 'a', count: 1 },
      { sku: 'b', count: 2 },
    ])
  })

  it('stores more values than one statement can bind, all or none', async () => {
    const rows = Array.from({ length: 17_000 }, (_, count) => ({ sku: `n${count}`, count }))
    await expect(Item.bulkCreate([...rows, { sku: 'a' }])).rejects.toThrow(UniqueConstraintError)
    expect(await Item.count()).toBe(2)
    const made = await Item.bulkCreate(rows)
    expect(await Item.count()).toBe(17_002)
    expect((await Item.findByPk(made[16_500].id)).sku).toBe('n16500')
  })

  it('gives a skipped duplicate no id, and the others their own', async () => {
    const made = await Item.bulkCreate([{ sku: 'x' }, { sku: 'a' }, { sku: 'y' }], { ignoreDuplicates: true })
    const idOf = async (sku) => (await Item.findOne({ where: { sku } })).id
    expect(made.map(({ id }) => id)).toEqual([await idOf('x'), null, await idOf('y')])
  })

  it('updates duplicates when asked to', async () => {
    await Item.bulkCreate(
      [
        { sku: 'a', count: 5 },
        { sku: 'c', count: 6 },
      ],
      { updateOnDuplicate: ['count'] },
    )
    expect(await stock()).toEqual({ a: 5, b: 2, c: 6 })
  })

  it('reports every invalid row, and stores none', async () => {
    const rows = [{ sku: 'x', count: -1 }, { sku: 'y' }, { sku: 'z', count: -2 }]
    const error = await Item.bulkCreate(rows, { validate: true }).catch((thrown) => thrown)
    expect(error).toBeInstanceOf(AggregateError)
    expect([error.errors.map(({ record }) => record.sku), await Item.count()]).toEqual([['x', 'z'], 2])
  })

  it('updates the live rows of a filter, after validating', async () => {
    await Item.destroy({ where: { sku: 'b' } })
    expect(await Item.update({ count: 9 }, { where: {} })).toEqual([1])
    await expect(Item.update({ count: -1 }, { where: {} })).rejects.toThrow(/Validation min on count/)
    expect(await stock({ paranoid: false })).toEqual({ a: 9, b: 2 })
  })

  it('gives back the changed rows when asked to', async () => {
    const options = { where: { sku: 'b' }, returning: true }
    expect(await Item.update({ count: 9 }, options)).toMatchObject([1, [{ id: 2, count: 9, isNewRecord: false }]])
    expect(await Item.increment('count', options)).toMatchObject([[[{ id: 2, count: 10 }], 1]])
  })

  it.skipIf(on.name === 'mysql')('upserts by a partial unique index', async () => {
    const indexes = [{ unique: true, fields: ['name'], where: { state: 'open' } }]
    const Till = await on.sequelize.define('Till', { name: STRING, state: STRING, cash: INTEGER }, { indexes }).sync()
    for (const [state, cash] of [
      ['shut', 1],
      ['open', 2],
      ['open', 3],
    ])
      await Till.upsert({ name: 'a', state, cash })
    expect((await Till.findAll({ order: ['id'] })).map(({ cash }) => cash)).toEqual([1, 3])
  })

  it('honours a limit', async () => {
    expect(await Item.update({ count: 9 }, { where: {}, limit: 1 })).toEqual([1])
    expect(await Item.destroy({ where: {}, limit: 1, force: true })).toBe(1)
    expect(await Item.count({ paranoid: false })).toBe(1)
  })

  it('touches nothing when the filter is missing or holds undefined', async () => {
    for (const options of [
      undefined,
      {},
      { where: { sku: undefined } },
      { where: { [Op.or]: [{ sku: undefined }] } },
    ]) {
      await expect(Item.update({ count: 9 }, options)).rejects.toThrow(/where|undefined/i)
      await expect(Item.increment('count', options)).rejects.toThrow(/where|undefined/i)
      await expect(Item.destroy(options)).rejects.toThrow(/where|undefined/i)
    }
    expect(await stock()).toEqual({ a: 1, b: 2 })
  })

  it('soft-deletes, restores and truncates', async () => {
    expect(await Item.destroy({ where: {} })).toBe(2)
    await Item.restore({ where: { sku: 'b' } })
    expect(await stock()).toEqual({ b: 2 })
    await Item.truncate({ force: true })
    expect(await Item.count({ paranoid: false })).toBe(0)
  })

  it('upserts by a unique key, keeping what it was not given', async () => {
    const [row] = await Item.upsert({ sku: 'b' })
    await Item.upsert({ sku: 'a', count: 4 })
    await Item.upsert({ sku: 'c' })
    expect([row.id, await stock()]).toEqual([2, { a: 4, b: 2, c: 0 }])
  })

  it("upserts by a composite index, and gives the stored row's key", async () => {
    const Rating = on.sequelize.define(
      'Rating',
      {
        id: { type: UUID, primaryKey: true, defaultValue: UUIDV4 },
        filmNo: INTEGER,
        criticNo: INTEGER,
        stars: INTEGER,
      },
      { underscored: true, indexes: [{ unique: true, fields: ['film_no', 'critic_no'] }] },
    )
    await Rating.sync()
    const [first] = await Rating.upsert({ filmNo: 1, criticNo: 2, stars: 3 })
    const [second] = await Rating.upsert({ filmNo: 1, criticNo: 2, stars: 5 })
    expect(await Rating.findAll()).toMatchObject([{ id: first.id, stars: 5 }])
    expect(second.id).toBe(first.id)
  })

  it.each(['findOrCreate', 'findCreateFind'])(
    'lets one of several concurrent calls of %s create the row',
    async (method) => {
      const results = await Promise.all(
        [1, 2, 3, 4, 5, 6, 7].map((count) => Item[method]({ where: { sku: 'n' }, defaults: { count } })),
      )
      expect(results.filter(([, created]) => created)).toHaveLength(1)
      expect(new Set(results.map(([row]) => row.id)).size).toBe(1)
    },
  )

  it('leaves a transaction usable when findOrCreate meets a duplicate', async () => {
    await on.sequelize.transaction(async (transaction) => {
      const clash = Item.findOrCreate({ where: { count: 77 }, defaults: { sku: 'a' }, transaction })
      await expect(clash).rejects.toThrow(UniqueConstraintError)
      await Item.create({ sku: 'c' }, { transaction })
    })
    expect(await stock()).toEqual({ a: 1, b: 2, c: 0 })
  })
})

eachSequelize('creating with associations', (on) => {
  it.each(['create', 'bulkCreate'])('%s stores parents, children and links', async (method) => {
    const [Author, Book, Chapter, Genre, Shelving] = ['Author', 'Book', 'Chapter', 'Genre', 'Shelving'].map((name) =>
      on.sequelize.define(name, { name: STRING }, { timestamps: false }),
    )
    Book.belongsTo(Author, { foreignKey: { allowNull: false } })
    Book.hasMany(Chapter, { as: 'parts' })
    Book.belongsToMany(Genre, { through: Shelving })
    await on.sequelize.sync()
    const book = {
      name: 'b',
      Author: { name: 'a' },
      parts: [{ name: 'c' }],
      Genres: [{ name: 'g', Shelving: { name: 's' } }],
    }
    const include = [Author, 'parts', Genre]
    await Book[method](method === 'create' ? book : [book], { include })
    expect((await Book.findOne({ include })).toJSON()).toMatchObject(book)
  })
})

eachSequelize('a deletedAt that is part of the key', (on) => {
  it.runIf(on.name === 'postgres')(
    'keeps the value that a row is given, and an upsert finds the living row',
    async () => {
      const deletedAt = { type: DataTypes.DATE, primaryKey: true, defaultValue: Infinity }
      const attributes = { sku: { type: STRING, primaryKey: true }, count: INTEGER, deletedAt }
      const Item = await on.sequelize.define('Item', attributes, { paranoid: true }).sync()
      await Item.create({ sku: 'a', count: 1 })
      await Item.create({ sku: 'a', count: 2, deletedAt: -Infinity })
      await Item.upsert({ sku: 'a', count: 3 })
      expect(
        await Item.findAll({ attributes: ['count', 'deletedAt'], order: ['count'], paranoid: false, raw: true }),
      ).toEqual([
        { count: 2, deletedAt: -Infinity },
        { count: 3, deletedAt: Infinity },
      ])
    },
  )
})
