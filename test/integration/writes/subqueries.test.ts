/** A subquery sees the table as it was, even one that the database first needs after it has written a row. */
import { pipe } from 'fp-ts/lib/function.js'
import { beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { Column as C, Db, Expr as X, Model as M, Query as Q, Where as W } from 'sequent-orm'
import { eachDatabase } from '../../support/databases.js'

const schema = M.schema({
  Keyed: M.table('keyed', { id: C.primaryKey(C.integer()), n: C.integer() }),
  Keyless: M.table('keyless', { id: C.integer(), n: C.integer() }),
})

eachDatabase('a write that reads its own table', (on) => {
  beforeAll(() => on.run(Db.sync(schema)))

  describe.each(Object.entries(schema))('%s', (_, T) => {
    beforeEach(async () => {
      await on.run(Db.delete(Q.allRows(T)))
      await on.run(
        Db.insertMany(T, [
          { id: 1, n: 1 },
          { id: 2, n: 0 },
        ]),
      )
    })
    const numbers = async () => (await on.run(Db.findAll(pipe(T, Q.orderBy('id'))))).map(({ n }) => n)
    const ids = pipe(T, Q.select('id'))

    test('deletes the rows of a page', async () => {
      const second = pipe(ids, Q.orderBy('id'), Q.offset(1))
      expect(await on.run(Db.delete(pipe(T, Q.where(W.or({ n: 1 }, { id: W.in(second) })))))).toBe(2)
    })

    test('updates the rows of a page', async () => {
      const least = pipe(ids, Q.orderBy('n'), Q.limit(1))
      await on.run(Db.update(pipe(T, Q.where(W.or({ n: 1 }, { id: W.in(least) }))), { n: -1 }))
      expect(await numbers()).toEqual([-1, -1])
    })

    test('updates the rows of a page that its first change would reorder', async () => {
      const rest = pipe(ids, Q.orderBy('n', 'desc'), Q.offset(1))
      expect(await on.run(Db.update(pipe(T, Q.where(W.or({ n: 1 }, { id: W.in(rest) }))), { n: -1 }))).toBe(2)
      expect(await numbers()).toEqual([-1, -1])
    })

    /** MySQL reads such rows first and writes them by key, so without one it must refuse and change nothing. */
    const byKey = async (write, expected) => {
      const isRefused = T === schema.Keyless && on.db.dialect.title === 'MySQL'
      if (isRefused) expect(await on.failure(write)).toMatchObject({ _tag: 'Unsupported' })
      else await on.run(write)
      expect(await numbers()).toEqual(isRefused ? [1, 0] : expected)
    }

    test('deletes the rows that a plain subquery names', async () => {
      await byKey(Db.delete(pipe(T, Q.where({ id: W.in(pipe(T, Q.select('n'))) }))), [0])
    })

    test('assigns from a subquery on each row', async () => {
      const lower = (row) => X.scalar(pipe(T, Q.where({ id: W.lt(row.id) }), Q.select('n')))
      await byKey(
        Db.update(Q.allRows(T), (row) => ({ n: X.coalesce(lower(row), 5) })),
        [5, 1],
      )
    })

    test('assigns from a page', async () => {
      const least = pipe(ids, Q.orderBy('n'), Q.limit(1))
      await byKey(Db.update(Q.allRows(T), { n: X.caseOf([[W.or({ n: 1 }, { id: W.in(least) }), -1]], 7) }), [-1, -1])
    })
  })

  describe('an upsert of many rows', () => {
    const { Keyed } = schema
    const rows = [1, 2, 3].map((id) => ({ id, n: 1 }))
    const numbersAfter = async (source) => {
      await on.run(Db.delete(Q.allRows(Keyed)))
      await on.run(Db.insertMany(Keyed, rows))
      const update = (stored) => ({ n: X.add(X.coalesce(X.scalar(pipe(source(stored), Q.select('n'))), 0), 10) })
      return (await on.run(Db.upsertMany(Keyed, rows, { update }))).map(({ n }) => n)
    }

    test('shows each row’s subquery the rows before it, as one upsert after another would', async () => {
      expect(await numbersAfter(({ id }) => pipe(Keyed, Q.where({ id: X.subtract(id, 1) })))).toEqual([10, 20, 30])
      expect(await numbersAfter(() => pipe(Keyed, Q.orderBy('n', 'desc'), Q.limit(1)))).toEqual([11, 21, 31])
    })

    test('is one insert when it reads only the stored and the incoming row', async () => {
      await on.run(Db.delete(Q.allRows(Keyed)))
      const sent: Array<string> = []
      const logger = (event) => event._tag === 'Statement' && sent.push(event.sql)
      const update = (stored, incoming) => ({ n: X.add(stored.n, incoming.n) })
      await on.run(pipe(Db.upsertMany(Keyed, rows, { update }), Db.withOptions({ logger })))
      expect(sent.filter((sql) => /^(INSERT|MERGE)/.test(sql))).toHaveLength(1)
    })
  })
})
