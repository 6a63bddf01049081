/** The facade and Sequelize 6 itself, on one database. */
import Original from 'sequelize'
import { SequelizeStorage, Umzug } from 'umzug'
import { expect, onTestFinished, test } from 'vitest'
import { Sequelize } from 'sequent-orm/sequelize'
import type { Loose } from '../../src/facade/model/internal.js'
import { eachSequelize } from './connection.js'

const at = new Date('2024-02-29T23:59:58.125Z')

const modelsOn = (sequelize: Loose) => {
  const T = sequelize.Sequelize.DataTypes
  const Author = sequelize.define(
    'Author',
    {
      email: { type: T.STRING, unique: true, allowNull: false },
      first: { type: T.STRING(40), unique: 'full_name', defaultValue: "O'" },
      last: { type: T.STRING(40), unique: 'full_name', comment: 'Family name' },
      active: { type: T.BOOLEAN, defaultValue: true },
      role: { type: T.ENUM('guest', 'admin'), defaultValue: 'guest' },
      seenAt: T.DATE(3),
      born: T.DATEONLY,
      balance: T.DECIMAL(10, 2),
      visits: T.BIGINT,
      ratio: T.DOUBLE,
      token: T.UUID,
      photo: T.BLOB,
      settings: T.JSON,
    },
    { paranoid: true, underscored: true, indexes: [{ fields: ['role', 'seen_at'] }] },
  )
  const Book = sequelize.define('Book', { title: T.TEXT })
  const Tag = sequelize.define('Tag', { name: T.STRING })
  Author.hasMany(Book)
  Book.belongsToMany(Tag, { through: 'BookTags' })
  Tag.belongsToMany(Book, { through: 'BookTags' })
  return { Author, Book, Tag }
}

const ADA = {
  email: 'ada@example.com',
  last: 'Lovelace',
  active: false,
  seenAt: at,
  born: '1815-12-10',
  balance: '12.50',
  visits: 7,
  ratio: 0.1,
  token: '6ba7b810-9dad-11d1-80b4-00c04fd430c8',
  photo: Buffer.from([0, 255]),
  settings: { theme: ['dark', 1] },
  Books: [{ title: 'Notes', Tags: [{ name: 'maths' }] }],
}

/** SQLite lists indexes in no fixed order, and Sequelize adds details that are the server's own. */
const structureOf = async (sequelize: Loose) => {
  const schema = sequelize.getQueryInterface()
  const sorted = (list: Array<unknown>) => list.map((each) => JSON.stringify(each)).sort()
  const tables: Record<string, unknown> = {}
  for (const table of await schema.showAllTables()) {
    tables[table] = {
      columns: await schema.describeTable(table),
      indexes: sorted(
        (await schema.showIndex(table)).map((each: Loose) => [
          each.name.replace(/^(sqlite_autoindex).*/, '$1'),
          each.unique,
          each.fields.map((field: Loose) => field.attribute),
        ]),
      ),
      keys: sorted(
        (await schema.getForeignKeyReferencesForTable(table)).map((each: Loose) => [
          each.constraintName,
          each.columnName,
          each.referencedTableName,
        ]),
      ),
    }
  }
  return tables
}

eachSequelize('beside Sequelize 6', (on) => {
  const original = () => {
    const { dialect, storage } = on.sequelize.options
    const sequelize = new (Original as Loose)({ ...on.sequelize.config, dialect, storage, logging: false })
    onTestFinished(() => sequelize.close())
    return sequelize
  }

  test.each(['Sequelize', 'the facade'])('both read the same from what %s wrote', async (writer) => {
    const both = [original(), on.sequelize]
    const [first, second] = writer === 'Sequelize' ? both : both.reverse()
    const models = [modelsOn(first), modelsOn(second)]
    await first.sync()
    await models[0]!.Author.create(ADA, { include: { model: models[0]!.Book, include: models[0]!.Tag } })
    const made = await structureOf(first)
    await second.sync()
    expect(await structureOf(first)).toEqual(made)
    const read = async ({ Author, Book, Tag }: Loose) =>
      (
        await Author.findOne({
          where: { seenAt: at, active: false, born: ADA.born },
          include: { model: Book, include: Tag },
        })
      ).toJSON()
    const [mine, theirs] = [await read(models[0]), await read(models[1])]
    expect(theirs).toEqual(mine)
    expect(theirs).toMatchObject({ seenAt: at, settings: ADA.settings, first: "O'", Books: ADA.Books })
  })

  test('both make the same tables, keys and indexes, and describe them alike', async () => {
    const sequelize = original()
    modelsOn(sequelize)
    modelsOn(on.sequelize)
    await sequelize.sync()
    const expected = await structureOf(sequelize)
    await on.sequelize.sync({ force: true })
    expect(await structureOf(sequelize)).toEqual(expected)

    // Sequelize drops the quote from a default, and on SQLite calls each column of a composite key unique.
    const { authors, BookTags } = expected as Loose
    authors.columns.first.defaultValue = "O'"
    const composite = [authors.columns.first, authors.columns.last, BookTags.columns.BookId, BookTags.columns.TagId]
    if (on.name === 'sqlite') for (const column of composite) column.unique = false
    expect(await structureOf(on.sequelize)).toEqual(expected)
  })

  test('Umzug goes on from the SequelizeMeta that the other left', async () => {
    const migration = (name: string) => ({
      name,
      up: ({ context }: Loose) => context.createTable(name, { note: context.sequelize.Sequelize.STRING }),
      down: ({ context }: Loose) => context.dropTable(name),
    })
    const umzugOn = (sequelize: Loose) =>
      new Umzug({
        migrations: ['a', 'b', 'c'].map(migration),
        context: sequelize.getQueryInterface(),
        storage: new SequelizeStorage({ sequelize }),
        logger: undefined,
      })
    const [theirs, ours] = [umzugOn(original()), umzugOn(on.sequelize)]
    expect(on.sequelize).toBeInstanceOf(Sequelize)
    await theirs.up({ to: 'a' })
    expect((await ours.up()).map(({ name }) => name)).toEqual(['b', 'c'])
    await ours.down()
    expect((await theirs.pending()).map(({ name }) => name)).toEqual(['c'])
    expect((await on.sequelize.getQueryInterface().showAllTables()).sort()).toEqual(['SequelizeMeta', 'a', 'b'])
  })
})
