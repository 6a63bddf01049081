import { pipe } from 'fp-ts/lib/function.js'
import * as O from 'fp-ts/lib/Option.js'
import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
import { expect, test } from 'vitest'
import { Db, Expr as X, Query as Q, Where as W } from 'sequent-orm'
import { HOOK_NAMES } from '../../../src/effects/hooks/types.js'
import { leftOf, rightOf } from '../../support/databases.js'
import { all, column, eachWriter, Item, Log, Note, User } from './shop.js'

const tracing = (calls: Array<string>, prefix = '') =>
  Object.fromEntries(HOOK_NAMES.map((name) => [name, (value) => RTE.fromIO(() => (calls.push(prefix + name), value))]))

const log = (line: string) => Db.insert(Log, { line })

eachWriter('hooks', (on) => {
  test('run in the documented order', async () => {
    const calls: Array<string> = []
    const Traced = Db.withHooks(Note, tracing(calls))
    const during = async (effect) => (await on.run(effect), calls.splice(0).join(' '))
    const validate = 'beforeValidate afterValidate'
    expect(await during(Db.insert(Traced, { id: 1, body: 'a' }))).toBe(`${validate} beforeInsert afterInsert`)
    expect(await during(Db.insertOrIgnore(Traced, { id: 1, body: 'a' }))).toBe(`${validate} beforeInsert`)
    expect(await during(Db.upsert(Traced, { id: 1, body: 'b' }))).toBe(`${validate} beforeUpsert afterUpsert`)
    expect(await during(Db.update(Q.allRows(Traced), { body: 'c' }))).toBe(`${validate} beforeUpdate afterUpdate`)
    expect(await during(Db.updateMany(Traced, [{ id: 1, body: 'd' }]))).toBe(`${validate} beforeUpdate afterUpdate`)
    expect(await during(Db.delete(Q.allRows(Traced)))).toBe('beforeDelete afterDelete')
    expect(await during(Db.restore(Q.allRows(Traced)))).toBe('beforeRestore afterRestore')
    expect(await during(Db.findAll(Traced))).toBe('beforeFind afterFind')
    expect(await during(Db.insert(Note, { id: 2, body: 'a' }))).toBe('')
  })

  test("the model's come before the db's, and the db itself is unchanged", async () => {
    const calls: Array<string> = []
    const only = (prefix) => ({ afterInsert: tracing(calls, prefix).afterInsert })
    const db = Db.withHooks(Db.withHooks(on.db, only('all ')), Log, only('log '))
    const Traced = Db.withHooks(Db.withHooks(Log, only('first ')), only('second '))
    rightOf(await Db.transaction(Db.insert(Traced, { line: 'a' }))({ db })())
    rightOf(await Db.insert(Item, {})({ db })())
    await on.run(log('b'))
    expect(calls.map((call) => call.split(' ')[0])).toEqual(['first', 'second', 'all', 'log', 'all'])
  })

  test('can replace values, which are validated again', async () => {
    const Tidy = Db.withHooks(User, {
      beforeValidate: (row) => RTE.of({ ...row, email: row.email && `${row.email}@x` }),
      beforeInsert: (row) => RTE.of({ ...row, handle: row.email.repeat(2) }),
      beforeUpsert: (row) => RTE.of({ ...row, secret: 'hashed' }),
      beforeUpdate: (changes) => RTE.of({ ...changes, handle: 'changed' }),
    })
    expect(await on.run(Db.insert(Tidy, { email: 'a', visits: 1 }))).toMatchObject({ email: 'a@x', handle: 'a@xa@x' })
    expect((await on.failure(Db.insert(Tidy, { email: 'far too long' }))).message).toContain('User.handle must be')
    await on.run(Db.upsert(Tidy, { email: 'a' }, { key: ['email'] }))
    await on.run(Db.update(Q.allRows(Tidy), (user) => ({ email: 'b', visits: X.add(user.visits, 1) })))
    expect(await all(on, Q.unscoped(User))).toMatchObject([
      { email: 'b@x', handle: 'changed', visits: 2, secret: 'hashed' },
    ])
  })

  test('see whole rows, while the caller sees none of the hidden fields', async () => {
    const Audited = Db.withHooks(User, {
      afterInsert: (user) => log(user.secret),
      beforeDelete: (user) => log(user.email),
    })
    expect(await on.run(Db.insert(Audited, { email: 'a@x', secret: 's' }))).not.toHaveProperty('secret')
    expect(await on.run(Db.delete(Q.allRows(Audited)))).toBe(1)
    expect(await column(on, Log, 'line')).toEqual(['a@x', 's'])
  })

  test.each([
    [
      'afterInsert',
      (model) =>
        Db.insertMany(model, [
          { id: 3, body: 'x' },
          { id: 4, body: 'y' },
        ]),
    ],
    ['afterUpsert', (model) => Db.upsert(model, { id: 1, body: 'x' })],
    ['afterUpdate', (model) => Db.update(Q.allRows(model), { body: 'x' })],
    ['afterDelete', (model) => Db.delete(Q.allRows(model), { permanent: true })],
    ['beforeDelete', (model) => Db.delete(Q.allRows(model))],
    ['afterRestore', (model) => Db.restore(Q.allRows(model))],
    ['afterValidate', (model) => Db.insert(model, { body: 'x' })],
  ])('a Left from %s undoes the write and what the hook wrote', async (name, write) => {
    const notes = await on.run(
      Db.insertMany(Note, [
        { id: 1, body: 'a' },
        { id: 2, body: 'b', deletedAt: new Date(0) },
      ]),
    )
    const Guarded = Db.withHooks(Note, {
      [name]: () =>
        pipe(
          log('tried'),
          RTE.flatMap(() => RTE.left('not today')),
        ),
    })
    expect(await on.failure(write(Guarded))).toMatchObject({
      _tag: 'HookError',
      cause: 'not today',
      message: `The ${name} hook of Note failed: not today`,
    })
    expect(await all(on, Q.withDeleted(Note), 'id')).toEqual(notes)
    expect(await on.run(Db.count(Log))).toBe(0)
  })

  test('inside a transaction, a failed operation is undone alone', async () => {
    const Guarded = Db.withHooks(Item, { afterInsert: () => Db.insert(User, { email: 'bad' }) })
    const program = pipe(
      log('kept'),
      RTE.flatMap(() => Db.insert(Guarded, {})),
      RTE.orElseW((error) => RTE.of(error._tag)),
    )
    expect(await on.run(Db.transaction(program))).toBe('ValidationError')
    expect([await on.run(Db.count(Item)), await on.run(Db.count(Log))]).toEqual([0, 1])
  })

  test('a hook that throws undoes the write, and the throw goes on', async () => {
    const Broken = Db.withHooks(Item, {
      afterInsert: () => {
        throw new Error('bug')
      },
    })
    await expect(Db.insert(Broken, {})({ db: on.db })()).rejects.toThrow('bug')
    expect(await on.run(Db.count(Item))).toBe(0)
  })

  test("a db's hooks reach nested rows and links", async () => {
    const db = Db.withHooks(on.db, Note, { afterInsert: (note) => log(note.body), afterUpdate: () => log('moved') })
    const user = rightOf(await Db.insertNested(User, { email: 'a@x', notes: [{ body: 'a' }] })({ db })())
    rightOf(await Db.setLinks(User, user.id, 'notes', [])({ db })())
    expect(await column(on, Log, 'line')).toEqual(['a', 'moved'])
  })

  test('find hooks narrow every read, and change its rows', async () => {
    const [small] = await on.run(Db.insertMany(Item, [{ a: 1 }, { a: 2 }]))
    const Large = Db.withHooks(Item, {
      beforeFind: (query) => RTE.of(pipe(query, Q.where({ a: W.gte(2) }))),
      afterFind: (rows) => RTE.of(rows.map((row) => ({ ...row, b: -1 }))),
    })
    expect(await all(on, Large)).toMatchObject([{ a: 2, b: -1 }])
    expect(await on.run(Db.findByKey(Large, small.id))).toEqual(O.none)
    expect(await on.run(Db.count(Large))).toBe(1)
  })

  test('a hook that sets itself off is stopped', async () => {
    const db = Db.withHooks(on.db, { afterInsert: (_, { model }) => log(model) })
    expect(leftOf(await log('a')({ db })())._tag).toBe('LimitExceeded')
    expect(await on.run(Db.count(Log))).toBe(0)
  })

  test('mistakes are named', async () => {
    expect(() => Db.withHooks(Log, { beforeCreate: RTE.of })).toThrow('no hook "beforeCreate"')
    expect(() => Db.withHooks(Q.from(Log), {})).toThrow('a model or a db')
    const failure = async (hooks) => (await on.failure(Db.insert(Db.withHooks(Log, hooks), { line: 'a' }))).message
    expect(await failure({ beforeInsert: async (row) => row })).toContain('must return a ReaderTaskEither')
    expect(await failure({ beforeInsert: () => RTE.of(undefined) })).toContain('must give an object')
  })
})
