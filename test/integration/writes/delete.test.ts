import { pipe } from 'fp-ts/lib/function.js'
import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
import { expect, test } from 'vitest'
import { Db, Query as Q, Where as W } from 'sequent-orm'
import { all, column, eachWriter, Item, Log, Note, NoteTag, Tag, User } from './shop.js'

const where = (model, filter) => pipe(Q.from(model), Q.where(filter))

eachWriter('delete', (on) => {
  test('removes the rows in scope, and can give them back', async () => {
    const [, second] = await on.run(Db.insertMany(Item, [{ a: 1 }, { a: 2 }, { a: 2, shown: false }]))
    expect(await on.run(Db.delete(where(Item, { a: 2 }), { returning: true }))).toEqual([second])
    expect(await on.run(Db.delete(Q.allRows(Item)))).toBe(1)
    expect(await column(on, Q.unscoped(Item), 'shown')).toEqual([false])
    await on.run(Db.insertMany(Log, [{ line: 'a' }, { line: 'b' }]))
    expect(await on.run(Db.delete(where(Log, { line: 'a' }), { returning: true }))).toEqual([{ line: 'a' }])
  })

  test('filters through a relation', async () => {
    const [ada] = await on.run(Db.insertMany(User, [{ email: 'ada@x' }, { email: 'bob@x' }]))
    await on.run(Db.insert(Note, { userId: ada.id, body: 'a' }))
    expect(await on.run(Db.delete(where(User, { notes: W.none(Note) })))).toBe(1)
    expect(await all(on, User)).toEqual([ada])
  })

  test('a soft delete marks a row once, and restore brings it back', async () => {
    await on.run(Db.insertMany(Note, [{ body: 'a' }, { body: 'b' }]))
    const a = where(Note, { body: 'a' })
    const [marked] = await on.run(Db.delete(a, { returning: true }))
    expect(marked).toMatchObject({ deletedAt: marked.updatedAt, version: 1 })
    expect(await on.run(Db.delete(Q.withDeleted(a)))).toBe(0)
    expect(await column(on, Note, 'body')).toEqual(['b'])
    expect(await on.run(Db.restore(Q.allRows(Note), { returning: true }))).toMatchObject([
      { body: 'a', deletedAt: null },
    ])
    expect(await on.run(Db.restore(a))).toBe(0)
    expect(await on.run(Db.delete(a, { permanent: true }))).toBe(1)
    expect(await column(on, Q.withDeleted(Note), 'body')).toEqual(['b'])
  })

  test.each([
    [() => Db.delete(Note), 'this would delete every row'],
    [() => Db.delete(where(Note, W.and()), { permanent: true }), 'this would delete every row'],
    [() => Db.delete(where(Note, { body: undefined })), 'cannot be undefined'],
    [() => Db.delete(Q.allRows(Note), { force: true }), 'has no option "force"'],
    [() => Db.delete(Q.allRows(Note), { permanent: 'no' }), 'true or false'],
    [() => Db.restore(Note), 'this would restore every row'],
    [() => Db.restore(Q.allRows(User)), 'User has no deletedAt'],
    [() => Db.truncate(where(Note, { body: 'b' })), 'Expected a model'],
  ])('refuses bad input %#', async (write, message) => {
    const note = await on.run(Db.insert(Note, { body: 'a' }))
    expect((await on.failure(write())).message).toContain(message)
    expect(await all(on, Note)).toEqual([note])
  })

  test('truncate empties a table that refers to itself, and can restart its numbers', async () => {
    const root = await on.run(Db.insert(Item, { shown: false }))
    const child = await on.run(Db.insert(Item, { parentId: root.id }))
    await on.run(Db.truncate(Item))
    expect(await on.run(Db.count(Q.unscoped(Item)))).toBe(0)
    expect((await on.run(Db.insert(Item, {}))).id).toBeGreaterThan(child.id)
    await on.run(Db.truncate(Item, { restartIdentity: true }))
    expect((await on.run(Db.insert(Item, {}))).id).toBe(1)
  })

  test('truncate cascades only when told', async () => {
    await on.run(Db.insertNested(User, { email: 'a@x', notes: [{ body: 'a', tags: [{ name: 't' }] }] }))
    await on.run(Db.insert(Note, { body: 'loose' }))
    await on.run(Db.truncate(User, { cascade: true }))
    const counts = await Promise.all([User, Note, NoteTag, Tag].map((model) => on.run(Db.count(model))))
    expect(counts).toEqual([0, 0, 0, 1])
  })

  test('truncate is rolled back with its transaction, and leaves foreign keys checked', async () => {
    await on.run(Db.insert(Item, {}))
    const orphan = Db.insert(Item, { parentId: 404_404 })
    const error = await on.failure(
      Db.transaction(
        pipe(
          Db.truncate(Item),
          RTE.flatMap(() => orphan),
        ),
      ),
    )
    expect(error._tag).toBe('ForeignKeyViolation')
    expect(await on.run(Db.count(Item))).toBe(1)
  })
})
