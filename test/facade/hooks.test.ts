import { expect, it } from 'vitest'
import { DataTypes, ValidationError } from 'sequent-orm/sequelize'
import { eachSequelize } from './connection.js'

const { INTEGER, STRING } = DataTypes

const KINDS = [
  'Validate',
  'Create',
  'Update',
  'Destroy',
  'Restore',
  'Upsert',
  'BulkCreate',
  'BulkUpdate',
  'BulkDestroy',
  'BulkRestore',
]

eachSequelize('hooks', (on) => {
  const define = async (options = {}, sequelize = on.sequelize) => {
    const attributes = { name: { type: STRING, validate: { len: [1, 5] } }, rank: INTEGER }
    return sequelize.define('Pet', attributes, { paranoid: true, ...options }).sync()
  }

  it('run in order around each write', async () => {
    const Pet = await define()
    const calls = []
    for (const name of [...KINDS.flatMap((kind) => [`before${kind}`, `after${kind}`]), 'validationFailed']) {
      Pet[name](() => void calls.push(name))
    }
    const during = (write) => write.catch(() => undefined).then(() => calls.splice(0).join(' '))
    const pet = Pet.build({ name: 'a' })
    const each = { where: {}, individualHooks: true }
    expect(await during(pet.save())).toBe('beforeValidate afterValidate beforeCreate afterCreate')
    expect(await during(pet.update({ name: 'b' }))).toBe('beforeValidate afterValidate beforeUpdate afterUpdate')
    expect(await during(Pet.create({ name: '' }))).toBe('beforeValidate validationFailed')
    expect(await during(pet.destroy())).toBe('beforeDestroy afterDestroy')
    expect(await during(pet.restore())).toBe('beforeRestore afterRestore')
    expect(await during(Pet.upsert({ id: 1, name: 'c' }))).toBe('beforeValidate afterValidate beforeUpsert afterUpsert')
    expect(await during(Pet.update({ rank: 1 }, each))).toBe(
      'beforeValidate afterValidate beforeBulkUpdate beforeUpdate afterUpdate afterBulkUpdate',
    )
    expect(await during(Pet.destroy(each))).toBe('beforeBulkDestroy beforeDestroy afterDestroy afterBulkDestroy')
    expect(await during(Pet.restore(each))).toBe('beforeBulkRestore beforeRestore afterRestore afterBulkRestore')
    expect(await during(Pet.bulkCreate([{}]))).toBe('beforeBulkCreate afterBulkCreate')
    expect(await during(Pet.bulkCreate([{}], { individualHooks: true }))).toBe(
      'beforeBulkCreate beforeCreate afterCreate afterBulkCreate',
    )
    expect(await during(Pet.create({}, { hooks: false }))).toBe('')
  })

  it('run before permanent ones, and in place of default ones', async () => {
    const calls = []
    const note = (text) => ({ beforeCreate: () => void calls.push(text) })
    const sequelize = on.open({ hooks: note('permanent'), define: { hooks: note('default') } })
    await (await define({}, sequelize)).create()
    await (await define({ hooks: note('local') }, sequelize)).create()
    expect(calls).toEqual(['default', 'permanent', 'local', 'permanent'])
  })

  it('are removed by name or by function, a save hook from both of its writes', async () => {
    const Pet = await define()
    let calls = 0
    const count = () => void calls++
    Pet.addHook('beforeSave', 'counter', () => count())
    Pet.afterCreate(count)
    await (await Pet.create()).update({ rank: 1 })
    Pet.removeHook('beforeSave', 'counter').removeHook('afterCreate', count)
    await (await Pet.create()).update({ rank: 1 })
    expect([calls, Pet.hasHook('beforeUpdate')]).toEqual([3, false])
  })

  it('have their changes validated and stored', async () => {
    const Pet = await define({ hooks: { beforeUpdate: (pet) => void (pet.name = 'x'.repeat(pet.rank)) } })
    const pet = await Pet.create({ name: 'a' })
    await pet.update({ rank: 2 })
    await expect(pet.update({ rank: 9 })).rejects.toThrow(ValidationError)
    expect(await Pet.findOne()).toMatchObject({ name: 'xx', rank: 2 })
  })

  it('can change each row of a bulk update differently', async () => {
    const Pet = await define({ hooks: { beforeUpdate: (pet) => void (pet.rank = pet.id * 10) } })
    await Pet.bulkCreate([{}, {}])
    await Pet.update({ name: 'z' }, { where: {}, individualHooks: true })
    expect(await Pet.findAll({ order: ['id'] })).toMatchObject([
      { name: 'z', rank: 10 },
      { name: 'z', rank: 20 },
    ])
  })

  it('add to the fields of a bulk create, which still keep other values out', async () => {
    const Pet = await define({ hooks: { beforeCreate: (pet) => void (pet.rank = 7) } })
    await Pet.bulkCreate([{ id: 5, name: 'a' }], { fields: ['id'], individualHooks: true })
    expect(await Pet.findOne()).toMatchObject({ id: 5, name: null, rank: 7 })
  })

  it('stop the write when they reject', async () => {
    const Pet = await define({ hooks: { beforeCreate: () => Promise.reject(new Error('no')) } })
    await expect(Pet.create()).rejects.toThrow('no')
    expect(await Pet.count()).toBe(0)
  })

  it("run for the rows of a cascade, in the caller's transaction", async () => {
    const Owner = on.sequelize.define('Owner', {})
    const Toy = on.sequelize.define('Toy', { name: STRING })
    Owner.hasMany(Toy, { onDelete: 'cascade', hooks: true })
    await on.sequelize.sync()
    const owner = await Owner.create({ Toys: [{ name: 'ball' }] }, { include: Toy })
    const seen = []
    Toy.afterDestroy((toy, options) => void seen.push([toy.name, options.transaction]))
    const transaction = await on.sequelize.transaction()
    await owner.destroy({ transaction })
    await transaction.rollback()
    expect([seen.length, seen[0][0], seen[0][1] === transaction, await Toy.count()]).toEqual([1, 'ball', true, 1])
  })
})

eachSequelize('the transaction of a hook', (on) => {
  it('is the one that findOrCreate makes when it is given none', async () => {
    const calls = []
    const afterCreate = (_, { transaction }) => transaction.afterCommit(() => void calls.push('committed'))
    const Pet = await on.sequelize.define('Pet', { name: STRING }, { hooks: { afterCreate } }).sync()
    await Pet.findOrCreate({ where: { name: 'Rex' } })
    expect(calls).toEqual(['committed'])
  })
})
