import { pipe } from 'fp-ts/lib/function.js'
import { afterEach, beforeAll, describe, expect, test } from 'vitest'
import { Column as C, compile, Db, Model as M, Query as Q, Where as W } from 'sequent-orm'
import { eachDatabase, leftOf } from '../../support/databases.js'
import { isAvailable } from './extensions.js'
import { SAMPLES } from './samples.js'

const ZONES = ['UTC', 'America/New_York', 'Pacific/Apia', 'Asia/Kathmandu']

const schemaFor = (name: string, column) =>
  M.schema(
    {
      Item: M.table(`of_${name}`, {
        id: C.primaryKey(C.integer()),
        parentId: C.nullable(C.integer()),
        value: C.nullable(column),
      }),
    },
    { Item: { parent: M.belongsTo('Item', 'parentId'), children: M.hasMany('Item', 'parentId') } },
  )

eachDatabase('column types', (on) => {
  const ownZone = process.env.TZ
  afterEach(() => {
    if (ownZone === undefined) delete process.env.TZ
    else process.env.TZ = ownZone
  })

  for (const [name, { column, values, unordered, refused = [], only }] of Object.entries(SAMPLES)) {
    if (only?.includes(on.name) === false) continue
    describe(name, () => {
      const schema = schemaFor(name, column)
      const all = pipe(Q.from(schema.Item), Q.orderBy('id'))
      // Each row is the parent of the next, and the last holds NULL.
      const rows = [...values, null].map((value, id) => ({ id, parentId: id === 0 ? null : id - 1, value }))
      const find = (query) => on.run(Db.findAll(query))
      const idsWhere = async (value) => (await find(pipe(all, Q.where({ value })))).map(({ id }) => id)
      const idsBut = (left: number) => rows.map(({ id }) => id).filter((id) => id !== left)
      const isOrdered = Array.isArray(unordered) ? !unordered.includes(on.name) : unordered !== true
      let written: unknown
      let available = false

      const check = (title: string, body: () => Promise<void>) =>
        test(title, ({ skip }) => (available ? body() : skip('the server lacks the extension')))

      beforeAll(async () => {
        available = await isAvailable(on, column)
        if (!available) return
        await on.run(Db.sync(schema))
        process.env.TZ = 'Pacific/Kiritimati'
        written = await on.run(Db.insertMany(schema.Item, rows))
      })

      check('comes back as written, in any time zone and at any depth', async () => {
        expect(written).toEqual(rows)
        const deep = pipe(all, Q.include('children', Q.include('parent', Q.include('children'))))
        for (const zone of ZONES) {
          process.env.TZ = zone
          const found = await find(deep)
          expect(found.map(({ value }) => value)).toEqual([...values, null])
          const children = found.flatMap((row) => row.children)
          expect(children.map(({ parent }) => parent.value)).toEqual(values)
          expect(children.flatMap(({ parent }) => parent.children)).toEqual(rows.slice(1))
        }
      })

      check('is found by equality, and by short and long lists', async () => {
        process.env.TZ = 'America/New_York'
        for (const [id, value] of values.entries()) {
          expect(await idsWhere(W.eq(value))).toEqual([id])
          expect(await idsWhere(W.ne(value))).toEqual(idsBut(id))
          expect(await idsWhere(W.in([value, null]))).toEqual([id, values.length])
        }
        const short = values.filter((value) => String(value).length < 1000)
        const long = Array.from({ length: 1100 }, (_, index) => short[index % short.length])
        expect(await idsWhere(W.in(long))).toEqual(
          short.map((value) => values.findIndex((each) => Object.is(each, value))),
        )
      })

      if (isOrdered) {
        check('orders and compares by value', async () => {
          const ids = values.map((_, id) => id)
          const descending = pipe(Q.from(schema.Item), Q.where({ value: W.ne(null) }), Q.orderBy('value', 'desc'))
          expect((await find(descending)).map(({ id }) => id)).toEqual(ids.toReversed())
          for (const id of ids) expect(await idsWhere(W.gt(values[id]))).toEqual(ids.slice(id + 1))
        })
      }

      if (refused.length > 0) {
        check('refuses what it cannot hold', async () => {
          for (const value of refused) {
            const error = await on.failure(Db.insert(schema.Item, { id: 99, value }))
            expect(error).toMatchObject({ _tag: 'ValidationError', message: expect.stringContaining('value') })
          }
          expect(await find(all)).toHaveLength(rows.length)
        })
      }
    })
  }

  test.runIf(on.name !== 'postgres')('a type that the database lacks is named, with the database', () => {
    const lacking = {
      array: C.array(C.text()),
      range: C.range(C.date()),
      hstore: C.hstore(),
      citext: C.citext(),
      inet: C.inet(),
    }
    for (const [kind, column] of Object.entries(lacking)) {
      const error = leftOf(compile(on.db.dialect)(Q.from(schemaFor(kind, column).Item)))
      expect(error).toMatchObject({ _tag: 'Unsupported', feature: `the type ${kind}`, dialect: on.db.dialect.title })
    }
  })

  test('an integer that another program stored in JSON is not read rounded', async () => {
    const schema = schemaFor('foreign_json', C.json())
    await on.run(Db.sync(schema))
    await on.raw(
      `INSERT INTO of_foreign_json (id, value) VALUES (1, '{"id": 9007199254740993}'), (2, '["9007199254740993"]')`,
    )
    const byId = (id: number) => Db.findAll(pipe(Q.from(schema.Item), Q.where({ id })))
    expect(await on.failure(byId(1))).toMatchObject({
      _tag: 'DecodeError',
      message: expect.stringContaining('Item.value'),
    })
    expect(await on.run(byId(2))).toMatchObject([{ value: ['9007199254740993'] }])
  })
})
