import { expect, test } from 'vitest'
import { DataTypes as T } from 'sequent-orm/sequelize'
import { eachSequelize } from './connection.js'

eachSequelize('sync', (on) => {
  const define = (name: string, attributes: object, options = {}) =>
    on.sequelize.define(name, attributes, { timestamps: false, ...options })

  test('keeps rows unless forced, and only for a database that matches', async () => {
    const Item = define('item', {})
    await on.sequelize.sync()
    await Item.create()
    await on.sequelize.sync()
    await expect(on.sequelize.sync({ force: true, match: /_never$/ })).rejects.toThrow('does not match')
    expect(await Item.count()).toBe(1)
    await on.sequelize.sync({ force: true })
    expect(await Item.count()).toBe(0)
  })

  test('alter adds, changes and drops columns, and keeps rows and child rows', async () => {
    const Tree = define('tree', { name: T.STRING(5), old: T.INTEGER, kind: T.ENUM('oak') })
    const Nest = define('nest', {})
    Tree.hasMany(Nest, { onDelete: 'CASCADE' })
    await on.sequelize.sync()
    await Tree.create({ name: 'elm', nests: [{}] }, { include: Nest })
    const Next = define('tree', {
      name: T.TEXT,
      kind: T.ENUM('ash', 'oak'),
      height: { type: T.INTEGER, defaultValue: 3 },
    })
    await Next.sync({ alter: { drop: false } })
    expect(Object.keys(await Next.describe())).toEqual(['id', 'name', 'old', 'kind', 'height'])
    await Next.sync({ alter: true })
    await Next.create({ name: 'a much longer name', kind: 'ash' })
    expect(Object.keys(await Next.describe())).toEqual(['id', 'name', 'kind', 'height'])
    expect((await Next.findByPk(1)).get()).toEqual({ id: 1, name: 'elm', kind: null, height: 3 })
    expect(await Nest.count({ where: { treeId: 1 } })).toBe(1)
  })

  test('alter on an unchanged model adds no index or key', async () => {
    const Badge = define(
      'badge',
      { code: { type: T.STRING, unique: true }, rank: T.INTEGER },
      { indexes: [{ fields: ['rank'] }] },
    )
    Badge.belongsTo(Badge, { as: 'next' })
    const queryInterface = on.sequelize.getQueryInterface()
    const keys = async () => [
      await queryInterface.showIndex('badges'),
      await queryInterface.getForeignKeyReferencesForTable('badges'),
    ]
    await on.sequelize.sync()
    const before = await keys()
    await on.sequelize.sync({ alter: true })
    expect(await keys()).toEqual(before)
    expect(before[0]).toContainEqual(expect.objectContaining({ name: 'badges_rank' }))
  })

  test('tables that refer to each other are made and dropped', async () => {
    const [Hen, Egg] = [define('hen', {}), define('egg', {})]
    Hen.belongsTo(Egg)
    Egg.belongsTo(Hen)
    await on.sequelize.sync()
    await on.sequelize.sync({ force: true })
    await expect(Hen.create({ eggId: 9 })).rejects.toThrow()
    await expect(Egg.create({ henId: 9 })).rejects.toThrow()
    await on.sequelize.drop()
    expect(await on.sequelize.getQueryInterface().showAllTables()).toEqual([])
  })

  test('a schema keeps its tables apart', async () => {
    await on.sequelize.createSchema('archive')
    const Item = define('item', {})
    await Promise.all([Item.sync(), Item.schema('archive').sync()])
    await Item.schema('archive').create()
    expect([await Item.count(), await Item.schema('archive').count()]).toEqual([0, 1])
    await on.sequelize.dropSchema('archive')
  })
})
