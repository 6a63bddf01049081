/** An insert of one row, or an update by key, reuses the plan of the one before. Nothing else may carry over. */
import fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
import { expect, test, vi } from 'vitest'
import { Db, Expr as X, Query as Q, Where as W } from 'sequent-orm'
import { sessionOf } from '../../../src/effects/session.js'
import { SEED } from '../../support/seed.js'
import { all, column, eachWriter, Item, Note, NoteTag, Span, Tag } from './shop.js'

const where = (model, filter) => pipe(Q.from(model), Q.where(filter))
const OLD = new Date('2001-02-03T04:05:06Z')

const id = fc.integer({ min: 1, max: 4 })
const fields = {
  body: fc.constantFrom('a', 'b', null, undefined),
  slug: fc.constantFrom('x', 'y', null),
  userId: fc.constant(null),
  version: fc.constantFrom(7, 'seven'),
}
const filter = fc.oneof(
  { weight: 4, arbitrary: fc.record({ id: fc.oneof({ weight: 5, arbitrary: id }, fc.constantFrom('1', 1.5, null)) }) },
  fc.record({ id: id.map(W.gt) }),
  fc.record({ version: id }),
  fc.record({ id, body: fc.constant('a') }),
)
const clause = fc.oneof(
  { weight: 3, arbitrary: fc.constant((query) => query) },
  fc.constantFrom(Q.withDeleted, Q.limit(0), Q.merge(Q.from(Tag))),
)
const changes = fc.oneof(
  { weight: 3, arbitrary: fc.record({ body: fields.body }) },
  fc.record(fields, { requiredKeys: [] }),
  fc.constant((row) => ({ body: X.concat(row.body, '!') })),
)
const step = fc.oneof(
  fc.record({ id, ...fields }, { requiredKeys: ['id', 'body'] }).map((row) => Db.insert(Note, row)),
  id.map((id) => Db.insert(Note, { id, body: 'gone', deletedAt: OLD })),
  {
    weight: 4,
    arbitrary: fc.tuple(filter, clause, changes).map(([test, more, set]) => Db.update(more(where(Note, test)), set)),
  },
)

const timeless = (outcome) =>
  JSON.stringify(outcome, (key, value) => (['createdAt', 'updatedAt', 'cause'].includes(key) ? undefined : value))

