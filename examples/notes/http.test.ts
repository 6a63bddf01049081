import { once } from 'node:events'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { Db } from 'sequent-orm'
import { sqlite } from 'sequent-orm/sqlite'
import { notesServer } from './http.mjs'
import { Member, schema } from './schema.mjs'

let db, server

beforeAll(async () => {
  db = (await Db.connect(sqlite(':memory:'))()).right
  await Db.sync(schema)({ db })()
  await Db.insertMany(
    Member,
    ['Ada', 'Bob'].map((name) => ({ tenantId: 1, name, written: 0 })),
  )({ db })()
  server = notesServer(db).listen(0, '127.0.0.1')
  await once(server, 'listening')
})

afterAll(async () => {
  server.close()
  await Db.close(db)()
})

const ask = async (member, path, body?) => {
  const headers = { 'x-tenant': '1', 'x-member': String(member) }
  const response = await fetch(`http://127.0.0.1:${server.address().port}${path}`, {
    headers,
    ...(body && { method: 'POST', body: JSON.stringify(body) }),
  })
  return { status: response.status, body: await response.json() }
}

test('notes are written, hidden and paged', async () => {
  for (const title of ['one', 'two', 'private', 'three']) {
    expect((await ask(1, '/notes', { title, shared: title !== 'private' })).status).toBe(200)
  }
  const first = (await ask(2, '/notes')).body
  const second = (await ask(2, `/notes?after=${first.end}`)).body
  expect([...first.rows, ...second.rows].map(({ title }) => title)).toEqual(['three', 'two', 'one'])
  expect((await ask(1, '/notes?q=PRIV')).body.rows).toEqual([{ id: 3, title: 'private', author: { name: 'Ada' } }])
})

test('each failure has its status, and leaves nothing behind', async () => {
  const note = { title: 'once', shared: true }
  const requests = [
    [2, '/notes', note],
    [2, '/notes', note],
    [2, '/notes', { ...note, title: 'x'.repeat(201) }],
    [2, '/notes', { title: 1 }],
    [9, '/notes', note],
    [2, '/notes?after=x'],
    [2, '/'],
    [2, '//'],
  ]
  const statuses = []
  for (const request of requests) statuses.push((await ask(...request)).status)
  expect(statuses).toEqual([200, 409, 422, 400, 403, 400, 404, 404])
  expect((await Db.findByKey(Member, 2)({ db })()).right.value.written).toBe(1)
})
