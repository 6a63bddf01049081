import { pipe } from 'fp-ts/lib/function.js'
import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
import { beforeEach, expect, test } from 'vitest'
import { Column as C, Db, Model as M, Query as Q, Where as W } from 'sequent-orm'
import * as Migrate from 'sequent-orm/migrate'
import { eachDatabase } from '../support/databases.js'
import { describeOn, diffOn, emptyDatabase, project, tableNames, urlOf } from './support.js'

const withDefault = (column, value) => C.withDefault(value)(column)

const everything = (name) =>
  M.schema(
    {
      Team: M.table(
        'teams',
        { id: C.id(), captainId: C.nullable(C.integer()), code: C.unique(C.text(8)) },
        { comment: "the club's teams" },
      ),
      Player: M.table(
        'players',
        {
          id: C.id(),
          teamCode: pipe(C.text(8), C.named('team code')),
          email: pipe(C.text(100), C.comment('where to write')),
          age: withDefault(C.integer(), -1),
          big: withDefault(C.bigint(), 2n ** 62n),
          fee: withDefault(C.decimal(8, 2), '1.5'),
          ratio: withDefault(C.float(), 0.25),
          active: withDefault(C.boolean(), true),
          side: withDefault(C.enumOf(['left', "o'right"]), "o'right"),
          note: withDefault(C.text(), "a\\b\n'c'"),
          born: withDefault(C.date(), '2000-02-29'),
          wakes: withDefault(C.time(), '07:30:00'),
          token: withDefault(C.uuid(), '00000000-0000-4000-8000-00000000000a'),
          since: withDefault(C.timestamp(), new Date('2020-01-01T10:00:00.500Z')),
          joined: C.databaseDefault('CURRENT_TIMESTAMP')(C.timestamp({ precision: 0 })),
          tags: withDefault(C.json(), { b: [1], a: 'x' }),
          ...(name === 'postgres' && {
            scores: withDefault(C.array(C.integer()), [1, 2]),
            sides: C.nullable(C.array(C.enumOf(['l', 'r']))),
            price: C.nullable(C.native('money')),
          }),
        },
        {
          unique: [['teamCode', 'email']],
          checks: {
            sane_age: { age: W.and(W.gte(-1), W.lt(150)) },
            has_at: "email LIKE '%@%' AND NOT (age BETWEEN 60 AND 61 OR age IN (98, 99))",
            known_side: { side: W.in(['left', "o'right"]), fee: W.gte('0') },
          },
          indexes: [
            { fields: ['age', { field: 'born', order: 'desc' }] },
            ...(name === 'mysql'
              ? [
                  { fields: ['note'], method: 'fulltext' },
                  { name: 'starts', fields: [{ field: 'email', length: 5 }] },
                ]
              : [{ fields: [{ sql: 'lower(email)' }], unique: true, where: { active: true } }]),
            ...(name === 'postgres'
              ? [
                  { fields: [{ field: 'tags', operatorClass: 'jsonb_path_ops' }], method: 'gin' },
                  { fields: [{ field: 'fee', nulls: 'first' }], include: ['age'] },
                ]
              : []),
          ],
          deferrable: name === 'mysql' ? [] : [{ fields: ['teamCode'], initially: 'deferred' }],
        },
      ),
    },
    {
      Team: { captain: M.belongsTo('Player', 'captainId', { onDelete: 'set null' }) },
      Player: { team: M.belongsTo('Team', 'teamCode', { references: 'code', onUpdate: 'cascade' }) },
    },
  )

