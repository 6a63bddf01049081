import { beforeEach, expect, onTestFinished, test } from 'vitest'
import {
  DataTypes as T,
  fn,
  literal,
  Sequelize,
  Op,
  type QueryInterface,
  UniqueConstraintError,
  UnknownConstraintError,
} from 'sequent-orm/sequelize'
import { eachSequelize } from './connection.js'

eachSequelize('QueryInterface', (on) => {
  let schema: QueryInterface
  const id = { type: T.INTEGER, primaryKey: true, autoIncrement: true }
  const users = () => on.sequelize.query('SELECT * FROM users ORDER BY id', { type: 'SELECT' })

  beforeEach(async () => {
    schema = on.sequelize.getQueryInterface()
    await schema.createTable('users', {
      id,
      name: { type: T.STRING(20), allowNull: false, defaultValue: "it's" },
      age: T.INTEGER,
    })
  })

  test('tables are described, renamed and dropped', async () => {
    expect(await schema.describeTable('users')).toMatchObject({
      id: { primaryKey: true },
      name: {
        type: on.name === 'postgres' ? 'CHARACTER VARYING(20)' : 'VARCHAR(20)',
        allowNull: false,
        defaultValue: "it's",
      },
    })
    await schema.renameTable('users', 'people')
    expect([await schema.showAllTables(), await schema.tableExists('users')]).toEqual([['people'], false])
    await schema.dropTable('people')
    await expect(schema.describeTable('people')).rejects.toThrow('No description found for "people"')
  })

  test('columns change, and keep their data', async () => {
    await schema.bulkInsert('users', [{ name: 'Ada', age: 36 }])
    await schema.addColumn('users', 'role', { type: T.ENUM('guest', 'admin'), allowNull: false, defaultValue: 'guest' })
    await schema.addColumn('users', 'boss', { type: T.INTEGER, references: { model: 'users', key: 'id' } })
    await schema.changeColumn('users', 'age', T.STRING)
    await schema.renameColumn('users', 'name', 'title')
    expect(await schema.getForeignKeyReferencesForTable('users')).toMatchObject([
      { columnName: 'boss', referencedTableName: 'users' },
    ])
    await schema.removeColumn('users', 'boss')
    expect(await users()).toEqual([{ id: 1, title: 'Ada', age: '36', role: 'guest' }])
  })

  test.runIf(on.name === 'mysql')('a full-text index is shown with no order', async () => {
    await schema.addIndex('users', ['name'], { type: 'FULLTEXT' })
    expect((await schema.showIndex('users')).map(({ type, fields }) => [type, fields[0]?.order])).toEqual([
      ['BTREE', 'ASC'],
      ['FULLTEXT', undefined],
    ])
  })

  test("indexes and constraints get Sequelize's names, and hold", async () => {
    await schema.addIndex('users', ['name', 'age'], { unique: true })
    await schema.addConstraint('users', { type: 'check', fields: ['age'], where: { age: { [Op.gte]: 0 } } })
    await schema.bulkInsert('users', [{ age: 1 }])
    await expect(schema.bulkInsert('users', [{ age: 1 }])).rejects.toBeInstanceOf(UniqueConstraintError)
    await expect(schema.bulkInsert('users', [{ age: -1 }])).rejects.toThrow(/users_age_ck/)
    expect(await schema.showIndex('users')).toContainEqual(
      expect.objectContaining({ name: 'users_name_age', unique: true }),
    )
    await schema.removeIndex('users', ['name', 'age'])
    await schema.removeConstraint('users', 'users_age_ck')
    await schema.bulkInsert('users', [{ age: 1 }, { age: -1 }])
    await expect(schema.removeConstraint('users', 'users_age_ck')).rejects.toBeInstanceOf(UnknownConstraintError)
  })

  test('rows are written with no model', async () => {
    await schema.bulkInsert('users', [{ name: fn('upper', 'a'), age: 1 }, { age: 2 }, { name: 'c', age: 3 }])
    expect(await schema.bulkUpdate('users', { age: literal('age * 10') }, { age: { [Op.lt]: 3 } })).toBe(2)
    await schema.bulkDelete('users', { name: ['c'] })
    expect(await users()).toEqual([
      { id: 1, name: 'A', age: 10 },
      { id: 2, name: "it's", age: 20 },
    ])
    expect(await schema.rawSelect('users', { where: { id: 2 } }, 'age')).toBe(20)
    await expect(schema.bulkDelete('users', { name: undefined })).rejects.toThrow('undefined')
    await expect(schema.select(null, 'users', { order: ['age'] } as never)).rejects.toThrow('"order"')
    await schema.bulkDelete('users', null)
    expect(await users()).toEqual([])
  })

  test('selectQuery gives SQL for a subquery', async () => {
    await schema.bulkInsert('users', [
      { name: "a'?", age: 1 },
      { name: 'b', age: 2 },
      { name: 'c', age: 3 },
    ])
    const where = { name: ["a'?", 'c'], age: { [Op.in]: [1, 2] } }
    const inner = schema.queryGenerator.selectQuery('users', { attributes: ['id'], where }).slice(0, -1)
    await schema.bulkDelete('users', { id: { [Op.in]: literal(`(SELECT id FROM (${inner}) AS chosen)`) } })
    expect(await users()).toMatchObject([{ name: 'b' }, { name: 'c' }])
  })

  test.skipIf(on.name === 'mysql')('changes roll back with their transaction', async () => {
    const transaction = await on.sequelize.transaction()
    await schema.addColumn('users', 'extra', T.TEXT, { transaction })
    await schema.changeColumn('users', 'age', T.TEXT, { transaction })
    await transaction.rollback()
    expect(await schema.describeTable('users')).not.toHaveProperty('extra')
  })

  test.runIf(on.name === 'postgres')('functions and triggers', async () => {
    await schema.createFunction('shout', [], 'trigger', 'plpgsql', 'NEW.name := upper(NEW.name); RETURN NEW;')
    await schema.createTrigger('users', 'loud', 'before', ['insert'], 'shout', [], ['FOR EACH ROW'])
    await schema.bulkInsert('users', [{ name: 'a' }])
    await schema.renameTrigger('users', 'loud', 'louder')
    await schema.dropTrigger('users', 'louder')
    await schema.dropFunction('shout', [])
    await schema.bulkInsert('users', [{ name: 'b' }])
    expect(await users()).toMatchObject([{ name: 'A' }, { name: 'b' }])
  })
})

eachSequelize('dropping the tables of a schema', (on) => {
  test.runIf(on.name !== 'sqlite')('leaves those of the same name in another', async () => {
    const { database, username, password, host, port } = on.sequelize.config
    const dialect = on.name === 'mysql' ? 'mariadb' : on.name
    const sequelize = new Sequelize({ database, username, password, host, port, dialect, logging: false })
    const [queries, schema] = [sequelize.getQueryInterface(), `${database}_other`]
    onTestFinished(() => queries.dropSchema(schema).finally(() => sequelize.close()))
    await queries.createSchema(schema)
    for (const options of [{}, { schema }]) await queries.createTable('items', { id: T.INTEGER }, options)
    await queries.dropAllTables({ schema })
    expect([await queries.showAllTables(), await queries.showAllTables({ schema })]).toEqual([['items'], []])
  })
})
