import { beforeEach, expect, it } from 'vitest'
import { DataTypes, InstanceError, OptimisticLockError, Sequelize } from 'sequent-orm/sequelize'
import { eachSequelize } from './connection.js'

const { BIGINT, DECIMAL, INTEGER, STRING } = DataTypes
const LONG_AGO = new Date('2001-02-03T04:05:06Z')

eachSequelize('an instance', (on) => {
  let Task
  beforeEach(async () => {
    const attributes = { title: STRING, points: { type: INTEGER, defaultValue: 1 }, meta: DataTypes.JSON }
    Task = on.sequelize.define('Task', attributes, { paranoid: true })
    await Task.sync()
  })

  it('is stored by save, and not by build', async () => {
    const task = Task.build({ title: 'a', unknown: 1 })
    expect([task.isNewRecord, await Task.count(), task.get()]).toEqual([true, 0, { id: null, points: 1, title: 'a' }])
    await task.save()
    expect([task.isNewRecord, task.id, await Task.count()]).toEqual([false, 1, 1])
    expect((await Task.findByPk(1)).createdAt).toEqual(task.createdAt)
  })

  it('tracks its changes until they are saved', async () => {
    const task = await Task.create({ title: 'a' })
    task.set({ title: 'b', points: 1 })
    expect([task.changed(), task.previous()]).toEqual([['title'], { title: 'a' }])
    await task.save()
    expect(task.changed()).toBe(false)
  })

  it('writes only what changed, and nothing when nothing did', async () => {
    await Task.create({ title: 'a' })
    const [first, second] = [await Task.findOne(), await Task.findOne()]
    await first.update({ title: 'b' })
    await second.update({ points: 5 })
    const statements = []
    await second.save({ logging: (sql) => statements.push(sql) })
    expect([await Task.findOne(), statements]).toMatchObject([{ title: 'b', points: 5 }, []])
  })

  it('keeps to the fields that it is given', async () => {
    const task = await Task.create({ title: 'a', points: 9 }, { fields: ['title'] })
    await task.update({ title: 'b', points: 8 }, { fields: ['title'] })
    task.points = 7
    await task.update({ title: 'c' })
    expect([await Task.findOne(), task.changed()]).toMatchObject([{ title: 'c', points: 1 }, ['points']])
  })

  it('moves updatedAt unless the write is silent', async () => {
    const task = await Task.create({ updatedAt: LONG_AGO }, { silent: true })
    await task.update({ title: 'a' }, { silent: true })
    expect((await Task.findOne()).updatedAt).toEqual(LONG_AGO)
    await task.update({ title: 'b' })
    expect((await Task.findOne()).updatedAt.getTime()).toBeGreaterThan(LONG_AGO.getTime())
  })

  it('sets a path in a JSON attribute without touching the previous document or any prototype', async () => {
    const task = await Task.create({ meta: { owner: { name: 'Ada' } } })
    task.set('meta.owner.age', 36)
    expect(task.previous('meta')).toEqual({ owner: { name: 'Ada' } })
    await task.save()
    expect((await Task.findOne()).meta).toEqual({ owner: { name: 'Ada', age: 36 } })
    expect(() => task.set('meta.__proto__.admin', true)).toThrow(/not a valid path/)
    task.set('meta.constructor.prototype.admin', true)
    expect({}.admin).toBeUndefined()
  })

  it('stores SQL as a value, and a dollar sign as text', async () => {
    const task = await Task.create({ title: Sequelize.fn('upper', '$a') })
    await task.update({ points: Sequelize.literal('points + 2') })
    await Task.update({ meta: ['$1'] }, { where: { title: ['$A'] } })
    expect(await task.reload()).toMatchObject({ title: '$A', points: 3, meta: ['$1'] })
  })

  it('is soft-deleted, restored and deleted for good', async () => {
    const task = await Task.create()
    await task.destroy()
    expect([task.isSoftDeleted(), await Task.count(), await Task.count({ paranoid: false })]).toEqual([true, 0, 1])
    await task.restore()
    expect(await Task.count()).toBe(1)
    await task.destroy({ force: true })
    await expect(task.reload({ paranoid: false })).rejects.toThrow(InstanceError)
  })

  it('takes the default of deletedAt to mean that it is not deleted', async () => {
    const deletedAt = { type: DataTypes.DATE, defaultValue: LONG_AGO }
    const Note = await on.sequelize.define('Note', { deletedAt }, { paranoid: true }).sync()
    const note = await Note.create()
    expect([note.deletedAt, note.isSoftDeleted(), await Note.count()]).toEqual([LONG_AGO, false, 1])
    await note.destroy()
    expect(await Note.count()).toBe(0)
    await note.restore()
    expect((await Note.findOne()).deletedAt).toEqual(LONG_AGO)
  })

  it('loses none of several concurrent increments', async () => {
    const task = await Task.create()
    await Promise.all([task.increment('points'), task.increment({ points: 10 }), task.decrement(['points'], { by: 3 })])
    expect((await task.reload()).points).toBe(9)
    await expect(task.increment('points', { by: '1; --' })).rejects.toThrow(/must be a number/)
  })

  it('refuses to write when it was read without its key', async () => {
    await Task.bulkCreate([{ title: 'a' }, { title: 'b' }])
    const task = await Task.findOne({ attributes: ['title'] })
    for (const write of [
      () => task.update({ title: 'z' }),
      () => task.destroy({ force: true }),
      () => task.increment('points'),
    ]) {
      await expect(write()).rejects.toThrow(/no primary key/)
    }
    expect(await Task.count({ where: { title: ['a', 'b'], points: 1 } })).toBe(2)
  })

  it('gives JSON that shares nothing with it', async () => {
    const task = await Task.create({ meta: { tags: ['a'] } })
    task.toJSON().meta.tags.push('b')
    expect(task.meta.tags).toEqual(['a'])
  })

  it('changes its own row when its key is above 2^53', async () => {
    const Note = on.sequelize.define('Note', { id: { type: BIGINT, primaryKey: true }, text: STRING })
    await Note.sync()
    await Note.bulkCreate([
      { id: '9007199254740996', text: 'a' },
      { id: '9007199254740997', text: 'b' },
    ])
    await (await Note.findOne({ where: { text: 'b' } })).update({ text: 'c' })
    expect((await Note.findAll({ order: ['id'] })).map(({ id, text }) => `${id}${text}`)).toEqual([
      '9007199254740996a',
      '9007199254740997c',
    ])
  })

  it('increments a decimal by a fraction', async () => {
    const Purse = on.sequelize.define('Purse', { cash: DECIMAL(10, 2) })
    await Purse.sync()
    const purse = await Purse.create({ cash: '1.25' })
    await purse.increment('cash', { by: 0.5 })
    expect(Number((await purse.reload()).cash)).toBe(1.75)
  })

  it('is refused a stale save when the model has a version', async () => {
    const Page = on.sequelize.define('Page', { text: STRING }, { version: true })
    await Page.sync()
    const mine = await Page.create({ text: 'a' })
    const theirs = await Page.findOne()
    await theirs.update({ text: 'b' })
    await expect(mine.update({ text: 'c' })).rejects.toThrow(OptimisticLockError)
    await (await mine.reload()).update({ text: 'd' })
    expect([mine.version, await Page.findOne()]).toMatchObject([2, { text: 'd', version: 2 }])
  })
})
