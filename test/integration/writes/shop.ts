/** The schema of the write tests, and a way to run each of them as MySQL 8 would. */
import { pipe } from 'fp-ts/lib/function.js'
import * as t from 'io-ts'
import { beforeAll, beforeEach } from 'vitest'
import { Column as C, Db, Model as M, Query as Q } from 'sequent-orm'
import { mariadbDialect, mysqlDialect } from '../../../src/dialects/mysql/dialect.js'
import { sessionOf } from '../../../src/effects/session.js'
import { eachDatabase, rightOf, type TestDatabase } from '../../support/databases.js'

const Email = t.refinement(t.string, (text) => text.includes('@'), 'an email address')

export const shop = M.schema(
  {
    User: M.table(
      'users',
      {
        id: C.id(),
        email: pipe(C.text(100), C.custom(Email), C.unique, C.named('email_address')),
        handle: pipe(C.text(20), C.unique, C.nullable),
        visits: pipe(C.integer(), C.withDefault(0)),
        secret: pipe(C.text(), C.withDefault('none')),
      },
      { defaultScope: pipe(Q.over<{ secret: string }>(), Q.omit('secret')) },
    ),
    Profile: M.table('profiles', { id: C.id(), userId: pipe(C.integer(), C.unique, C.nullable), bio: C.text() }),
    Note: M.table('notes', {
      id: C.id(),
      userId: C.nullable(C.integer()),
      slug: pipe(C.text(50), C.unique, C.nullable),
      body: C.text(),
      createdAt: C.createdAt(),
      updatedAt: C.updatedAt(),
      deletedAt: C.deletedAt(),
      version: C.version(),
    }),
    Tag: M.table('tags', { name: C.primaryKey(C.text(50)) }),
    NoteTag: M.table('note_tags', {
      noteId: C.primaryKey(C.integer()),
      tagName: C.primaryKey(C.text(50)),
      weight: pipe(C.integer(), C.withDefault(1)),
      deletedAt: C.deletedAt(),
    }),
    Span: M.table(
      'spans',
      { id: C.id(), low: C.integer(), high: C.integer() },
      {
        rules: [({ low, high }) => (low <= high ? undefined : [{ path: ['high'], message: 'must not be below low' }])],
      },
    ),
    Item: M.table(
      'items',
      {
        id: C.id(),
        shown: pipe(C.boolean(), C.withDefault(true)),
        a: pipe(C.integer(), C.withDefault(0)),
        b: pipe(C.integer(), C.withDefault(0)),
        price: pipe(C.decimal(10, 2), C.withDefault('0')),
        rank: pipe(C.integer(), C.databaseDefault('7')),
        parentId: C.nullable(C.integer()),
        data: C.nullable(C.json()),
      },
      { defaultScope: pipe(Q.over<{ shown: boolean }>(), Q.where({ shown: true })) },
    ),
    Log: M.table('logs', { line: C.text() }),
  },
  {
    User: { notes: M.hasMany('Note', 'userId'), profile: M.hasOne('Profile', 'userId') },
    Note: { user: M.belongsTo('User', 'userId'), tags: M.belongsToMany('Tag', 'NoteTag', 'noteId', 'tagName') },
    Item: { parent: M.belongsTo('Item', 'parentId'), children: M.hasMany('Item', 'parentId') },
  },
)

export const { User, Profile, Note, Tag, NoteTag, Span, Item, Log } = shop

/** MySQL 8's abilities, in MariaDB's spelling of the one thing that MariaDB cannot parse: the row alias of an upsert. */
const likeMysql8 = {
  ...mariadbDialect,
  title: 'MySQL',
  write: { ...mysqlDialect.write, insert: mariadbDialect.write.insert, incoming: mariadbDialect.write.incoming },
}

/** Opens the test's database again with each connection changed. */
export const reconnect = async (on: TestDatabase, change: (connection) => unknown) => {
  const source = on.server.source(on.url)
  const changed = (endpoint) => ({
    ...endpoint,
    open: async () => {
      const connection = await endpoint.open()
      await change(connection)
      return connection
    },
  })
  return rightOf(await Db.connect({ ...source, primaries: source.primaries.map(changed) })())
}

const actAsMysql8 = async (connection) => {
  if (connection.dialect.title !== 'MariaDB') return
  connection.dialect = likeMysql8
  const sql =
    "SET sql_mode = REPLACE(@@sql_mode, 'SIMULTANEOUS_ASSIGNMENT', 'STRICT_ALL_TABLES'), auto_increment_increment = 3"
  await connection.run({ sql, parameters: [] }, false)
}

export const all = (on: TestDatabase, query, ...order: Array<string>) =>
  on.run(Db.findAll(order.reduce((each, field) => pipe(each, Q.orderBy(field)), query)))

export const column = async (on: TestDatabase, query, field: string, order = field) =>
  (await all(on, query, order)).map((row) => row[field])

/** Runs a suite on each database, and on MariaDB a second time within MySQL 8's limits. Each test starts with no rows. */
export const eachWriter = (title: string, suite: (on: TestDatabase) => void) => {
  const withShop = (on: TestDatabase) => {
    beforeAll(() => on.run(Db.sync(shop)))
    beforeEach(async () => {
      for (const model of [Log, Span, NoteTag, Tag, Note, Profile, User]) {
        await on.run(Db.delete(pipe(Q.from(model), Q.unscoped, Q.withDeleted, Q.allRows), { permanent: true }))
      }
      await on.run(Db.truncate(Item))
    })
    suite(on)
  }
  eachDatabase(title, withShop)
  eachDatabase(
    `${title} without RETURNING`,
    (on) => {
      beforeAll(async () => {
        await Db.close(on.db)()
        on.db = await reconnect(on, actAsMysql8)
        if (sessionOf({ db: on.db }).dialect.write.returning.Insert) throw new Error('The db still has RETURNING')
      })
      withShop(on)
    },
    ['mysql'],
  )
}
