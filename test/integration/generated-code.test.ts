import { execFileSync } from 'node:child_process'
import { pipe } from 'fp-ts/lib/function.js'
import { expect, test } from 'vitest'
import { Column as C, Db, Model as M, Query as Q } from 'sequent-orm'
import { eachDatabase } from '../support/databases.js'

const odd = '"]: 1 }; throw 1 //${x}\\'
const schema = M.schema(
  {
    Node: M.table('nodes', { id: C.id(), [odd]: C.named('odd')(C.nullable(C.bigint())), up: C.nullable(C.integer()) }),
  },
  { Node: { parent: M.belongsTo('Node', 'up', { constraint: false }), children: M.hasMany('Node', 'up') } },
)

eachDatabase('a plan that has read many rows', (on) => {
  test('decodes as it did at first, whatever its fields are called', async () => {
    await on.run(Db.sync(schema))
    await on.run(Db.insertMany(schema.Node, [{ [odd]: 1n }, { up: 1 }]))
    const query = pipe(Q.from(schema.Node), Q.orderBy('id'), Q.include('parent'), Q.include('children'))
    const [root, leaf] = [
      { id: 1, [odd]: 1n, up: null },
      { id: 2, [odd]: null, up: 1 },
    ]
    for (let run = 0; run < 210; run++) {
      expect(await on.run(Db.findAll(query))).toEqual([
        { ...root, parent: null, children: [leaf] },
        { ...leaf, parent: root, children: [] },
      ])
    }
  })
})

eachDatabase('a model that has had many rows inserted', (on) => {
  const { Note } = M.schema({
    Note: M.table('notes', {
      id: C.id(),
      [odd]: C.named('odd')(C.integer()),
      valueOf: C.nullable(C.integer()),
      mood: pipe(C.text(5), C.withDefault('calm')),
    }),
  })
  const observe = async () => ({
    stored: (await on.run(Db.insertMany(Note, [{ [odd]: 1 }, { mood: 'glad', valueOf: 3, [odd]: 2 }]))).map(
      ({ id: _, ...rest }) => rest,
    ),
    refused: (await on.failure(Db.insertMany(Note, [{ [odd]: 1 }, { mood: null, valueOf: 0.5, other: 1 }]))).issues.map(
      ({ path }) => path,
    ),
  })
  const expected = {
    stored: [
      { [odd]: 1, valueOf: null, mood: 'calm' },
      { [odd]: 2, valueOf: 3, mood: 'glad' },
    ],
    refused: ['other', odd, 'valueOf', 'mood'].map((name) => [1, name]),
  }

  test('completes and refuses rows as it did at first, whatever its fields are called', async () => {
    await on.run(Db.sync({ Note }))
    expect(await observe()).toEqual(expected)
    await on.run(Db.insertMany(Note, Array(250).fill({ [odd]: 0 })))
    expect(await observe()).toEqual(expected)
  })
})

test('rows go in and decode where making code from text is forbidden', () => {
  const script = `
    const { Column, Db, Model } = require('sequent-orm')
    const schema = Model.schema({ T: Model.table('t', { n: Column.integer() }) })
    Db.using(require('sequent-orm/sqlite').sqlite(':memory:'), (db) => async () => {
      await Db.sync(schema)({ db })()
      await Db.insertMany(schema.T, Array.from({ length: 500 }, (_, n) => ({ n })))({ db })()
      return Db.findAll(schema.T)({ db })()
    })().then(({ right }) => console.log(right.reduce((total, row) => total + row.n, 0)))`
  const output = execFileSync(process.execPath, ['--disallow-code-generation-from-strings', '-e', script], {
    encoding: 'utf8',
  })
  expect(output.trim()).toBe('124750')
})
