import { expect, test } from 'vitest'
import { cast, col, DataTypes, fn, json, literal, Op, where } from 'sequent-orm/sequelize'
import { eachSequelize } from './connection.js'
import { library, names } from './library.js'

eachSequelize('querying', (on) => {
  test('operators follow three-valued logic', async () => {
    const { Author } = await library(on.sequelize)
    const cases: Array<[unknown, string]> = [
      [{ born: 1950 }, 'ann'],
      [{ birth_year: 1960 }, 'bob'],
      [{ born: null }, 'cy%'],
      [{ born: { [Op.gt]: 1959.5, [Op.lt]: 1e12 } }, 'bob dee'],
      [{ id: [1, 1e30] }, 'ann'],
      [{ born: [1950, null] }, 'ann'],
      [{ born: { [Op.ne]: 1950 } }, 'bob dee'],
      [{ [Op.not]: { born: 1950 } }, 'bob dee'],
      [{ born: { [Op.not]: null } }, 'ann bob dee'],
      [{ born: { [Op.not]: { [Op.gt]: 1950 } } }, 'ann'],
      [{ alive: { [Op.not]: true } }, 'bob cy%'],
      [{ alive: { [Op.is]: false } }, 'bob'],
      [{ born: { [Op.gte]: 1960, [Op.lt]: 1980 } }, 'bob'],
      [{ born: { [Op.or]: { [Op.lte]: 1950, [Op.eq]: null } } }, 'ann cy%'],
      [{ born: { [Op.between]: [1955, 1980] } }, 'bob dee'],
      [{ born: { [Op.notBetween]: [1955, 1980] } }, 'ann'],
      [{ born: { [Op.in]: [] } }, ''],
      [{ born: { [Op.notIn]: [1950] } }, 'bob dee'],
      [{ born: { [Op.notIn]: [1950, null] } }, ''],
      [{ [Op.or]: [{ id: 1 }, { born: { [Op.notIn]: [] } }] }, 'ann bob cy% dee'],
      [{ [Op.or]: [] }, ''],
      [{ born: { [Op.or]: [] } }, ''],
      [{ born: { [Op.gt]: { [Op.all]: [1950, 1960] } } }, 'dee'],
      [{ name: { [Op.like]: { [Op.any]: ['a%', '%e'] } } }, 'ann dee'],
      [{ name: { [Op.notILike]: '%B' } }, 'ann cy% dee'],
      [{ name: { [Op.startsWith]: 'bo' } }, 'bob'],
      [{ name: { [Op.substring]: '%' } }, 'cy%'],
      [{ id: { [Op.col]: 'author.cityId' } }, 'ann bob'],
      [{ id: { [Op.gt]: col('cityId') } }, 'dee'],
      [{ id: { [Op.in]: literal('(SELECT 2)') } }, 'bob'],
      [where(fn('upper', col('name')), 'ANN'), 'ann'],
      [where(cast(col('birth_year'), 'char(4)'), 'LIKE', '%80'), 'dee'],
    ]
    for (const [index, [condition, expected]] of cases.entries()) {
      const found = await Author.findAll({ where: condition, order: ['id'] })
      expect(names(found).join(' '), `case ${index}`).toBe(expected)
    }
  })

  test('data never becomes an operator or SQL', async () => {
    const { Author } = await library(on.sequelize)
    await expect(Author.findAll({ where: { born: { $gt: 0 } } })).rejects.toThrow('Invalid value')
    await expect(Author.findAll({ where: { born: {} } })).rejects.toThrow('Invalid value')
    await expect(Author.findAll({ where: { born: { [Op.gt]: undefined } } })).rejects.toThrow('"undefined"')
    await expect(Author.findAll({ attributes: ['upper(name)'] })).rejects.toThrow(/column/)
    await expect(Author.findAll({ order: [['id', 'desc, name']] })).rejects.toThrow('Order must be')
    const forged = { _tag: 'OrderKey', expr: { _tag: 'Raw', text: ['1'], args: [] } }
    await expect(Author.findAll({ order: [forged] })).rejects.toThrow('Unknown structure')
    await expect(Author.findAll({ limit: '1; --' })).rejects.toThrow('whole number')
    await expect(Author.findAll({ indexHints: [] })).rejects.toThrow('not supported')
  })

  test('string operators work once they are opted in to', async () => {
    const { Author } = await library(on.open({ operatorsAliases: { $gt: Op.gt, $or: Op.or } }))
    const found = await Author.findAll({ where: { $or: [{ born: { $gt: 1970 } }, { id: 1 }] }, order: ['id'] })
    expect(names(found)).toEqual(['ann', 'dee'])
  })

  test('attributes, groups, order and paging', async () => {
    const { Author, Book } = await library(on.sequelize)
    const one = (attributes: unknown) => Author.findByPk(1, { attributes, raw: true })
    expect(await one([['born', 'year']])).toEqual({ year: 1950 })
    expect(await one([literal("upper(name) AS loud, 'a,b' AS text")])).toEqual({ loud: 'ANN', text: 'a,b' })
    expect(await one({ exclude: ['born', 'alive', 'cityId'], include: [[fn('upper', col('name')), 'loud']] })).toEqual({
      id: 1,
      name: 'ann',
      loud: 'ANN',
    })
    const totals = await Book.findAll({
      attributes: ['authorId', [fn('sum', col('pages')), 'total']],
      group: ['authorId'],
      having: { total: { [Op.gt]: 100 } },
      order: [['total', 'DESC']],
    })
    expect(totals.map((row) => [row.authorId, Number(row.get('total'))])).toEqual([
      [4, 750],
      [1, 600],
    ])
    const page = await Author.findAll({ order: [['born', 'DESC NULLS FIRST']], limit: '2', offset: 1 })
    expect(names(page)).toEqual(['dee', 'bob'])
  })

  test('replacements fill literals in the order of the statement, and leave values alone', async () => {
    const { Author, Book } = await library(on.sequelize)
    const found = await Author.findAll({
      attributes: ['name', [literal('?'), 'mark']],
      include: { model: Book, where: literal('pages > ?') },
      where: [literal('birth_year > ?'), { name: { [Op.ne]: '?' } }],
      replacements: ['x', 360, 1900],
      limit: 5,
    })
    expect(found.map((row) => [row.name, row.get('mark'), names(row.books)])).toEqual([['dee', 'x', ['d1']]])
  })

  test('finders and aggregates', async () => {
    const { Author, Book } = await library(on.sequelize)
    expect(await Author.findByPk(9)).toBeNull()
    await expect(Author.findOne({ where: { id: 9 }, rejectOnEmpty: true })).rejects.toMatchObject({
      name: 'SequelizeEmptyResultError',
    })
    expect([await Book.count(), await Book.count({ paranoid: false })]).toEqual([6, 7])
    expect(await Book.count({ col: 'authorId', distinct: true })).toBe(3)
    expect([await Book.min('pages'), await Book.max('name'), await Book.sum('pages')]).toEqual([50, 'd2', 1400])
    expect(await Book.max('deletedAt', { paranoid: false })).toEqual(new Date(0))
    expect(await Book.sum('pages', { where: { id: 0 } })).toBeNull()
    expect(await Book.count({ group: ['authorId'], where: { authorId: 4 } })).toEqual([{ authorId: 4, count: 2 }])
  })

  test('values inside JSON', async () => {
    const Doc = on.sequelize.define('doc', { name: DataTypes.STRING, body: DataTypes.JSON })
    await Doc.sync()
    await Doc.bulkCreate([
      { name: 'big', body: { size: 10, open: true, owner: { tags: ['x', "o'y"] } } },
      { name: 'small', body: { size: 9, open: false, owner: null } },
    ])
    const find = async (condition: unknown) => names(await Doc.findAll({ where: condition, order: ['body.size'] }))
    expect(await find({})).toEqual(['small', 'big'])
    expect(await find({ body: { size: { [Op.gt]: 9 } } })).toEqual(['big'])
    expect(await find({ 'body.open': false })).toEqual(['small'])
    expect(await find({ body: { owner: null } })).toEqual(['small'])
    expect(await find(json('body.owner.tags[1]', "o'y"))).toEqual(['big'])
    await expect(find({ body: { 'size::int) OR (1': 1 } })).rejects.toThrow('Invalid cast type')
  })

  test('arrays and ranges are for PostgreSQL', async () => {
    if (on.name !== 'postgres') {
      const { Author } = await library(on.sequelize)
      return expect(Author.findAll({ where: { name: { [Op.overlap]: ['a'] } } })).rejects.toThrow('not supported')
    }
    const Slot = on.sequelize.define('slot', {
      tags: DataTypes.ARRAY(DataTypes.STRING),
      span: DataTypes.RANGE(DataTypes.INTEGER),
    })
    await Slot.sync()
    await Slot.create({ tags: ['a', 'b'], span: [1, 5] })
    const counts = [
      { tags: ['a', 'b'] },
      { tags: { [Op.contains]: ['b'] } },
      { tags: { [Op.overlap]: ['c'] } },
      { span: { [Op.contains]: 4 } },
      { span: { [Op.contains]: [4, 6] } },
      { span: { [Op.adjacent]: [5, 6] } },
    ].map((condition) => Slot.count({ where: condition }))
    expect(await Promise.all(counts)).toEqual([1, 1, 0, 1, 0, 1])
  })
})
