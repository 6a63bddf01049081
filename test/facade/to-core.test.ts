import { pipe } from 'fp-ts/lib/function.js'
import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
import { beforeEach, expect, it } from 'vitest'
import { Db, Query as Q, Where as W } from 'sequent-orm'
import { DataTypes, Op, UniqueConstraintError } from 'sequent-orm/sequelize'
import { eachSequelize } from './connection.js'

const { INTEGER, STRING } = DataTypes

eachSequelize('the way to the core', (on) => {
  let User, Post, Tag
  beforeEach(async () => {
    const { sequelize } = on
    const defaultScope = { attributes: { exclude: ['secret'] } }
    User = sequelize.define(
      'User',
      { name: { type: STRING, unique: true }, secret: STRING },
      { timestamps: false, defaultScope },
    )
    Post = sequelize.define(
      'Post',
      { title: STRING, viewCount: { type: INTEGER, defaultValue: 0 } },
      { paranoid: true, underscored: true },
    )
    Tag = sequelize.define('Tag', { name: STRING })
    User.hasMany(Post, { as: 'posts' })
    Post.belongsTo(User)
    Post.belongsToMany(Tag, { through: 'PostTags', as: 'tags' })
    await sequelize.sync()
    const posts = [
      { title: 'a', viewCount: 1, tags: [{ name: 't' }] },
      { title: 'b', viewCount: 5 },
      { title: 'c', viewCount: 9 },
    ]
    await User.create({ name: 'Ada', secret: 's', posts }, { include: { association: 'posts', include: 'tags' } })
  })

  const titles = (posts) => posts.map(({ title }) => title)

  it('reads a model with its associations, default scope and soft deletion', async () => {
    await Post.destroy({ where: { title: 'c' } })
    const top = pipe(Q.over(), Q.orderBy('viewCount', 'desc'), Q.limit(1), Q.select('title'))
    const users = await on.sequelize.run(Db.findAll(pipe(Q.from(User.toCore()), Q.include('posts', top))))
    expect(users).toEqual([{ id: 1, name: 'Ada', posts: [{ title: 'b' }] }])
    const tagged = pipe(Q.from(Post.toCore()), Q.where({ tags: W.some(Q.where({ name: 't' })) }), Q.include('User'))
    expect(await on.sequelize.run(Db.findAll(tagged))).toMatchObject([{ title: 'a', User: { name: 'Ada' } }])
  })

  it('gives the same model until its definition changes', () => {
    const before = Tag.toCore()
    expect(Tag.toCore()).toBe(before)
    Tag.belongsTo(User)
    expect([...Tag.toCore().relations.keys()]).toEqual(['User'])
  })

  it('writes with the defaults and timestamps of the model', async () => {
    const { id } = await on.sequelize.run(Db.insert(Post.toCore(), { title: 'd' }))
    expect(await Post.findByPk(id)).toMatchObject({ viewCount: 0, createdAt: expect.any(Date) })
  })

  it("runs an effect in the facade's transaction", async () => {
    const transaction = await on.sequelize.transaction()
    await on.sequelize.run(Db.insert(User.toCore(), { name: 'Bob' }), { transaction })
    expect(await User.count({ transaction })).toBe(2)
    await transaction.rollback()
    expect(await User.count()).toBe(1)
  })

  it("rejects with Sequelize's errors, or with the program's own", async () => {
    await expect(on.sequelize.run(Db.insert(User.toCore(), { name: 'Ada' }))).rejects.toThrow(UniqueConstraintError)
    await expect(on.sequelize.run(RTE.left('mine'))).rejects.toBe('mine')
  })

  it('refuses a scope that the core cannot hold', async () => {
    const read = Db.findAll(Post.scope({ limit: 1 }).toCore())
    await expect(on.sequelize.run(read)).rejects.toThrow(/scope of Post sets "limit"/)
  })

  it('takes a query as a scope, which later filters only narrow', async () => {
    const popular = pipe(Q.over(), Q.where({ viewCount: W.gte(5) }), Q.orderBy('viewCount', 'desc'))
    Post.addScope('popular', popular)
    expect(titles(await Post.scope(popular).findAll())).toEqual(['c', 'b'])
    expect(titles(await Post.scope('popular').findAll({ where: { viewCount: { [Op.lt]: 9 } } }))).toEqual(['b'])
    expect(await Post.scope('popular').count()).toBe(2)
    expect(await Post.scope('popular').update({ title: 'x' }, { where: {} })).toEqual([2])
    expect(await Post.scope('popular').destroy({ where: {}, force: true })).toBe(2)
    expect(titles(await Post.findAll())).toEqual(['a'])
  })
})
