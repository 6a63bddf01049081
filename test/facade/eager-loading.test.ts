import { expect, test } from 'vitest'
import { col, fn, literal, Op } from 'sequent-orm/sequelize'
import { eachSequelize } from './connection.js'
import { library, names } from './library.js'

const booksOf = (authors) => authors.map((author) => `${author.name}:${names(author.books).sort()}`)

eachSequelize('eager loading', (on) => {
  test('nested includes, join rows and soft deletion', async () => {
    const { Author, Book, City, Tag } = await library(on.sequelize)
    const ann = await Author.findByPk(1, {
      attributes: ['name'],
      include: [
        { model: City, attributes: ['name'] },
        {
          model: Book,
          attributes: ['name'],
          include: { model: Tag, attributes: ['name'], through: { attributes: ['weight'], where: { weight: [2, 5] } } },
        },
      ],
      order: [[Book, 'pages', 'DESC']],
    })
    expect(ann.toJSON()).toEqual({
      name: 'ann',
      city: { name: 'york' },
      books: [
        { name: 'a2', tags: [] },
        { name: 'a3', tags: [{ name: 'war', label: { weight: 2 } }] },
        { name: 'a1', tags: [{ name: 'sea', label: { weight: 5 } }] },
      ],
    })
    expect((await Author.findByPk(3, { include: { all: true } })).toJSON()).toMatchObject({ city: null, books: [] })
    expect(names((await Author.findByPk(3, { include: { model: Book, paranoid: false } })).books)).toEqual(['gone'])
    await expect(Author.findAll({ include: Tag })).rejects.toThrow('tag is not associated to author!')
  })

  test('a required include filters only as far up as its parents are required', async () => {
    const { Author, Book, Tag } = await library(on.sequelize)
    const find = (required: boolean) =>
      Author.findAll({
        include: { model: Book, required, include: { model: Tag, where: { name: 'war' } } },
        order: ['id'],
      })
    expect(booksOf(await find(false))).toEqual(['ann:a1,a3', 'bob:', 'cy%:', 'dee:'])
    expect(booksOf(await find(true))).toEqual(['ann:a1,a3'])
  })

  test('every page is a slice of the whole result, and the count is its length', async () => {
    const { Author, Book, City, Tag } = await library(on.sequelize)
    const longest = literal('(SELECT COALESCE(MAX(pages), 0) FROM books WHERE books.id > author.id + 3)')
    const queries = [
      { include: [Book], order: [['name', 'DESC']] },
      { include: [{ model: Book, required: true }], order: ['id'] },
      { include: [Book], where: { '$books.pages$': { [Op.gte]: 200 } }, order: ['id'] },
      { include: [Book], where: literal('books.pages < 250'), order: ['id'] },
      { include: [{ model: Book, required: true }], order: [[Book, 'pages', 'DESC']] },
      {
        include: [{ model: City, required: true }, Book],
        order: [
          [City, 'name'],
          ['id', 'DESC'],
        ],
      },
      { include: [{ model: Book, required: true, include: [{ model: Tag, where: { name: 'sea' } }] }], order: ['id'] },
      { include: [City, { model: Book, where: { id: { [Op.gt]: col('city.id') } } }], order: ['id'] },
      {
        include: [{ model: Book, include: [Tag] }],
        where: { '$books.tags.label.weight$': { [Op.gt]: 1 } },
        order: ['id'],
      },
      { include: [Book], attributes: { include: [[longest, 'longest']] }, order: [[literal('longest'), 'ASC'], 'id'] },
    ]
    for (const [index, query] of queries.entries()) {
      const all = booksOf(await Author.findAll(query))
      expect(all.length, `query ${index}`).toBeGreaterThan(1)
      for (const [offset, limit] of [
        [0, 1],
        [1, 2],
      ] as const) {
        const { count, rows } = await Author.findAndCountAll({ ...query, offset, limit })
        expect([count, booksOf(rows)], `query ${index}`).toEqual([all.length, all.slice(offset, offset + limit)])
      }
    }
  })

  test('an include does not multiply a sum', async () => {
    const { Author, Book } = await library(on.sequelize)
    expect(await Author.sum('born', { include: { model: Book, required: true } })).toBe(1950 + 1960 + 1980)
    expect(await Author.sum('books.pages', { include: Book, where: { id: 1 } })).toBe(600)
  })

  test('a separate include is paged for each parent, in one statement', async () => {
    const { Author, Book, Tag } = await library(on.sequelize)
    const statements: Array<string> = []
    const authors = await Author.findAll({
      attributes: ['name'],
      include: { model: Book, limit: 2, offset: 1, order: [['pages', 'DESC']], include: [Tag] },
      order: ['id'],
      logging: (sql: string) => statements.push(sql),
    })
    expect(authors.map((author) => names(author.books))).toEqual([['a3', 'a1'], [], [], ['d2']])
    expect(names(authors[0].books[1].tags).sort()).toEqual(['sea', 'war'])
    expect(statements).toHaveLength(2)
  })

  test('a row of a paged include has only its own attributes', async () => {
    const { Author, Book } = await library(on.sequelize)
    const [paged] = (await Author.findByPk(1, { include: { model: Book, limit: 1, order: ['id'] } })).books
    expect(paged.toJSON()).toEqual((await Book.findByPk(paged.id)).toJSON())
  })

  test('raw rows, groups and right joins', async () => {
    const { Author, Book, City } = await library(on.sequelize)
    const query = { attributes: ['name'], include: { model: City, attributes: ['name'] }, raw: true }
    expect(await Author.findByPk(2, query)).toEqual({ name: 'bob', 'city.name': 'bath' })
    expect(await Author.findByPk(2, { ...query, nest: true })).toEqual({ name: 'bob', city: { name: 'bath' } })
    const counted = await Author.findAll({
      attributes: [[fn('count', col('books.id')), 'n']],
      include: { model: Book, attributes: [] },
      group: ['author.id'],
      order: ['id'],
      limit: 3,
    })
    expect(counted.map((author) => Number(author.get('n')))).toEqual([3, 1, 0])
    await City.create({ id: 3, name: 'hull' })
    const right = await Author.findAll({ include: { model: City, right: true }, where: { id: null } })
    expect(right.map((author) => author.city.name)).toEqual(['hull'])
  })

  test('aliases longer than the database allows', async () => {
    const Unit = on.sequelize.define('unit', {}, { timestamps: false })
    const as = 'theUnitThatSupervisesThisOneDirectly'
    Unit.belongsTo(Unit, { as, foreignKey: 'bossId' })
    await Unit.sync()
    for (const id of [1, 2, 3]) await Unit.create({ id, bossId: id - 1 || null })
    const unit = await Unit.findOne({ include: { association: as, include: as }, where: { [`$${as}.${as}.id$`]: 1 } })
    expect(unit[as][as].toJSON()).toEqual({ id: 1, bossId: null })
  })
})
