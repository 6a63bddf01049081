import { pipe } from 'fp-ts/lib/function.js'
import { expect, test } from 'vitest'
import { Query as Q, Where as W } from 'sequent-orm'
import { Op } from 'sequent-orm/sequelize'
import { eachSequelize } from './connection.js'
import { library, names } from './library.js'

eachSequelize('scopes', (on) => {
  test('a default scope applies until another replaces it', async () => {
    const { Author, Book } = await library(on.sequelize)
    Book.addScope('defaultScope', { where: { pages: { [Op.gte]: 300 } }, order: ['pages'] })
    Book.addScope('by', (authorId: number) => ({ where: { authorId } }))
    expect(names(await Book.findAll())).toEqual(['a2', 'd2', 'd1'])
    expect(await Book.unscoped().count()).toBe(6)
    expect(await Book.scope({ method: ['by', 1] }).count()).toBe(3)
    expect(await Book.scope('defaultScope', { method: ['by', 1] }).count()).toBe(1)
    expect(await Author.count({ include: Book })).toBe(2)
    const bob = await Author.findByPk(2, { include: { model: Book.unscoped(), separate: true } })
    expect(names(bob.books)).toEqual(['b1'])
    expect([await bob.countBooks(), await bob.countBooks({ scope: null })]).toEqual([0, 1])
    expect(() => Book.scope('missing')).toThrow('Invalid scope missing called.')
    expect(() => Book.addScope('by', {})).toThrow('already exists')
  })

  test('a later key overwrites an earlier one, unless the strategy is "and"', async () => {
    const { Author } = await library(on.sequelize)
    const find = async () =>
      names(await Author.scope({ where: { id: [1, 2] }, order: ['id'] }).findAll({ where: { id: [2, 4] } }))
    expect(await find()).toEqual(['bob', 'dee'])
    Author.options.whereMergeStrategy = 'and'
    expect(await find()).toEqual(['bob'])
  })

  test('includes of one association merge, and hooks cannot change a scope', async () => {
    const { Author, Book, Tag } = await library(on.sequelize)
    const tagged = { where: { alive: true }, include: { model: Book, include: [Tag] } }
    Author.addScope('tagged', tagged)
    Author.addScope('short', { include: { model: Book, where: { pages: 100 } } })
    Author.beforeFind((options) => void (options.where.id = 1))
    const [ann] = await Author.scope('tagged', 'short').findAll()
    expect(ann.books.map((book) => [book.name, book.tags.length])).toEqual([['a1', 2]])
    expect(tagged.where).toEqual({ alive: true })
  })

  test('a core query is a scope that nothing later can widen', async () => {
    const { Author, Book } = await library(on.sequelize)
    const long = pipe(
      Q.over<{ pages: number; name: string }>(),
      Q.where({ pages: W.gte(300) }),
      Q.orderBy('pages', 'desc'),
    )
    Book.addScope('long', long)
    expect(names(await Book.scope('long').findAll({ where: { pages: { [Op.lt]: 400 } } }))).toEqual(['d2', 'a2'])
    const top = await Book.scope(pipe(long, Q.limit(1), Q.select('name'))).findAll({ raw: true })
    expect(top).toEqual([{ name: 'd1' }])
    expect(names(await Author.findAll({ include: Book.scope('long'), order: ['id'], limit: 3 }))).toEqual([
      'ann',
      'dee',
    ])
    expect(await Book.scope('long').destroy({ where: { authorId: 1 } })).toBe(1)
    expect(() => Book.scope(pipe(long, Q.distinct))).toThrow('may filter, order, page, select and omit')
  })

  test('a core scope may filter by a relation', async () => {
    const { Author, City } = await library(on.sequelize)
    const published = Author.scope(
      pipe(Q.from(Author.toCore()), Q.where({ books: W.some(Q.where({ pages: W.gte(300) })) })),
    )
    expect(names(await published.findAll({ include: City, order: ['id'] }))).toEqual(['ann', 'dee'])
    expect(await published.update({ alive: false }, { where: { cityId: 2 } })).toEqual([1])
  })
})
