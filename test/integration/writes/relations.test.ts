import { pipe } from 'fp-ts/lib/function.js'
import { expect, test } from 'vitest'
import { Column as C, Db, Model as M, Query as Q } from 'sequent-orm'
import { all, column, eachWriter, Item, Note, NoteTag, Profile, Tag, User } from './shop.js'

const media = M.schema(
  {
    Photo: M.table('photos', { id: C.id(), code: C.unique(C.text(10)) }),
    Remark: M.table('remarks', { id: C.id(), kind: C.nullable(C.text(10)), about: C.nullable(C.text(10)) }),
  },
  {
    Photo: { remarks: M.hasMany('Remark', 'about', { references: 'code', match: { kind: 'photo' } }) },
    Remark: { photo: M.belongsTo('Photo', 'about', { references: 'code', match: { kind: 'photo' } }) },
  },
)

eachWriter('nested insert', (on) => {
  test('stores every kind of relation, and gives back the tree', async () => {
    const note = await on.run(
      Db.insertNested(Note, {
        body: 'root',
        user: { email: 'a@x', profile: { bio: 'hi' }, notes: [{ body: 'n1', tags: [{ name: 'z' }] }, { body: 'n2' }] },
        tags: [{ name: 'x', through: { weight: 5 } }, { name: 'y' }],
      }),
    )
    const { user } = note
    expect(user).not.toHaveProperty('secret')
    expect([note.userId, user.profile.userId, ...user.notes.map(({ userId }) => userId)]).toEqual(
      Array(4).fill(user.id),
    )
    expect(note.tags).toMatchObject([{ name: 'x', through: { noteId: note.id, weight: 5 } }, { name: 'y' }])
    const links = (await all(on, NoteTag, 'tagName')).map(({ noteId, tagName, weight }) => [noteId, tagName, weight])
    expect(links).toEqual([
      [note.id, 'x', 5],
      [note.id, 'y', 1],
      [user.notes[0].id, 'z', 1],
    ])
  })

  test('reports the issues of every level at once', async () => {
    const tree = {
      email: 'bad',
      notes: [{ body: 'a', userId: 1 }, { tags: [{ name: 1, through: { weight: 'x' } }] }],
      profile: [],
    }
    const error = await on.failure(Db.insertNested(User, tree))
    expect(error.issues.map(({ path }) => path.join('.'))).toEqual([
      'email',
      'notes.0.userId',
      'notes.1.body',
      'notes.1.tags.0.name',
      'notes.1.tags.0.through.weight',
      'profile',
    ])
  })

  test('a failure deep in the tree undoes all of it', async () => {
    const notes = [
      { body: 'a', tags: [{ name: 't' }] },
      { body: 'b', tags: [{ name: 't' }] },
    ]
    expect((await on.failure(Db.insertNested(User, { email: 'a@x', notes })))._tag).toBe('UniqueViolation')
    expect(await on.run(Db.count(User))).toBe(0)
  })

  test('a tree that contains itself is refused', async () => {
    const loop: Record<string, unknown> = {}
    loop.parent = loop
    expect((await on.failure(Db.insertNested(Item, loop)))._tag).toBe('LimitExceeded')
  })
})

