import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { ConnectionAcquireTimeoutError, ConnectionError, DataTypes, Op, Sequelize } from 'sequent-orm/sequelize'
import { eachSequelize } from './connection.js'

const folder = () => {
  const path = mkdtempSync(join(tmpdir(), 'sequent-facade-'))
  onTestFinished(() => rmSync(path, { recursive: true }))
  return path
}

describe('the constructor', () => {
  test('reads a URI, with its password percent-encoded or not', () => {
    const { config, options } = new Sequelize('postgresql://ada:p%40ss@db.example:6000/shop?application_name=x')
    expect(options.dialect).toBe('postgres')
    expect(config).toMatchObject({
      username: 'ada',
      password: 'p@ss',
      host: 'db.example',
      port: '6000',
      database: 'shop',
    })
    expect(config.dialectOptions).toEqual({ application_name: 'x' })
    expect(new Sequelize('mysql://ada:p@s:s@db.example/shop').config).toMatchObject({ password: 'p@s:s', port: 3306 })
    expect(new Sequelize('sqlite::memory:').options.storage).toBe(':memory:')
  })

  test('takes credentials as arguments or as options', () => {
    const expected = { database: 'shop', username: 'ada', password: 'secret' }
    expect(new Sequelize('shop', 'ada', 'secret', { dialect: 'mysql' }).config).toMatchObject(expected)
    expect(new Sequelize({ ...expected, dialect: 'mysql' }).config).toMatchObject(expected)
  })

  test('names what it cannot do', () => {
    expect(() => new Sequelize({})).toThrow('Dialect needs to be explicitly supplied')
    expect(() => new Sequelize({ dialect: 'oracle' as never })).toThrow('The dialect oracle is not supported')
    expect(() => new Sequelize({ dialect: 'sqlite', timezone: '+02:00' })).toThrow('not supported by SQLite')
    expect(() => new Sequelize({ dialect: 'postgres', timezone: 'Mars/Olympus' })).toThrow('Mars/Olympus')
    expect(() => new Sequelize({ dialect: 'postgres', native: true })).toThrow('"native" is not supported')
  })

  test('makes the folder of a SQLite file, and reports a file that cannot be opened', async () => {
    const storage = join(folder(), 'deep', 'er', 'shop.sqlite')
    const readOnly = new Sequelize({ dialect: 'sqlite', storage, logging: false, dialectOptions: { mode: 1 } })
    await expect(readOnly.authenticate()).rejects.toBeInstanceOf(ConnectionError)
    const writable = new Sequelize({ dialect: 'sqlite', storage, logging: false })
    await writable.authenticate()
    await readOnly.authenticate()
    await Promise.all([writable.close(), readOnly.close()])
  })

  test('imports a model once', () => {
    const file = join(folder(), 'user.cjs')
    writeFileSync(file, "module.exports = (sequelize, types) => sequelize.define('user', { name: types.STRING })")
    const sequelize = new Sequelize('sqlite::memory:')
    expect(sequelize.import(file)).toBe(sequelize.models.user)
    expect(sequelize.import(file)).toBe(sequelize.model('user'))
  })
})

