/** Writes whose rows or filters depend on other rows of the same table. */
import { pipe } from 'fp-ts/lib/function.js'
import { beforeAll, beforeEach, expect, test } from 'vitest'
import { Column as C, Db, Model as M, Query as Q, Where as W } from 'sequent-orm'
import { all, eachWriter } from './shop.js'

const schema = M.schema(
  {
    Node: M.table('nodes', {
      id: C.primaryKey(C.integer()),
      parentId: C.nullable(C.integer()),
      name: C.unique(C.text(9)),
    }),
  },
  { Node: { parent: M.belongsTo('Node', 'parentId', { onDelete: 'set null' }) } },
)
const { Node } = schema
const node = (id: number, name: string, parentId: number | null = null) => ({ id, parentId, name })

eachWriter('a table that refers to itself', (on) => {
  beforeAll(() => on.run(Db.sync(schema)))
  beforeEach(async () => {
    await on.run(Db.delete(pipe(Q.from(Node), Q.allRows)))
    await on.run(Db.insertMany(Node, [node(1, 'a'), node(2, 'b')]))
  })

  test('takes an upsert of a row that refers to one that the same call inserts', async () => {
    const rows = [node(3, 'c'), node(1, 'a', 3)]
    expect(await on.run(Db.upsertMany(Node, rows))).toEqual(rows)
  })

  test('takes an upsert of a row that needs the unique value that an earlier one gives up', async () => {
    const rows = [node(2, 'c'), node(1, 'b')]
    expect(await on.run(Db.upsertMany(Node, rows))).toEqual(rows)
  })

  test('takes a filter whose subquery a constant makes needless', async () => {
    const none = pipe(Q.from(Node), Q.where({ parent: W.some(Q.where(W.or())) }))
    expect(await on.run(Db.delete(none))).toBe(0)
    const second = pipe(Q.from(Node), Q.where(W.or({ id: 2 }, W.and(W.or(), { parent: W.some() }))))
    expect(await on.run(Db.update(second, { name: 'z' }))).toBe(1)
    expect(await all(on, Node, 'id')).toEqual([node(1, 'a'), node(2, 'z')])
    expect(await on.run(Db.delete(second))).toBe(1)
    expect(await all(on, Node, 'id')).toEqual([node(1, 'a')])
  })
})
