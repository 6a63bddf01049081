import { flow, pipe } from 'fp-ts/lib/function.js'
import { beforeAll, expect, test } from 'vitest'
import { Column as C, Db, Expr as E, Model as M, Query as Q, Where as W } from 'sequent-orm'
import { eachDatabase } from '../support/databases.js'

const published = pipe(
  Q.over<{ draft: boolean; secret: string; id: number }>(),
  Q.where({ draft: false }),
  Q.omit('secret'),
  Q.orderBy('id', 'desc'),
)

const schema = M.schema(
  {
    Shelf: M.table('shelves', {
      room: C.primaryKey(C.integer()),
      slot: C.primaryKey(C.text(5)),
      code: C.unique(C.bigint()),
    }),
    Book: M.table(
      'books',
      {
        id: C.id(),
        room: C.integer(),
        slot: C.text(5),
        draft: C.boolean(),
        secret: C.text(),
        deletedAt: C.deletedAt(),
      },
      { defaultScope: published },
    ),
    Label: M.table('labels', { id: C.id(), shelfCode: C.bigint() }),
    Note: M.table('notes', { id: C.id(), aboutType: C.text(10), aboutId: C.integer(), stars: C.integer() }),
  },
  {
    Shelf: {
      books: M.hasMany('Book', ['room', 'slot']),
      labels: M.hasMany('Label', 'shelfCode', { references: 'code' }),
    },
    Book: {
      shelf: M.belongsTo('Shelf', ['room', 'slot']),
      notes: M.hasMany('Note', 'aboutId', { match: { aboutType: 'book' } }),
      praise: M.hasMany('Note', 'aboutId', {
        match: { aboutType: 'book' },
        scope: pipe(Q.over<{ stars: number }>(), Q.where({ stars: W.gte(4) })),
      }),
    },
    Note: {
      book: M.belongsTo('Book', 'aboutId', { match: { aboutType: 'book' } }),
      label: M.belongsTo('Label', 'aboutId', { match: { aboutType: 'label' } }),
    },
  },
)
const { Shelf, Book, Label, Note } = schema
const shelves = pipe(Q.from(Shelf), Q.orderBy('code'))
const notes = pipe(Q.from(Note), Q.orderBy('id'))
const CODE = 2n ** 53n

eachDatabase('keys and scopes of relations', (on) => {
  beforeAll(async () => {
    await on.run(Db.sync(schema))
    await on.run(
      Db.insertMany(
        Shelf,
        [
          [1, 'a'],
          [1, 'b'],
          [2, 'a'],
          [2, 'b'],
        ].map(([room, slot], n) => ({ room, slot, code: CODE + BigInt(n) })),
      ),
    )
    const book = (room, slot, rest = {}) => ({ room, slot, draft: false, secret: 's', ...rest })
    await on.run(
      Db.insertMany(Book, [
        book(1, 'a'),
        book(1, 'a'),
        book(1, 'b'),
        book(2, 'a', { draft: true }),
        book(2, 'b', { deletedAt: new Date() }),
      ]),
    )
    await on.run(Db.insert(Label, { shelfCode: CODE + 1n }))
    await on.run(
      Db.insertMany(
        Note,
        [
          ['book', 1, 5],
          ['label', 1, 5],
          ['book', 1, 1],
          ['book', 4, 1],
        ].map(([aboutType, aboutId, stars]) => ({ aboutType, aboutId, stars })),
      ),
    )
  })
  const all = (query) => on.run(Db.findAll(query))
  const nestedIds = (rows, name) =>
    rows.map((row) => (Array.isArray(row[name]) ? row[name].map(({ id }) => id) : (row[name]?.id ?? null)))
  const included = async (query, name, inner = (each) => each) =>
    nestedIds(await all(pipe(query, Q.include(name, inner))), name)

  test('a composite key matches as a whole', async () => {
    const diagonal = pipe(shelves, Q.where({ code: W.in([CODE, CODE + 3n]) }))
    expect(await included(diagonal, 'books', flow(Q.unscoped, Q.withDeleted, Q.orderBy('id')))).toEqual([[1, 2], [5]])
    expect(await included(shelves, 'books', Q.limit(1))).toEqual([[2], [3], [], []])
    expect((await all(pipe(Q.from(Book), Q.include('shelf')))).map((book) => book.shelf.code)).toEqual([
      CODE + 1n,
      CODE,
      CODE,
    ])
  })

  test('a key that is not primary, past 2^53', async () => {
    expect(await included(shelves, 'labels')).toEqual([[], [1], [], []])
  })

  test('the default scope and soft delete apply wherever a model is read', async () => {
    expect(await all(pipe(Q.from(Book), Q.select('id', 'secret')))).toEqual([{ id: 3 }, { id: 2 }, { id: 1 }])
    expect((await all(pipe(Q.from(Book), Q.orderBy('id')))).map(({ id }) => id)).toEqual([1, 2, 3])
    expect(await on.run(Db.count(Book))).toBe(3)
    expect(await on.run(Db.count(pipe(Q.from(Book), Q.unscoped)))).toBe(4)
    expect(await on.run(Db.count(pipe(Q.from(Book), Q.withDeleted)))).toBe(4)
    expect(await on.run(Db.count(pipe(shelves, Q.where({ books: W.some() }))))).toBe(2)
    expect(await on.run(Db.count(pipe(shelves, Q.where({ books: W.every(Q.where({ room: 1 })) }))))).toBe(4)
    expect(
      (
        await all(
          pipe(
            shelves,
            Q.compute('n', (shelf) => E.across(shelf.books, E.count)),
          ),
        )
      ).map(({ n }) => n),
    ).toEqual([2, 1, 0, 0])
  })

  test('polymorphic and scoped relations', async () => {
    const first = pipe(Q.from(Book), Q.where({ id: 1 }))
    expect(await included(first, 'notes', Q.orderBy('id'))).toEqual([[1, 3]])
    expect(await included(first, 'praise')).toEqual([[1]])
    expect(await included(notes, 'book')).toEqual([1, null, 1, null])
    expect(await included(notes, 'label')).toEqual([null, 1, null, null])
    expect(await included(pipe(notes, Q.lock('share')), 'label')).toEqual([null, 1, null, null])
    expect(await on.run(Db.count(pipe(notes, Q.where({ label: W.some() }))))).toBe(1)
  })

  test('includes load onto rows in hand, which stay as they were', async () => {
    const rows = (await all(notes)).map(Object.freeze)
    const loaded = await on.run(
      Db.loadIncludes(pipe(Q.from(Note), Q.include('book', Q.include('notes')), Q.include('label')), rows),
    )
    expect(nestedIds(loaded, 'book')).toEqual([1, null, 1, null])
    expect(nestedIds(loaded, 'label')).toEqual([null, 1, null, null])
    expect(loaded[0].book.notes).toHaveLength(2)
    const books = pipe(Q.from(Shelf), Q.include('books'))
    expect(nestedIds(await on.run(Db.loadIncludes(books, [{ room: 1, slot: 'a' }])), 'books')).toEqual([[2, 1]])
    expect((await on.failure(Db.loadIncludes(books, [{ room: 1 }]))).message).toBe(
      'Including Shelf.books needs "slot" in every row',
    )
  })
})

