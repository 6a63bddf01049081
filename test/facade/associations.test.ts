import { expect, test } from 'vitest'
import { DataTypes } from 'sequent-orm/sequelize'
import { eachSequelize } from './connection.js'
import { library, names } from './library.js'

eachSequelize('associations', (on) => {
  const define = (name: string, attributes = {}, options = {}) =>
    on.sequelize.define(name, { name: DataTypes.STRING, ...attributes }, options)

  test('keys take their names, columns and actions from the models', () => {
    const [Team, Person] = [
      define('Team', { code: { type: DataTypes.STRING, unique: true } }),
      define('person', {}, { underscored: true }),
    ]
    Team.hasMany(Person)
    Team.hasOne(Person, { as: 'captain', foreignKey: { allowNull: false } })
    Person.belongsTo(Team, { as: 'rival', foreignKey: 'rivalCode', targetKey: 'code', constraints: false })
    const { TeamId, captainId, rivalCode } = Person.rawAttributes
    expect(TeamId).toMatchObject({ field: 'team_id', onDelete: 'SET NULL', references: { model: 'Teams', key: 'id' } })
    expect(captainId).toMatchObject({ allowNull: false, onDelete: 'CASCADE' })
    expect([rivalCode.type.key, rivalCode.references]).toEqual(['STRING', undefined])
    expect(Team.associations.people.accessors).toMatchObject({ add: 'addPerson', count: 'countPeople' })
    expect(() => Team.hasOne(Person, { as: 'captain' })).toThrow('two separate associations')
    expect(() => Team.hasOne(Person, { as: 'code' })).toThrow('Naming collision')
    expect(() => Team.belongsToMany(Person, {})).toThrow('requires through option')
  })

  test('belongsTo and hasOne', async () => {
    const [Ship, Flag] = [define('ship'), define('flag')]
    Ship.hasOne(Flag)
    Flag.belongsTo(Ship)
    await on.sequelize.sync()
    const ship = await Ship.create({ name: 'argo' })
    const red = await ship.createFlag({ name: 'red' })
    expect((await red.getShip()).name).toBe('argo')
    const blue = await Flag.create({ name: 'blue' })
    await ship.setFlag(blue.id)
    expect([(await ship.getFlag()).name, (await red.reload()).shipId]).toEqual(['blue', null])
    await (await blue.reload()).setShip(null)
    expect(await ship.getFlag()).toBeNull()
    const other = await red.createShip({ name: 'beagle' })
    expect((await other.getFlag()).name).toBe('red')
  })

  test('hasMany', async () => {
    const { Author, Book } = await library(on.sequelize)
    const bob = await Author.findByPk(2)
    const books = async () => names(await bob.getBooks({ order: ['id'] }))
    await bob.addBooks([1, await Book.findByPk(2)])
    expect(await books()).toEqual(['a1', 'a2', 'b1'])
    expect([await bob.hasBooks([1, 1, 4]), await bob.hasBook(3), await bob.countBooks()]).toEqual([true, false, 3])
    await bob.removeBooks([1, 5])
    expect((await Book.findByPk(5)).authorId).toBe(4)
    await bob.setBooks([2, 3])
    expect(await books()).toEqual(['a2', 'a3'])
    await expect((await Author.findByPk(1, { attributes: ['name'] })).getBooks()).rejects.toThrow('"id"')
  })

  test('belongsToMany', async () => {
    const { Book, Label } = await library(on.sequelize)
    expect(Label.primaryKeyAttributes).toEqual(['bookId', 'tagId'])
    const book = await Book.findByPk(2)
    const weights = async () => (await book.getTags({ order: ['id'] })).map((tag) => `${tag.name}:${tag.label.weight}`)
    await book.addTags([1, 2, 2], { through: { weight: 3 } })
    await book.addTag(2, { through: { weight: 4 } })
    expect(await weights()).toEqual(['sea:3', 'war:4'])
    expect([await book.hasTags([1, 2]), await book.countTags({ through: { where: { weight: 4 } } })]).toEqual([true, 1])
    await book.setTags(['2'])
    expect(await weights()).toEqual(['war:4'])
    await book.removeTag(2)
    expect([await weights(), await Label.count()]).toEqual([[], 4])
  })

  test('a pair that was soft-deleted can be made again', async () => {
    const [Club, Player] = [define('club'), define('player')]
    Club.belongsToMany(Player, { through: { model: 'cards', paranoid: true } })
    await on.sequelize.sync()
    const club = await Club.create()
    const player = await club.createPlayer({ name: 'pat' })
    await club.setPlayers([])
    expect(await club.countPlayers()).toBe(0)
    await club.addPlayer(player)
    expect(names(await club.getPlayers())).toEqual(['pat'])
  })

  test('scopes make an association polymorphic', async () => {
    const [Post, Photo, Note] = [define('post'), define('photo'), define('note', { kind: DataTypes.STRING })]
    for (const model of [Post, Photo])
      model.hasMany(Note, { foreignKey: 'ownerId', constraints: false, scope: { kind: model.name } })
    await on.sequelize.sync()
    const [post, photo] = [await Post.create(), await Photo.create()]
    await post.createNote({ name: 'on post' })
    await photo.createNote({ name: 'on photo' })
    expect(names(await post.getNotes())).toEqual(['on post'])
    await post.setNotes([])
    expect(names((await Photo.findOne({ include: Note })).notes)).toEqual(['on photo'])
  })
})
