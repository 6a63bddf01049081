import * as E from 'fp-ts/lib/Either.js'
import { pipe } from 'fp-ts/lib/function.js'
import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
import { Column as C, compile, Db, Model as M, Query as Q, Where as W } from 'sequent-orm'
import { sqlite, sqliteDialect } from 'sequent-orm/sqlite'

const schema = M.schema(
  {
    Author: M.table('authors', { id: C.id(), name: C.text() }),
    Book: M.table('books', { id: C.id(), authorId: C.integer(), title: C.text(), year: C.integer() }),
  },
  { Author: { books: M.hasMany('Book', 'authorId') } },
)
const { Author, Book } = schema

// Fragments are values. This one fits any model with a `year`.
const newestFirst = pipe(Q.over(), Q.orderBy('year', 'desc'))
const before1850 = pipe(Q.from(Book), Q.where({ year: W.lt(1850) }))
const latestTwo = pipe(before1850, Q.merge(newestFirst), Q.limit(2), Q.select('title', 'year'))

const authors = pipe(
  Q.from(Author),
  Q.where({ books: W.some(before1850) }),
  Q.include('books', latestTwo),
  Q.select('name'),
  Q.orderBy('name'),
)

const shelve = (name, books) =>
  pipe(
    Db.insert(Author, { name }),
    RTE.flatMap(({ id }) =>
      Db.insertMany(
        Book,
        Object.entries(books).map(([title, year]) => ({ authorId: id, title, year })),
      ),
    ),
    Db.transaction,
  )

const program = pipe(
  Db.sync(schema),
  RTE.flatMap(() => shelve('Jane Austen', { 'Pride and Prejudice': 1813, Emma: 1815, Persuasion: 1817 })),
  RTE.flatMap(() => shelve('Mary Shelley', { Frankenstein: 1818 })),
  RTE.flatMap(() => shelve('George Eliot', { Middlemarch: 1871 })),
  RTE.flatMap(() => Db.findAll(authors)),
)

const orThrow = E.getOrElse((error) => {
  throw new Error(error.message)
})

const compiled = orThrow(compile(sqliteDialect)(authors))
for (const { sql, parameters } of [compiled, ...compiled.includes])
  console.log(`${sql}\n  -- ${JSON.stringify(parameters)}\n`)

console.dir(orThrow(await Db.using(sqlite(':memory:'), (db) => program({ db }))()), { depth: null })
