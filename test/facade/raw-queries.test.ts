import { beforeEach, expect, test } from 'vitest'
import {
  DatabaseError,
  DataTypes,
  ForeignKeyConstraintError,
  QueryTypes,
  UniqueConstraintError,
  ValidationError,
} from 'sequent-orm/sequelize'
import type { Loose } from '../../src/facade/model/internal.js'
import { eachSequelize } from './connection.js'

eachSequelize('raw queries', (on) => {
  let Person: Loose
  const one = (sql: string, options = {}) => on.sequelize.query(sql, { plain: true, ...options })
  const born = new Date('1990-05-05T10:00:00Z')

  beforeEach(async () => {
    const fullName = { type: DataTypes.STRING, field: 'full_name', unique: { name: 'one_name', msg: 'Taken' } }
    Person = on.sequelize.define('person', { fullName, born: DataTypes.DATE }, { timestamps: false })
    await Person.sync()
    await Person.bulkCreate([{ fullName: 'Ada', born }, { fullName: "O'Neil \\ :x ?" }])
  })

  test('replacements are values, whatever they hold', async () => {
    const replacements = { name: "O'Neil \\ :x ?", x: 1 }
    expect(await one('SELECT id FROM people WHERE full_name = :name', { replacements })).toEqual({ id: 2 })
    expect(await one('SELECT id FROM people WHERE born = ? AND id IN (?)', { replacements: [born, [1, 2]] })).toEqual({
      id: 1,
    })
    expect(await one('SELECT 1-? AS n', { replacements: [-2] })).toEqual({ n: 3 })
    await expect(one('SELECT :a', { replacements: { a: { b: 1 } } })).rejects.toThrow('an object cannot be written')
    await expect(one('SELECT :toString', { replacements: {} })).rejects.toThrow('":toString" has no entry')
  })

  test('strings and comments hold no placeholders', async () => {
    const sql = "SELECT 'it''s :a ?' AS s, /* it's :b ? */ :c AS c -- :d ?\n"
    expect(await one(sql, { replacements: { c: 'x' } })).toEqual({ s: "it's :a ?", c: 'x' })
  })

  test('bind parameters are by position or by name, and may repeat', async () => {
    const sql = 'SELECT id FROM people WHERE full_name = $name AND born = $born AND full_name = $name'
    expect(await one(sql, { bind: { born, name: 'Ada' } })).toEqual({ id: 1 })
    expect(await one("SELECT $2 AS b, $1 AS a, '$$5' AS c", { bind: ['x', 'y'] })).toEqual({ a: 'x', b: 'y', c: '$5' })
    await expect(one('SELECT $2', { bind: [1] })).rejects.toThrow('"$2" has no value')
  })

  test('the result has the form that the options ask for', async () => {
    const [rows] = await on.sequelize.query('SELECT id FROM people ORDER BY id')
    expect(rows).toEqual([{ id: 1 }, { id: 2 }])
    expect(await one('SELECT COUNT(*) AS n FROM people')).toEqual({ n: on.name === 'postgres' ? '2' : 2 })
    const alias = on.sequelize.getQueryInterface().quoteIdentifier('a.b')
    expect(await one(`SELECT 1 AS ${alias}`, { nest: true })).toEqual({ a: { b: 1 } })
    expect(
      await on.sequelize.query('UPDATE people SET born = NULL WHERE id = 1', { type: QueryTypes.BULKUPDATE }),
    ).toBe(1)
  })

  test.runIf(on.name === 'postgres')("PostgreSQL's ranges and big integers have Sequelize's forms", async () => {
    const row = await one('SELECT int8range(1, NULL) AS r, ARRAY[9007199254740993] AS a')
    expect(row).toEqual({
      r: [
        { value: '1', inclusive: true },
        { value: null, inclusive: false },
      ],
      a: ['9007199254740993'],
    })
  })

  test('rows become instances of a model', async () => {
    const ada = await one('SELECT * FROM people WHERE id = 1', { model: Person, mapToModel: true })
    expect(ada).toBeInstanceOf(Person)
    expect([ada.isNewRecord, ada.get()]).toEqual([false, { id: 1, fullName: 'Ada', born }])
  })

  test("errors have Sequelize's classes and details", async () => {
    const failed = await on.sequelize.query('SELECT nothing_here FROM people').catch((error: unknown) => error)
    expect(failed).toBeInstanceOf(DatabaseError)
    expect(failed).toMatchObject({
      name: 'SequelizeDatabaseError',
      sql: 'SELECT nothing_here FROM people',
      original: failed.parent,
    })

    const twice = await Person.create({ fullName: 'Ada' }).catch((error: unknown) => error)
    expect([twice instanceof UniqueConstraintError, twice instanceof ValidationError]).toEqual([true, true])
    expect(twice.errors).toMatchObject([
      { message: 'Taken', path: 'full_name', value: 'Ada', type: 'unique violation' },
    ])

    const Pet = on.sequelize.define('pet', {})
    Pet.belongsTo(Person)
    await Pet.sync()
    await expect(Pet.create({ personId: 99 })).rejects.toBeInstanceOf(ForeignKeyConstraintError)
  })

  test('retry repeats a statement only after the errors that it matches', async () => {
    const attempts = async (match: unknown) => {
      let count = 0
      const options = { logging: () => count++, retry: { max: 3, match, backoffBase: 1 } }
      await expect(on.sequelize.query("INSERT INTO people (full_name) VALUES ('Ada')", options)).rejects.toThrow()
      return count
    }
    expect([await attempts([UniqueConstraintError]), await attempts([/deadlock/])]).toEqual([3, 1])
  })
})
