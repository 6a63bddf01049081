/** Authors, their books and the books' tags, for the tests of reading. */
import { DataTypes } from 'sequent-orm/sequelize'
import type { Loose } from '../../src/facade/model/internal.js'

export const names = (rows: ReadonlyArray<Loose>) => rows.map((row) => row.name)

export const library = async (sequelize: Loose) => {
  const define = (name: string, attributes = {}, options = {}) =>
    sequelize.define(name, { name: DataTypes.STRING, ...attributes }, { timestamps: false, ...options })
  const City = define('city')
  const Author = define('author', { born: { type: DataTypes.INTEGER, field: 'birth_year' }, alive: DataTypes.BOOLEAN })
  const Book = define('book', { pages: DataTypes.INTEGER }, { timestamps: true, paranoid: true })
  const Tag = define('tag')
  const Label = sequelize.define('label', { weight: DataTypes.INTEGER }, { timestamps: false })
  Author.belongsTo(City)
  Author.hasMany(Book)
  Book.belongsTo(Author)
  Book.belongsToMany(Tag, { through: Label })
  Tag.belongsToMany(Book, { through: Label })
  await sequelize.sync()
  await City.bulkCreate([
    { id: 1, name: 'york' },
    { id: 2, name: 'bath' },
  ])
  await Author.bulkCreate([
    { id: 1, name: 'ann', born: 1950, alive: true, cityId: 1 },
    { id: 2, name: 'bob', born: 1960, alive: false, cityId: 2 },
    { id: 3, name: 'cy%', born: null, alive: null, cityId: null },
    { id: 4, name: 'dee', born: 1980, alive: true, cityId: 2 },
  ])
  await Book.bulkCreate([
    { id: 1, name: 'a1', pages: 100, authorId: 1 },
    { id: 2, name: 'a2', pages: 300, authorId: 1 },
    { id: 3, name: 'a3', pages: 200, authorId: 1 },
    { id: 4, name: 'b1', pages: 50, authorId: 2 },
    { id: 5, name: 'd1', pages: 400, authorId: 4 },
    { id: 6, name: 'd2', pages: 350, authorId: 4 },
    { id: 7, name: 'gone', pages: 999, authorId: 3, deletedAt: new Date(0) },
  ])
  await Tag.bulkCreate([
    { id: 1, name: 'sea' },
    { id: 2, name: 'war' },
  ])
  await Label.bulkCreate(
    [
      [1, 1, 5],
      [1, 2, 1],
      [3, 2, 2],
      [5, 1, 9],
    ].map(([bookId, tagId, weight]) => ({ bookId, tagId, weight })),
  )
  return { City, Author, Book, Tag, Label }
}
