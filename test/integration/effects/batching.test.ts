import { pipe } from 'fp-ts/lib/function.js'
import { beforeAll, expect, test } from 'vitest'
import { Column as C, Db, Model as M, Query as Q, Where as W } from 'sequent-orm'
import { eachDatabase } from '../../support/databases.js'
import { Post, PostTag, seedBlog, User } from '../blog.js'
import { recorder, script } from './bank.js'

const tokens = M.schema({ Token: M.table('tokens', { id: C.primaryKey(C.uuid()) }) }, {})

eachDatabase('batching', (on) => {
  beforeAll(() => seedBlog(on))

  /** Checks that the lookups give the same with batching as without, and counts their statements with it. */
  const statementsOf = async (
    lookups: ReadonlyArray<Db.Effect<unknown>>,
    around = <A>(effect: Db.Effect<A>) => effect,
  ) => {
    const { statements, logger } = recorder()
    const all = around(script((db) => Promise.all(lookups.map((lookup) => lookup({ db })()))))
    expect(await on.run(Db.withOptions({ batch: true, logger })(all))).toStrictEqual(await on.run(all))
    return statements().filter(({ sql }) => sql.startsWith('SELECT')).length
  }

  test('lookups of one tick become one statement, with repeats and misses', async () => {
    const lookups = [3, 1, 99, 1, 2].map((id) => Db.findByKey(User, id))
    expect(await statementsOf(lookups)).toBe(1)
    expect(await statementsOf(lookups, Db.transaction)).toBe(1)
  })

  test('the key need not be selected, and includes are loaded once', async () => {
    const query = pipe(
      Q.from(User),
      Q.select('email'),
      Q.include('posts', pipe(Q.from(Post), Q.orderBy('id', 'asc'), Q.limit(2))),
    )
    expect(await statementsOf([1, 2, 3].map((id) => Db.findByKey(query, id)))).toBe(2)
  })

  test('lookups with different filters stay apart', async () => {
    const older = (age: number) => pipe(Q.from(User), Q.where({ age: W.gte(age) }))
    expect(await statementsOf([10, 40].flatMap((age) => [1, 2, 4].map((id) => Db.findByKey(older(age), id))))).toBe(2)
  })

  test('a composite key matches as a whole', async () => {
    const keys = [
      { postId: 1, tagId: 1 },
      { postId: 3, tagId: 1 },
      { postId: 4, tagId: 2 },
    ]
    expect(await statementsOf(keys.map((key) => Db.findByKey(PostTag, key)))).toBe(1)
  })

  test('a bad key fails only its own lookup', async () => {
    expect(await statementsOf([1, '1', 2].map((id) => Db.findByKey(User, id as number)))).toBe(2)
  })

  test('a key that the database spells differently is still found', async () => {
    const id = 'abcdef00-0000-4000-8000-000000000000'
    await on.run(Db.sync(tokens))
    await on.run(Db.insert(tokens.Token, { id }))
    expect(await statementsOf([id, id.toUpperCase()].map((key) => Db.findByKey(tokens.Token, key)))).toBe(2)
  })

  test('a query with an offset is not batched', async () => {
    expect(await statementsOf([1, 2].map((id) => Db.findByKey(pipe(Q.from(User), Q.offset(1)), id)))).toBe(2)
  })
})
