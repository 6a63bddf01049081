import { describe, expect, it } from 'vitest'
import { DataTypes, Model, Sequelize } from 'sequent-orm/sequelize'
import { eachSequelize } from './connection.js'

const { DATE, ENUM, INTEGER, STRING, UUID, UUIDV4, VIRTUAL } = DataTypes

const offline = (options = {}) => new Sequelize({ dialect: 'sqlite', logging: false, ...options })

describe('defining a model', () => {
  it.each([
    ['person', {}, 'people'],
    ['OrderLine', {}, 'OrderLines'],
    ['OrderLine', { underscored: true }, 'order_lines'],
    ['OrderLine', { freezeTableName: true }, 'OrderLine'],
    ['OrderLine', { tableName: 'lines' }, 'lines'],
  ])('names the table of %s with %o', (name, options, table) => {
    expect(offline().define(name, {}, options).tableName).toBe(table)
  })

  it('adds a key, timestamps and a version around the declared attributes', () => {
    const options = { paranoid: true, underscored: true, version: 'lockNo', createdAt: 'bornAt', updatedAt: false }
    const { rawAttributes } = offline().define('Pet', { petName: STRING }, options)
    expect(Object.entries(rawAttributes).map(([name, { field }]) => `${name}:${field}`)).toEqual([
      'id:id',
      'petName:pet_name',
      'bornAt:born_at',
      'deletedAt:deleted_at',
      'lockNo:lock_no',
    ])
  })

  it("takes the connection's defaults, which its own options override", () => {
    const sequelize = offline({ define: { timestamps: false, freezeTableName: true } })
    const Pet = sequelize.define('Pet', {}, { freezeTableName: false })
    expect([Pet.tableName, Object.keys(Pet.rawAttributes)]).toEqual(['Pets', ['id']])
  })

  it('initializes a class, and leaves the definition that it was given unchanged', () => {
    const sequelize = offline()
    const name = Object.freeze({ type: STRING })
    class Pet extends Model {
      shout() {
        return `${this.name}!`
      }
    }
    Pet.init(Object.freeze({ name }), Object.freeze({ sequelize }))
    expect(sequelize.models.Pet).toBe(Pet)
    expect(Pet.build({ name: 'Rex' }).shout()).toBe('Rex!')
  })

  it.each([
    [{ id: INTEGER }, {}, /not marked with 'primaryKey: true'/],
    [{ name: undefined }, {}, /Unrecognized datatype for attribute "Pet.name"/],
    [{ kind: ENUM }, {}, /Values for ENUM/],
    [{ name: { type: STRING, validate: { notNull: true } } }, {}, /only allowed with "allowNull:false"/],
    [{ name: STRING }, { validate: { name() {} } }, /same name as a field/],
    [{}, { hooks: { beforeCrate() {} } }, /"beforeCrate" is not a hook/],
    [{}, { instanceMethods: { bark() {} } }, /"instanceMethods" is not supported/],
  ])('refuses the definition %o %o', (attributes, options, message) => {
    expect(() => offline().define('Pet', attributes, options)).toThrow(message)
  })

  it('says so when a class was not initialized', () => {
    class Pet extends Model {}
    expect(() => Pet.build()).toThrow(/Pet has not been initialized/)
    expect(() => new Pet()).toThrow(/Pet has not been initialized/)
  })

  it('gives each instance defaults of its own', () => {
    const Pet = offline().define('Pet', {
      id: { type: UUID, primaryKey: true, defaultValue: UUIDV4 },
      tricks: { type: DataTypes.JSON, defaultValue: { known: [] } },
    })
    const [a, b] = [Pet.build(), Pet.build()]
    a.tricks.known.push('sit')
    expect(b.tricks).toEqual({ known: [] })
    expect(a.id).not.toBe(b.id)
  })
})

eachSequelize('a model', (on) => {
  it('reads and writes through getters, setters and virtual attributes', async () => {
    const User = on.sequelize.define(
      'User',
      {
        first: {
          type: STRING,
          set(value) {
            this.setDataValue('first', value.trim())
          },
        },
        last: {
          type: STRING,
          get() {
            return this.getDataValue('last').toUpperCase()
          },
        },
        full: {
          type: VIRTUAL,
          get() {
            return `${this.first} ${this.last}`
          },
          set(value) {
            ;[this.first, this.last] = value.split(',')
          },
        },
      },
      { timestamps: false },
    )
    await User.sync()
    await User.create({ full: ' Ada ,Byron' })
    expect((await User.findOne()).toJSON()).toEqual({ id: 1, first: 'Ada', last: 'BYRON', full: 'Ada BYRON' })
    expect(await User.findAll({ raw: true })).toEqual([{ id: 1, first: 'Ada', last: 'Byron' }])
  })

  it('maps a legacy table with its own columns and a composite key', async () => {
    const Seat = on.sequelize.define(
      'Seat',
      {
        row: { type: INTEGER, primaryKey: true, field: 'ROW_NO' },
        place: { type: INTEGER, primaryKey: true, field: 'PLACE_NO' },
        guest: { type: STRING, field: 'GUEST' },
      },
      { tableName: 'SEATING', timestamps: false },
    )
    await Seat.sync()
    const [, seat] = await Seat.bulkCreate([
      { row: 1, place: 1 },
      { row: 1, place: 2 },
    ])
    await seat.update({ guest: 'Ada' })
    expect((await Seat.findAll({ order: ['place'] })).map(({ guest }) => guest)).toEqual([null, 'Ada'])
  })

  it('changes only its own row in a table with no key', async () => {
    const Log = on.sequelize.define('Log', { text: STRING, at: DATE }, { timestamps: false })
    Log.removeAttribute('id')
    await Log.sync()
    await Log.bulkCreate([{ text: 'a' }, { text: 'b' }, { text: 'c' }])
    const [a, b] = await Log.findAll({ order: ['text'] })
    await a.update({ text: 'z' })
    await b.destroy()
    expect((await Log.findAll({ order: ['text'] })).map(({ text }) => text)).toEqual(['c', 'z'])
    const partial = await Log.findOne({ attributes: ['at'] })
    await expect(partial.destroy()).rejects.toThrow(/no primary key/)
  })

  it("answers to version 4's names", async () => {
    const Pet = on.sequelize.define('Pet', { name: STRING })
    await Pet.sync()
    await Pet.insertOrUpdate({ id: 7, name: 'Rex' })
    await (await Pet.findById(7)).updateAttributes({ name: 'Max' })
    expect((await Pet.find({ where: { name: 'Max' } })).id).toBe(7)
    expect((await Pet.findAndCount()).count).toBe(1)
    expect(await Pet.all()).toHaveLength(1)
    expect((await Pet.findOrInitialize({ where: { name: 'Rex' } }))[1]).toBe(true)
  })
})