eachSequelize('connecting', (on) => {
  test('authenticates, and refuses work once closed', async () => {
    const sequelize = on.open()
    await sequelize.authenticate()
    expect(await sequelize.databaseVersion()).toMatch(/^\d+\.\d+/)
    await sequelize.close()
    await expect(sequelize.authenticate()).rejects.toThrow('closed')
  })

  test('logs each statement, with values and times only when asked', async () => {
    const lines: Array<Array<unknown>> = []
    const sequelize = on.open({ logging: (...args: Array<unknown>) => lines.push(args) })
    await sequelize.query('SELECT $1 AS a', { bind: ['secret'] })
    await sequelize.query('SELECT $1 AS a', { bind: ['secret'], benchmark: true, logQueryParameters: true })
    await sequelize.query('SELECT 1', { logging: false })
    expect(lines.map(([line]) => line)).toEqual([
      expect.stringMatching(/^Executing \(default\): SELECT \S+ AS a$/),
      expect.stringMatching(/^Executed \(default\): SELECT \S+ AS a; "secret"$/),
    ])
    expect(lines[1]![1]).toBeTypeOf('number')
  })

  test('runs the connection hooks in order', async () => {
    const seen: Array<string> = []
    const names = [
      'beforeConnect',
      'afterConnect',
      'beforePoolAcquire',
      'afterPoolAcquire',
      'beforeQuery',
      'afterQuery',
      'beforeDisconnect',
      'afterDisconnect',
    ]
    const sequelize = on.open({ hooks: Object.fromEntries(names.map((name) => [name, () => void seen.push(name)])) })
    await sequelize.authenticate()
    await sequelize.close()
    expect(seen).toEqual(names)
  })

  test('applies `define` to every model', () => {
    const Item = on
      .open({ define: { underscored: true, timestamps: false } })
      .define('shopItem', { unitPrice: DataTypes.INTEGER })
    expect([Item.tableName, Object.keys(Item.fieldRawAttributesMap)]).toEqual(['shop_items', ['id', 'unit_price']])
  })

  test('says when the pool is exhausted', async () => {
    const sequelize = on.open({ pool: { max: 1, acquire: 3000 } })
    const transaction = await sequelize.transaction({ type: 'IMMEDIATE' })
    await expect(sequelize.authenticate()).rejects.toBeInstanceOf(ConnectionAcquireTimeoutError)
    await transaction.rollback()
    await sequelize.authenticate()
  })

  test("takes version 4's operators and `.spread` only with `legacy`", async () => {
    const [Plain, Legacy] = [on.sequelize, on.open({ legacy: true })].map((each) =>
      each.define('item', { size: DataTypes.INTEGER }),
    )
    await Plain.sync()
    await Plain.bulkCreate([{ size: 1 }, { size: 5 }])
    await expect(Plain.count({ where: { size: { $gt: 2 } } })).rejects.toThrow()
    expect(await Legacy.count({ where: { size: { $gt: 2, [Op.lt]: 9 } } })).toBe(1)
    expect(await Legacy.findOrCreate({ where: { size: 5 } }).spread((_: unknown, created: boolean) => created)).toBe(
      false,
    )
  })

  if (on.name === 'sqlite') return

  test('lets beforeConnect change the credentials', async () => {
    const { config } = on.sequelize
    const sequelize = new Sequelize({ ...config, database: 'absent', dialect: on.name, logging: false })
    onTestFinished(() => sequelize.close())
    await expect(sequelize.authenticate()).rejects.toBeInstanceOf(ConnectionError)
    sequelize.addHook('beforeConnect', (settings) => void Object.assign(settings, { database: config.database }))
    await sequelize.authenticate()
  })

  test('writes and reads instants in its time zone', async () => {
    const at = new Date('2024-07-01T22:30:00Z')
    for (const [timezone, day] of [
      ['+07:00', '2024-07-02'],
      ['America/New_York', '2024-07-01'],
    ]) {
      const sequelize = on.open({ timezone })
      const Event = sequelize.define('event', { at: DataTypes.DATE }, { timestamps: false })
      await Event.sync({ force: true })
      await Event.create({ at })
      expect((await Event.findOne({ where: { at } })).at).toEqual(at)
      expect(await sequelize.query('SELECT at, DATE(at) AS d FROM events', { plain: true })).toEqual({ at, d: day })
    }
  })

  test('reads from a replica, and writes to the primary', async () => {
    const replica = `${on.sequelize.config.database}_replica`
    await on.sequelize.getQueryInterface().createDatabase(replica)
    const sequelize = on.open({ replication: { write: {}, read: [{ database: replica }] } })
    const sql = `SELECT ${on.name === 'mysql' ? 'DATABASE()' : 'current_database()'} AS name`
    const serverOf = async (options: object) => (await sequelize.query(sql, { plain: true, ...options })).name
    try {
      expect(await serverOf({})).toBe(replica)
      expect(await serverOf({ useMaster: true })).toBe(on.sequelize.config.database)
      expect(await sequelize.transaction((transaction: unknown) => serverOf({ transaction }))).toBe(
        on.sequelize.config.database,
      )
      expect(await sequelize.transaction({ readOnly: true }, (transaction: unknown) => serverOf({ transaction }))).toBe(
        replica,
      )
    } finally {
      await sequelize.close()
      await on.sequelize.getQueryInterface().dropDatabase(replica)
    }
  })
})
