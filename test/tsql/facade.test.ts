/** The facade runs against the stand-in server, and all that it sends goes through the parser and the rules. */
import { afterAll, beforeAll, expect, test, vi } from 'vitest'
import { cast, col, DataTypes as T, fn, json, literal, Op, Sequelize, where } from 'sequent-orm/sequelize'
import { catalogue } from '../../src/dialects/mssql/catalogue.js'
import { describeAttributes } from '../../src/facade/schema/columns.js'
import { library } from '../facade/library.js'
import { count, result, StandIn } from '../mssql/stand-in.js'
import { distinct, faultsIn } from './check.js'
import { selectsAt, treeOf } from './tree.js'

const server = new StandIn()
const sequelize = new Sequelize('mssql://sa:secret@127.0.0.1/shop', { logging: false })
const queries = sequelize.getQueryInterface()
let City, Author, Book, Tag, Label, Kinds, author, book

/** A write gives back as many rows as it was sent, and a read gives one. Every value is 1, but for a row's place. */
server.computes(/SELECT/, ({ sql }) => {
  if (/^(IF|EXEC)|sys\./.test(sql)) return []
  const names = selectsAt(treeOf(sql))
    .at(-1)
    ?.columns.map(({ name }) => name ?? '')
  if (names === undefined) return [count(1)]
  const places = [...sql.matchAll(/, (\d+)\)(?=, \(|\) AS \[\(incoming)/g)].map(([, place]) => Number(place))
  const isPlace = (at: number) => sql.includes('[(ordinal)] INTO') && at === names.length - 1
  const rows = (places.length > 0 ? places : [0]).map((place) => names.map((_, at) => (isPlace(at) ? place : 1)))
  return result(names, rows)
})
server.computes(/^(UPDATE|DELETE)/, () => [count(1)])

const KINDS = {
  text: { type: T.TEXT, defaultValue: "it's" },
  code: { type: T.STRING(10), unique: true, comment: 'A code' },
  fixed: { type: T.CHAR(2), allowNull: false, unique: 'pair' },
  small: { type: T.TINYINT, unique: 'pair' },
  big: { type: T.BIGINT.UNSIGNED, defaultValue: 1 },
  medium: T.MEDIUMINT,
  float: T.FLOAT(10, 2),
  double: T.DOUBLE,
  real: T.REAL,
  price: T.DECIMAL(10, 2),
  flag: { type: T.BOOLEAN, defaultValue: true },
  at: { type: T.DATE, defaultValue: T.NOW },
  since: { type: T.DATE, defaultValue: new Date(0) },
  day: T.DATEONLY,
  time: T.TIME,
  uuid: { type: T.UUID, defaultValue: T.UUIDV4 },
  state: T.ENUM('a', 'b'),
  bytes: T.BLOB,
  raw: T.STRING.BINARY,
  meta: { type: T.JSON, defaultValue: {} },
  cityId: { type: T.INTEGER, references: { model: 'cities' }, onDelete: 'RESTRICT', onUpdate: 'CASCADE' },
}

const VALUES = {
  ...{ code: 'a', fixed: 'ab', big: 2n, double: 0.5, price: '1.50', flag: false, day: '2024-03-01', time: '12:00' },
  ...{ state: 'a', bytes: Buffer.from('a'), raw: 'a', meta: { a: 1 } },
}

beforeAll(async () => {
  ;({ City, Author, Book, Tag, Label } = await library(sequelize))
  const indexes = [{ fields: ['code', { name: 'at', order: 'DESC' }], unique: true, where: { flag: true } }]
  Kinds = sequelize.define('kinds', KINDS, { indexes, version: true, comment: 'All kinds' })
  const table = describeAttributes({ name: 'kinds' }, Kinds.tableAttributes, {}, sequelize)
  const constraints = table.constraints.map((each, place) => ({ ...each, name: `kinds_${place}` }))
  vi.spyOn(catalogue, 'tables').mockImplementation(async (_, __, name = 'kinds') => [{ ...table, name, constraints }])
  author = Author.build({ id: 1 }, { isNewRecord: false, raw: true })
  book = Book.build({ id: 1, pages: 1 }, { isNewRecord: false, raw: true })
})
afterAll(() => sequelize.close())

const FILTERS = [
  { alive: true, born: null },
  { alive: { [Op.is]: true } },
  { alive: { [Op.not]: false } },
  { alive: { [Op.not]: null } },
  { born: { [Op.between]: [1, 2], [Op.notBetween]: [3, 4], [Op.ne]: 5 } },
  { born: [], name: { [Op.notIn]: [] } },
  { born: Array.from({ length: 3000 }, (_, each) => each) },
  { born: { [Op.in]: literal('(1, 2)') } },
  { born: { [Op.gt]: { [Op.any]: [1, 2] }, [Op.lt]: { [Op.all]: [3] } } },
  { born: { [Op.eq]: { [Op.col]: 'author.id' } } },
  { name: { [Op.like]: 'a%', [Op.notLike]: 'b%', [Op.iLike]: 'c%', [Op.notILike]: 'd%' } },
  { name: { [Op.startsWith]: '[', [Op.endsWith]: '%', [Op.substring]: '_' } },
  { name: { [Op.like]: { [Op.any]: ['a%', 'b%'] } } },
  { [Op.or]: [{ id: 1 }, { [Op.not]: { name: 'a', [Op.and]: [] } }] },
  { [Op.or]: [] },
  { [Op.and]: [literal('1 = 1'), where(fn('LOWER', col('name')), 'a'), where(col('birth_year'), Op.is, null)] },
  where(cast(col('birth_year'), 'varchar(4)'), { [Op.like]: '19%' }),
]

const INCLUDES = () => [
  City,
  Book,
  [City, Book],
  { model: Book, required: true },
  { model: Book, right: true, required: false },
  { model: Book, or: true, where: { pages: 1 } },
  { model: Book, where: { pages: { [Op.gt]: 1 } }, include: [{ model: Tag, where: { name: 'a' } }] },
  { model: Book, include: [{ model: Tag, required: true, through: { where: { weight: 1 }, attributes: [] } }] },
  { model: Book, separate: true, order: [['pages', 'DESC']], include: [Tag] },
  { model: Book, limit: 2 },
  { model: Book, limit: 2, order: [['pages', 'DESC']] },
  { all: true, nested: true },
]

const PAGES = [{}, { limit: 2 }, { offset: 1 }, { limit: 0 }, { limit: 2, offset: 1, order: [['name', 'DESC']] }]

const inTurn = async (items, call) => {
  for (const item of items) await call(item)
}

const locking = (options) => sequelize.transaction((transaction) => Author.findAll({ ...options, transaction }))

const CALLS: Record<string, () => Promise<unknown>> = {
  filters: () => inTurn(FILTERS, (where) => Author.findAll({ where })),
  'filters of writes': () =>
    inTurn(FILTERS.toSpliced(9, 1), async (where) => {
      await Author.update({ alive: false }, { where })
      await Author.destroy({ where })
    }),
  'includes with pages': () =>
    inTurn(INCLUDES(), (include) => inTurn(PAGES, (page) => Author.findAndCountAll({ include, ...page }))),
  'a page filtered by an include': () => Author.findAll({ include: Book, where: { '$books.pages$': 1 }, limit: 2 }),
  'a page ordered by an include': () => Author.findAll({ include: Book, order: [[Book, 'pages', 'DESC']], limit: 2 }),
  'a page with no subquery': () => Author.findAll({ include: Book, subQuery: false, limit: 2, offset: 1 }),
  'first rows': () => Promise.all([Author.findOne(), Author.findByPk(1, { include: Book }), book.reload()]),
  orders: () =>
    inTurn(
      [[['born', 'DESC NULLS LAST']], ['id', ['id', 'DESC']], [fn('LOWER', col('name'))], sequelize.random()],
      (order) => Author.findAll({ order, limit: 1, offset: 1 }),
    ),
  'an order by an alias': () => Author.findAll({ attributes: [[fn('LEN', col('name')), 'size']], order: ['size'] }),
  'constant attributes': () => Author.findAll({ attributes: { include: [[literal('1'), 'one']] }, raw: true }),
  groups: () =>
    Book.findAll({
      attributes: ['authorId', [fn('COUNT', col('id')), 'n']],
      group: 'authorId',
      having: where(fn('COUNT', col('id')), Op.gt, 1),
      limit: 2,
      offset: 1,
    }),
  counts: () =>
    inTurn([{}, { distinct: true, col: 'born' }, { group: ['born'] }, { include: Book, distinct: false }], (options) =>
      Author.count(options),
    ),
  aggregates: () =>
    inTurn(['min', 'max', 'sum'], (name) => inTurn([[], Book], (include) => Author[name]('born', { include }))),
  locks: () => inTurn([{ lock: true }, { lock: 'SHARE' }, { lock: true, skipLocked: true, include: City }], locking),
  JSON: () =>
    inTurn(
      [{ meta: { a: { b: 1 } } }, { 'meta.a': 'x' }, { 'meta.a': true }, { meta: { a: null } }, json('meta.a', 'x')],
      (where) => Kinds.findAll({ where, attributes: [[json('meta.a'), 'a']] }),
    ),
  'values of every type': async () => {
    await Kinds.create(VALUES)
    await Kinds.bulkCreate([VALUES, { fixed: 'cd' }])
    await Kinds.update(VALUES, { where: { ...VALUES, meta: { a: 1 } } })
  },
  inserts: async () => {
    await City.create()
    await City.create({ id: 5, name: fn('LOWER', 'A') })
    await City.bulkCreate([{}, {}])
    await City.bulkCreate([{ id: 1, name: 'a' }, { name: 'b' }])
    await Author.create({ name: 'a', books: [{ tags: [{ name: 'b' }] }] }, { include: { model: Book, include: Tag } })
  },
  conflicts: async () => {
    await City.bulkCreate([{ id: 1, name: 'a' }], { ignoreDuplicates: true })
    await City.bulkCreate([{ id: 1, name: 'a' }], { updateOnDuplicate: ['name'] })
    await City.upsert({ id: 1, name: 'a' })
    await Kinds.upsert({ code: 'a', fixed: 'ab' })
    await Label.upsert({ bookId: 1, tagId: 1, weight: 2 })
    await City.findOrCreate({ where: { name: 'a' } })
  },
  updates: async () => {
    await book.update({ pages: 2 })
    await book.increment('pages')
    await Book.decrement({ pages: 2 }, { where: { id: 1 } })
    await Book.update({ pages: literal('pages + 1') }, { where: {}, limit: 1, returning: true })
  },
  deletes: async () => {
    await book.destroy()
    await book.restore()
    await Book.destroy({ where: {}, limit: 1 })
    await Book.restore({ where: { id: 1 } })
    await Book.destroy({ where: {}, limit: 1, force: true })
    await Label.truncate()
  },
  associations: async () => {
    await Promise.all([author.getBooks({ limit: 1 }), author.countBooks(), author.hasBook(1), author.setCity(2)])
    await author.setBooks([2, 3])
    await Promise.all([book.getTags({ limit: 1, offset: 1 }), book.countTags(), book.hasTags([1, 2])])
    await book.setTags([2, 3], { through: { weight: 1 } })
    await book.removeTag(1)
  },
  'raw queries': async () => {
    await sequelize.query('SELECT ?, ?, ? WHERE 1 IN (?)', { replacements: ['é', true, new Date(0), [1, 2]] })
    await sequelize.query('SELECT $a, $b, $a', { bind: { a: 1, b: Buffer.from('a') } })
    await sequelize.query(queries.queryGenerator.selectQuery('t', { attributes: ['a'], where: { a: true }, offset: 1 }))
    await sequelize.authenticate()
  },
  syncs: async () => {
    vi.mocked(catalogue.tables).mockResolvedValueOnce([])
    await Kinds.schema('other').sync({ force: true })
    await City.sync({ alter: true })
    await queries.dropAllTables()
  },
  columns: async () => {
    await inTurn(Object.entries(KINDS), async ([name, definition]) => {
      await queries.addColumn('kinds', `${name}2`, definition)
      await queries.changeColumn('kinds', name, { type: T.STRING(20), defaultValue: 'a', allowNull: false })
      await queries.renameColumn('kinds', name, 'other')
      await queries.removeColumn('kinds', name)
    })
  },
  keys: async () => {
    await queries.addIndex('kinds', ['code'], { unique: true, include: ['at'], where: { flag: { [Op.ne]: null } } })
    await queries.removeIndex('kinds', ['code'])
    await queries.addConstraint('kinds', { type: 'unique', fields: ['code'] })
    await queries.addConstraint('kinds', { type: 'check', fields: ['state'], where: { state: ['a'], flag: true } })
    const references = { table: 'cities', field: 'id' }
    await queries.addConstraint('kinds', { type: 'foreign key', fields: ['medium'], references, onDelete: 'set null' })
    await queries.removeConstraint('kinds', 'kinds_0')
  },
  'tables, schemas and databases': async () => {
    await queries.renameTable('kinds', 'others')
    await queries.dropTable({ tableName: 'kinds', schema: 'other' }, { cascade: true })
    await queries.createSchema('other')
    await queries.dropSchema('other')
    await queries.createDatabase('other', { collate: 'Latin1_General_CI_AS' })
    await queries.dropDatabase('other')
  },
  'rows with no model': async () => {
    await queries.bulkInsert('kinds', [{ id: 1, code: 'a', flag: true, at: new Date(0) }, { id: 2 }])
    await queries.bulkUpdate('kinds', { flag: false }, { flag: true })
    await queries.upsert('kinds', { code: 'a' }, { medium: 1 }, { code: 'a' })
    await queries.rawSelect('kinds', { where: { id: 1 } }, 'code')
    await queries.bulkDelete('kinds', { id: [1] })
  },
}

test.each(Object.entries(CALLS))('%s: the facade sends them', async (_, call) => {
  const before = server.received.length
  await call()
  expect(server.received.length).toBeGreaterThan(before)
})

test('and they are valid T-SQL', () => {
  const sent = server.received.filter(({ via }) => via !== 'transaction manager')
  const statements = distinct(sent.map(({ sql, values }) => ({ sql, parameters: values.length })))
  console.log(`The facade gave ${statements.length} different statements`)
  expect(statements.length).toBeGreaterThan(250)
  expect(faultsIn(statements)).toEqual([])
})