eachWriter('links', (on) => {
  const counts = (linked: number, unlinked: number) => ({ linked, unlinked })
  const notes = async (...bodies: Array<string>) =>
    (
      await on.run(
        Db.insertMany(
          Note,
          bodies.map((body) => ({ body })),
        ),
      )
    ).map(({ id }) => id)
  const users = async () =>
    (await on.run(Db.insertMany(User, [{ email: 'a@x' }, { email: 'b@x' }]))).map(({ id }) => id)

  test('hasMany', async () => {
    const [[ada, bob], [a, b, c]] = [await users(), await notes('a', 'b', 'c')]
    expect(await on.run(Db.link(User, ada, 'notes', [a, b, a]))).toEqual(counts(2, 0))
    expect(await on.run(Db.link(User, ada, 'notes', [a]))).toEqual(counts(0, 0))
    expect(await on.run(Db.unlink(User, bob, 'notes', [a]))).toEqual(counts(0, 0))
    expect(await on.run(Db.setLinks(User, ada, 'notes', [b, c]))).toEqual(counts(1, 1))
    expect(await on.run(Db.unlink(User, ada, 'notes', [c]))).toEqual(counts(0, 1))
    expect(await column(on, Note, 'userId', 'id')).toEqual([null, ada, null])
  })

  test('a to-one relation is replaced', async () => {
    const [[ada, bob], [a]] = [await users(), await notes('a')]
    await on.run(Db.link(Note, a, 'user', [ada]))
    expect(await on.run(Db.link(Note, a, 'user', [bob]))).toEqual(counts(1, 1))
    expect(await column(on, Note, 'userId')).toEqual([bob])
    expect(await on.run(Db.setLinks(Note, a, 'user', []))).toEqual(counts(0, 1))
    expect(await column(on, Note, 'userId')).toEqual([null])
    const [first, second] = await on.run(Db.insertMany(Profile, [{ bio: '1', userId: ada }, { bio: '2' }]))
    await on.run(Db.link(User, ada, 'profile', [second.id]))
    expect(await column(on, Profile, 'userId', 'id')).toEqual([null, ada])
    expect((await on.failure(Db.link(User, ada, 'profile', [first.id, second.id]))).message).toContain('at most one')
  })

  test('belongsToMany, with values on a join table that deletes softly', async () => {
    const [a] = await notes('a')
    await on.run(
      Db.insertMany(
        Tag,
        ['x', 'y', 'z'].map((name) => ({ name })),
      ),
    )
    const weights = async () => (await all(on, NoteTag, 'tagName')).map(({ tagName, weight }) => tagName + weight)
    await on.run(Db.link(Note, a, 'tags', ['x', 'y']))
    expect(await on.run(Db.setLinks(Note, a, 'tags', ['y', 'z'], { through: { weight: 3 } }))).toEqual(counts(1, 1))
    expect(await weights()).toEqual(['y3', 'z3'])
    expect(await on.run(Db.link(Note, a, 'tags', ['x']))).toEqual(counts(1, 0))
    await on.run(Db.unlink(Note, a, 'tags', ['z', 'unknown']))
    expect(await weights()).toEqual(['x1', 'y3'])
  })

  test('a polymorphic relation on another key than the primary one', async () => {
    await on.run(Db.sync(media))
    const photo = await on.run(Db.insertNested(media.Photo, { code: 'p', remarks: [{}] }))
    const other = await on.run(Db.insert(media.Remark, { kind: 'video', about: 'p' }))
    expect(photo.remarks).toMatchObject([{ kind: 'photo', about: 'p' }])
    expect(await on.run(Db.setLinks(media.Photo, photo.id, 'remarks', []))).toEqual(counts(0, 1))
    expect(await on.run(Db.link(media.Remark, other.id, 'photo', [photo.id]))).toEqual(counts(1, 0))
    expect(await column(on, media.Remark, 'kind', 'id')).toEqual([null, 'photo'])
  })

  test('a row that is missing or out of scope changes nothing', async () => {
    const [[ada], [a, b]] = [await users(), await notes('a', 'b')]
    await on.run(Db.link(User, ada, 'notes', [a]))
    expect((await on.failure(Db.setLinks(User, ada, 'notes', [b, 404_404])))._tag).toBe('StaleRow')
    const others = pipe(Q.from(User), Q.where({ email: 'b@x' }))
    expect((await on.failure(Db.setLinks(others, ada, 'notes', [])))._tag).toBe('StaleRow')
    expect((await on.failure(Db.link(User, ada, 'note', [b]))).message).toContain('User has no relation "note"')
    expect((await on.failure(Db.setLinks(User, ada, 'notes', undefined))).message).toContain('must be an array')
    expect(await column(on, Note, 'userId', 'id')).toEqual([ada, null])
  })

  test('concurrent sets leave one of them whole', async () => {
    const [a] = await notes('a')
    const sets = [
      ['p', 'q'],
      ['r', 's'],
      ['q', 'r'],
    ]
    await on.run(
      Db.insertMany(
        Tag,
        ['p', 'q', 'r', 's'].map((name) => ({ name })),
      ),
    )
    await Promise.all(sets.map((names) => on.run(Db.setLinks(Note, a, 'tags', names))))
    expect(sets).toContainEqual(await column(on, NoteTag, 'tagName'))
  })
})