eachDatabase(
  'a collation that ignores case',
  (on) => {
    const { Country } = M.schema(
      {
        Country: M.table('countries', { code: C.primaryKey(C.text(2)) }),
        City: M.table('cities', { country: C.text(2) }),
      },
      { Country: { cities: M.hasMany('City', 'country') } },
    )

    test('children find the parent that the database says they have', async () => {
      await on.raw('CREATE TABLE countries (code varchar(2) PRIMARY KEY) COLLATE utf8mb4_unicode_ci')
      await on.raw('CREATE TABLE cities (country varchar(2)) COLLATE utf8mb4_unicode_ci')
      await on.raw("INSERT INTO countries VALUES ('NO')")
      await on.raw("INSERT INTO cities VALUES ('no')")
      const many = W.in([...Array.from({ length: 5000 }, (_, n) => String(n)), 'No'])
      expect(await on.run(Db.findAll(pipe(Q.from(Country), Q.where({ code: many }), Q.include('cities'))))).toEqual([
        { code: 'NO', cities: [{ country: 'no' }] },
      ])
    })
  },
  ['mysql'],
)

eachDatabase('a table in another schema', (on) => {
  test('is made, written and joined', async () => {
    const other = `other_${process.pid}_${Date.now()}`
    const tables = M.schema(
      {
        Near: M.table('things', { id: C.id(), farId: C.integer() }),
        Far: M.table('things', { id: C.id(), name: C.text() }, { schema: other }),
      },
      { Near: { far: M.belongsTo('Far', 'farId', { constraint: false }) } },
    )
    if (on.name !== 'sqlite') await on.raw(`CREATE SCHEMA ${other}`)
    try {
      await on.run(Db.sync(tables))
      await on.run(Db.insert(tables.Far, { name: 'old' }))
      await on.run(Db.update(pipe(Q.from(tables.Far), Q.where({ id: 1 })), { name: 'far' }))
      await on.run(Db.insert(tables.Near, { farId: 1 }))
      expect(await on.run(Db.findAll(pipe(Q.from(tables.Near), Q.include('far'))))).toEqual([
        { id: 1, farId: 1, far: { id: 1, name: 'far' } },
      ])
    } finally {
      if (on.name === 'mysql') await on.raw(`DROP SCHEMA ${other}`)
    }
  })
})