eachDatabase('a schema', (on) => {
  const drift = async (schema) => diffOn(on, await on.run(Migrate.introspect()), describeOn(on, schema))
  const move = (a, b) => on.run(Migrate.apply(diffOn(on, describeOn(on, a), describeOn(on, b))))
  const single = (columns, options?) => M.schema({ Item: M.table('items', columns, options) })
  beforeEach(() => emptyDatabase(on))

  test('with a cycle and every kind of part is synced, enforced, and read back with no drift', async () => {
    const schema = everything(on.name)
    const { Team, Player } = schema
    await on.run(Db.sync(schema))
    await on.run(Db.sync(schema))
    expect(await drift(schema)).toEqual([])
    await on.run(Db.insert(Team, { code: 'red' }))
    await on.raw(`INSERT INTO players (${on.db.dialect.quote('team code')}, email) VALUES ('red', 'a@b')`)
    expect(await on.run(Db.findAll(Q.from(Player)))).toMatchObject([
      {
        age: -1,
        big: 2n ** 62n,
        fee: '1.50',
        side: "o'right",
        note: "a\\b\n'c'",
        since: new Date('2020-01-01T10:00:00.500Z'),
        tags: { a: 'x', b: [1] },
      },
    ])
    const refusal = async (row) => (await on.failure(Db.insert(Player, { teamCode: 'red', email: 'c@d', ...row })))._tag
    expect(await refusal({ age: 150 })).toBe('CheckViolation')
    expect(await refusal({ email: 'a@b' })).toBe('UniqueViolation')
    expect(await refusal({ teamCode: 'blue' })).toBe('ForeignKeyViolation')
    expect((await on.failure(Db.insert(Team, { code: 'x', captainId: 77 })))._tag).toBe('ForeignKeyViolation')
    if (on.name !== 'mysql') {
      await on.run(
        Db.transaction(
          pipe(
            Db.insert(Player, { teamCode: 'late', email: 'e@f' }),
            RTE.flatMap(() => Db.insert(Team, { code: 'late' })),
          ),
        ),
      )
    }
    await emptyDatabase(on)
    expect(await tableNames(on)).toEqual([])
  })

  test.runIf(on.server.label === on.name)('is pulled into models that say all of it', async () => {
    await on.run(Db.sync(everything(on.name)))
    const { sequent, read } = project({}, urlOf(on))
    expect(await sequent('pull')).toEqual({ code: 0, out: 'Wrote 2 models to models.ts\n', err: '' })
    if (process.env.SHOW) console.log(read('models.ts'))
    expect(read('models.ts')).toContain("captain: M.belongsTo('Player', 'captainId', { onDelete: 'set null' })")
    expect(await sequent('pull')).toMatchObject({ code: 1, err: expect.stringContaining('already exists') })
  })

  test('shows each kind of drift', async () => {
    const columns = { id: C.id(), a: withDefault(C.integer(), 1), b: withDefault(C.text(9), '1.0') }
    const checks = { c: '(a > 1 OR a < 0) AND a < 9' }
    await on.run(Db.sync(single(columns, { checks })))
    const tags = async (changed, options = {}) =>
      (await drift(single({ ...columns, ...changed }, { checks, ...options }))).map(({ _tag }) => _tag)
    expect(await tags({})).toEqual([])
    expect(await tags({ a: withDefault(C.integer(), 2) })).toEqual(['ChangeColumn'])
    expect(await tags({ b: withDefault(C.text(9), '1.00') })).toEqual(['ChangeColumn'])
    expect(await tags({ b: C.nullable(columns.b) })).toEqual(['ChangeColumn'])
    expect(await tags({ b: C.float() })).toEqual(['ChangeColumn'])
    expect(await tags({}, { checks: { c: 'a > 1 OR a < 0 AND a < 9' } })).toEqual(['DropConstraint', 'AddConstraint'])
    expect(await tags({}, { indexes: [{ fields: ['a'] }] })).toEqual(['CreateIndex'])
  })

  test('numbers new rows after the old ones when a column becomes the key', async () => {
    const [keyless, plain, numbered] = [{}, { id: C.primaryKey(C.integer()) }, { id: C.id() }].map((key) =>
      single({ ...key, name: C.text() }),
    )
    await on.run(Db.sync(keyless))
    await on.run(Db.insertMany(keyless.Item, [{ name: 'a' }, { name: 'b' }]))
    await move(keyless, numbered)
    await move(numbered, plain)
    await on.run(Db.insert(plain.Item, { id: 7, name: 'c' }))
    await move(plain, numbered)
    expect(await on.run(Db.insert(numbered.Item, { name: 'd' }))).toEqual({ id: 8, name: 'd' })
    expect(await on.run(Db.count(Q.from(numbered.Item)))).toBe(4)
    await move(numbered, keyless)
    expect(await drift(keyless)).toEqual([])
  })

  test('still finds a decimal by its value after its scale changes', async () => {
    const [whole, two, four] = [C.integer(), C.decimal(12, 2), C.decimal(20, 4)].map((price) =>
      single({ id: C.id(), price }),
    )
    await on.run(Db.sync(whole))
    await on.run(Db.insert(whole.Item, { price: 3 }))
    for (const [a, b] of [
      [whole, two],
      [two, four],
      [four, two],
    ]) {
      await move(a, b)
      expect(await on.run(Db.count(pipe(Q.from(b.Item), Q.where({ price: '3' }))))).toBe(1)
    }
  })

  test('keeps a default and a check exactly, whatever their characters and the size of the column', async () => {
    // MariaDB's catalogue shows a question mark for an emoji, and for a byte that is not UTF-8.
    const isLossy = on.db.dialect.title === 'MariaDB'
    const text = isLossy ? "é'字?" : "é'字?😀"
    const values = { short: text, long: text, sized: text, hex: '0x12', bytes: Buffer.from([0, isLossy ? 1 : 255, 65]) }
    const types = { short: C.text(9), long: C.text(), sized: C.text(20_000), hex: C.text(9), bytes: C.binary(9) }
    const columns = Object.entries(types).map(([name, type]) => [name, withDefault(type, values[name])])
    const schema = single({ id: C.id(), ...Object.fromEntries(columns) }, { checks: { same: { short: text } } })
    await on.run(Db.sync(schema))
    expect(await drift(schema)).toEqual([])

    const live = await on.run(Migrate.introspect())
    await emptyDatabase(on)
    await on.run(Migrate.apply(diffOn(on, { tables: [] }, live)))
    await on.raw('INSERT INTO items (id) VALUES (1)')
    expect(await on.run(Db.findAll(Q.from(schema.Item)))).toEqual([{ id: 1, ...values }])
  })

  test.runIf(on.name === 'mysql')('renames a column that a check, a formula and an index calculate with', async () => {
    const index = on.db.dialect.title === 'MySQL' ? ', UNIQUE INDEX size ((ABS(a)))' : ', UNIQUE INDEX size (b)'
    const formulas = 'b INT AS (ABS(a)) STORED, c INT AS (a + 1) VIRTUAL'
    await on.raw(`CREATE TABLE items (a INT, ${formulas}, CONSTRAINT small CHECK (a < 9)${index})`)
    await on.raw('INSERT INTO items (a) VALUES (-2)')
    await on.run(Migrate.apply([{ _tag: 'RenameColumn', table: 'items', column: 'a', to: 'z' }]))
    expect(await on.raw('SELECT z, b, c FROM items')).toEqual([[-2, 2, -1]])
    const refusal = async (z: number) =>
      (await on.failure(Db.execute(Db.sql`INSERT INTO items (z) VALUES (${z})`)))._tag
    expect([await refusal(9), await refusal(2)]).toEqual(['CheckViolation', 'UniqueViolation'])
  })

  test.runIf(on.name !== 'sqlite')('refuses a narrowing that would cut a value, and keeps the value', async () => {
    const [long, short] = [C.text(9), C.text(2)].map((name) => single({ id: C.id(), name }))
    await on.run(Db.sync(long))
    await on.run(Db.insert(long.Item, { name: 'abcdef' }))
    await on.failure(Migrate.apply(diffOn(on, describeOn(on, long), describeOn(on, short))))
    expect(await on.raw('SELECT name FROM items')).toEqual([['abcdef']])
  })

  test.runIf(on.name !== 'mysql')('may put tables and their enums in another schema', async () => {
    const inShop = (values) =>
      single(
        { id: C.id(), size: C.enumOf(values) },
        { schema: 'shop', indexes: values.length > 2 ? [] : [{ fields: ['size'] }] },
      )
    const [a, b] = [inShop(['s', 'l']), inShop(['s', 'm', 'l'])]
    await on.run(Db.sync(a))
    await on.run(Db.insert(a.Item, { size: 'l' }))
    await move(a, b)
    await on.run(Db.insert(b.Item, { size: 'm' }))
    expect(diffOn(on, await on.run(Migrate.introspect(['shop'])), describeOn(on, b))).toEqual([])
    expect(await on.run(Db.findAll(pipe(Q.from(b.Item), Q.orderBy('size'))))).toMatchObject([
      { size: 'm' },
      { size: 'l' },
    ])
  })
})