eachWriter('a write of one row', (on) => {
  const notes = (...ids: Array<number>) =>
    on.run(
      Db.insertMany(
        Note,
        ids.map((id) => ({ id, body: 'new', updatedAt: OLD })),
      ),
    )

  test('does as it would on a db with hooks, which plans each write afresh', async () => {
    const everyNote = pipe(Q.from(Note), Q.withDeleted, Q.allRows)
    const history = async (db, steps) => {
      await on.run(Db.delete(everyNote, { permanent: true }))
      const outcomes = []
      for (const effect of steps) outcomes.push(timeless(await effect({ db })()))
      return [outcomes, timeless(await all(on, everyNote, 'id'))]
    }
    await fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 10, maxLength: 25 }), async (steps) => {
        expect(await history(on.db, steps)).toEqual(await history(Db.withHooks(on.db, {}), steps))
      }),
      { seed: SEED, numRuns: 30 },
    )
  })

  test('seeks a plan only when its fields change', async () => {
    await notes(1, 2)
    await on.run(Db.update(where(Note, { id: 1 }), { body: 'a' }))
    await on.run(Db.insert(Span, { low: 0, high: 1 }))
    const { plans, dialect } = sessionOf({ db: on.db })
    const sought = vi.spyOn(plans, 'get')
    try {
      await on.run(Db.update(where(Note, { id: 2 }), { body: 'b' }))
      if (dialect.write.returning.Insert) await on.run(Db.insert(Span, { high: 3, low: 2 }))
      expect(sought).not.toHaveBeenCalled()
      await on.run(Db.update(where(Note, { id: 2 }), { slug: 'b' }))
      expect(sought).toHaveBeenCalledOnce()
    } finally {
      sought.mockRestore()
    }
  })

  test('leaves to the database just the fields that it lacks', async () => {
    const ranks = []
    for (const rank of [1, 2, undefined, undefined, 3]) ranks.push((await on.run(Db.insert(Item, { rank }))).rank)
    expect(ranks).toEqual([1, 2, 7, 7, 3])
  })

  test('stamps each update with its own time and the next version', async () => {
    await notes(1)
    for (const version of [1, 2, 3]) {
      await new Promise((done) => setTimeout(done, 3))
      const before = Date.now()
      await on.run(Db.update(where(Note, { id: 1 }), { body: 'a' }))
      const [note] = await all(on, Note)
      expect(note.version).toBe(version)
      expect(note.updatedAt.getTime()).toBeGreaterThanOrEqual(before)
    }
    await on.run(Db.update(where(Note, { id: 1 }), { body: 'a', updatedAt: OLD }))
    expect(await column(on, Note, 'updatedAt')).toEqual([OLD])
  })

  test('is still checked by rules, and seen by hooks that come later', async () => {
    const span = await on.run(Db.insert(Span, { low: 1, high: 2 }))
    await on.run(Db.update(where(Span, { id: span.id }), { high: 3 }))
    expect(await on.failure(Db.insert(Span, { low: 2, high: 1 }))).toMatchObject({ _tag: 'ValidationError' })
    expect(await on.failure(Db.update(where(Span, { id: span.id }), { high: 0 }))).toMatchObject({
      _tag: 'ValidationError',
    })
    const write = (id: number) =>
      pipe(
        Db.insert(Note, { id, body: 'a' }),
        RTE.tap(() => Db.update(where(Note, { id }), { body: 'b' })),
      )
    await on.run(write(1))
    const shout = (row) => RTE.of({ ...row, body: row.body.toUpperCase() })
    const db = Db.withHooks(on.db, { beforeInsert: shout, beforeUpdate: shout })
    expect(await write(2)({ db })()).toMatchObject({ right: { body: 'A' } })
    expect(await column(on, Note, 'body', 'id')).toEqual(['b', 'B'])
  })

  test('keeps what a query says beside its key', async () => {
    await notes(1)
    await on.run(Db.insert(Note, { id: 2, body: 'gone', deletedAt: OLD }))
    const [live, gone] = [where(Note, { id: 1 }), where(Note, { id: 2 })]
    const counts = []
    for (const query of [live, gone, Q.withDeleted(gone), gone, pipe(live, Q.limit(0)), live])
      counts.push(await on.run(Db.update(query, { body: 'a' })))
    expect(counts).toEqual([1, 0, 1, 0, 0, 1])
  })

  test('keeps the values of a default scope, and every part of a key', async () => {
    const [shown, hidden] = await on.run(Db.insertMany(Item, [{}, { shown: false }]))
    const counts = []
    for (const { id } of [shown, hidden, shown]) counts.push(await on.run(Db.update(where(Item, { id }), { a: 1 })))
    expect(counts).toEqual([1, 0, 1])
    await notes(1)
    await on.run(Db.insertMany(Tag, [{ name: 'a' }, { name: 'b' }]))
    for (const tagName of ['a', 'b']) await on.run(Db.insert(NoteTag, { noteId: 1, tagName }))
    expect(await on.run(Db.update(where(NoteTag, { noteId: 1 }), { weight: 2 }))).toBe(2)
    expect(await on.run(Db.update(where(NoteTag, { noteId: 1, tagName: 'a' }), { weight: 3 }))).toBe(1)
  })

  test('refuses a key that is a field of a row from another query', async () => {
    await notes(1)
    await on.run(Db.update(where(Note, { id: 1 }), { body: 'a' }))
    let leaked
    Q.where((row) => ((leaked = row), {}))
    const query = where(Note, W.is(leaked.id, 1))
    expect(await on.failure(Db.update(query, { body: 'b' }))).toMatchObject({ _tag: 'InvalidQuery' })
    expect(await column(on, Note, 'body')).toEqual(['a'])
  })
})
