/** The schema and the helpers that the tests of effects share. */
import { pipe } from 'fp-ts/lib/function.js'
import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
import { afterEach, beforeAll, beforeEach, expect } from 'vitest'
import { Column as C, Db, Model as M, Query as Q } from 'sequent-orm'
import { rightOf, type TestDatabase } from '../../support/databases.js'

export const bank = M.schema(
  {
    Account: M.table('accounts', { id: C.primaryKey(C.integer()), balance: C.integer() }),
    Entry: M.table('entries', { id: C.id(), accountId: C.integer(), note: C.text(200) }),
  },
  { Account: { entries: M.hasMany('Entry', 'accountId') }, Entry: { account: M.belongsTo('Account', 'accountId') } },
)

export const { Account, Entry } = bank

export const open = (id: number, balance = 0) => Db.insert(Account, { id, balance })
export const byId = (id: number) => pipe(Q.from(Account), Q.where({ id }))
export const accounts = pipe(Q.from(Account), Q.orderBy('id', 'asc'))
export const ids = pipe(
  Db.findAll(accounts),
  RTE.map((rows) => rows.map(({ id }) => id)),
)

export const inOrder = (...effects: ReadonlyArray<RTE.ReaderTaskEither<Db.HasDb, unknown, unknown>>) =>
  RTE.sequenceSeqArray(effects)
export const caught = (effect: RTE.ReaderTaskEither<Db.HasDb, unknown, unknown>) =>
  pipe(
    effect,
    RTE.orElse(() => RTE.right(undefined)),
  )

/** An effect written with `await`. */
export const script =
  <A>(body: (db: Db.Db) => Promise<A>): Db.Effect<A> =>
  ({ db }) =>
  async () => ({ _tag: 'Right', right: await body(db) })

export const gate = () => {
  let open = () => {}
  const opened = new Promise<void>((resolve) => (open = resolve))
  return { open, opened }
}

export const busy = (db: Db.Db) => Db.poolFigures(db).reduce((total, { inUse, waiting }) => total + inUse + waiting, 0)

/** Empties the tables before each test, and checks after it that every connection is back. */
export const useBank = (on: TestDatabase) => {
  beforeAll(() => on.run(Db.sync(bank)).then(() => undefined))
  beforeEach(async () => {
    await on.raw('DELETE FROM entries')
    await on.raw('DELETE FROM accounts')
  })
  afterEach(() => expect(busy(on.db)).toBe(0))
}

/** Another `db` on the same database, with options of its own. */
export const withDb = async (on: TestDatabase, options: object, use: (db: Db.Db) => Promise<unknown>) => {
  const db = rightOf(await Db.connect(on.server.source(on.url, options))())
  await use(db).finally(Db.close(db))
}

export const recorder = () => {
  const events: Array<Db.LogEvent> = []
  const statements = () => events.filter((event) => event._tag === 'Statement')
  return { events, statements, logger: (event: Db.LogEvent) => void events.push(event) }
}