const FOREIGN = {
  sqlite: [
    'CREATE TABLE "order" (b INT, a INT, anything, "2nd" DECIMAL, "through" BOOLEAN DEFAULT FALSE, "user_id" INT, userId TEXT, CHECK (a > 0), CHECK (b > 0), PRIMARY KEY (a, b))',
    'CREATE TABLE orders (id INTEGER PRIMARY KEY, a INT, b INT, at DATETIME DEFAULT (datetime(\'now\')), FOREIGN KEY (a, b) REFERENCES "order")',
  ],
  postgres: [
    'CREATE DOMAIN email AS text',
    'CREATE TABLE "order" (b int, a int, "2nd" numeric, through interval DEFAULT \'1 day\', who email, code char(3) DEFAULT \'abc\', raw json, days daterange, PRIMARY KEY (a, b))',
    'CREATE TABLE orders (id bigserial PRIMARY KEY, a int, b int, at timestamptz DEFAULT now(), twice int GENERATED ALWAYS AS (a * 2) STORED, FOREIGN KEY (a, b) REFERENCES "order")',
  ],
  mysql: [
    "CREATE TABLE `order` (b int, a int, `2nd` year, through SET('x', 'y') DEFAULT 'x', flags bit(3) DEFAULT b'101', n int unsigned CHECK (n < 9), body mediumtext, PRIMARY KEY (a, b))",
    'CREATE TABLE orders (id serial PRIMARY KEY, a int, b int, at timestamp NULL DEFAULT now() ON UPDATE now(), FOREIGN KEY (a, b) REFERENCES `order` (a, b))',
  ],
}

eachDatabase(
  'tables that another program made',
  (on) => {
    test.runIf(on.server.label === on.name)('are pulled with no drift, whatever their names and types', async () => {
      for (const sql of FOREIGN[on.name]) await on.raw(sql)
      const { sequent, read } = project({}, urlOf(on))
      expect(await sequent('pull')).toEqual({ code: 0, out: 'Wrote 2 models to models.ts\n', err: '' })
      expect(read('models.ts')).toContain("order: M.belongsTo('Order', ['a', 'b'])")
    })
  },
  ['sqlite', 'postgres', 'mysql'],
)
