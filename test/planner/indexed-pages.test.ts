/** A query for each parent is only fast with an index, so the planner has to know when it has one. */
import { flow, pipe } from 'fp-ts/lib/function.js'
import { describe, expect, test } from 'vitest'
import { Column as C, compile, Expr as X, Model as M, Query as Q } from 'sequent-orm'
import { DIALECTS } from '../properties/dialects.js'
import { rightOf } from '../support/databases.js'

const { postgres, sqlite, mariadb } = DIALECTS

const latest = flow(Q.orderBy('at', 'desc'), Q.limit(3))
const byOwner = { indexes: [{ fields: ['ownerId'] }] }

const pagesOf = (dialect, options, step = latest, { key = C.integer(), id = C.id(), match = undefined } = {}) => {
  const { Owner } = M.schema(
    {
      Owner: M.table('owners', { id: C.primaryKey(key) }),
      Item: M.table('items', { id, ownerId: key, kind: C.text(9), at: C.integer() }, options),
    },
    { Owner: { items: M.hasMany('Item', 'ownerId', match && { match }) } },
  )
  const { includes } = rightOf(compile(dialect)(pipe(Q.from(Owner), Q.include('items', flow(Q.select('id'), step)))))
  return includes[0].sql.replace(/["`]/g, '')
}

const isIndexed = (...args: Parameters<typeof pagesOf>) => !pagesOf(...args).includes('ROW_NUMBER')

test('PostgreSQL joins a lateral subquery', () =>
  expect(pagesOf(postgres, byOwner)).toBe(
    'SELECT page.id, page.(parent) FROM (SELECT DISTINCT unnest(CAST($1 AS integer[])) AS (member)) AS parents ' +
      'CROSS JOIN LATERAL (SELECT items.id, items.ownerId AS (parent), items.at AS (key 2) FROM items AS items ' +
      'WHERE items.ownerId = parents.(member) ORDER BY items.at DESC LIMIT 3) AS page ORDER BY page.(key 2) DESC',
  ))

test('SQLite looks up the keys of each page', () =>
  expect(pagesOf(sqlite, byOwner)).toBe(
    'SELECT items.id, items.ownerId AS (parent) FROM (SELECT value AS (member) FROM json_each(?)) AS parents ' +
      'CROSS JOIN items AS items WHERE items.id IN (SELECT items.id FROM items AS items ' +
      'WHERE items.ownerId = parents.(member) ORDER BY items.at DESC LIMIT 3) ORDER BY items.at DESC',
  ))

test('MariaDB numbers only the keys, and reads the kept rows again', () =>
  expect(pagesOf(mariadb, byOwner)).toBe(
    'SELECT items.id, items.ownerId AS (parent) FROM (SELECT items.id AS (id), ' +
      'ROW_NUMBER() OVER (PARTITION BY items.ownerId ORDER BY items.at DESC) AS (rank) FROM items AS items ' +
      'WHERE items.ownerId IN (?)) AS ranked CROSS JOIN items AS items ' +
      'WHERE items.id = ranked.(id) AND ranked.(rank) <= 3 ORDER BY ranked.(rank)',
  ))

test.each([
  ['no key', latest, { id: C.integer() }],
  ['a key that is not generated', latest, { id: C.primaryKey(C.integer()) }],
  ['distinct rows', flow(latest, Q.select('at'), Q.distinct), {}],
])('MariaDB numbers whole rows, with %s', (_, ...args) =>
  expect(pagesOf(mariadb, byOwner, ...args)).toMatch(/^SELECT ranked\./),
)

test('only SQLite needs a primary key', () =>
  expect([postgres, sqlite].map((each) => isIndexed(each, byOwner, latest, { id: C.integer() }))).toEqual([
    true,
    false,
  ]))

describe.each([postgres, sqlite])('on $title', (dialect) => {
  const indexes = (...all) => ({ indexes: all.map((fields) => ({ fields })) })
  const match = { kind: 'a' }

  test.each([
    ['an index that goes on with the order', indexes(['ownerId', { field: 'at', order: 'desc' }], ['at'])],
    ['an index that goes on otherwise', indexes(['ownerId', 'kind'])],
    ['a unique key', { unique: [['ownerId', 'kind']] }],
    ['an index that starts with the matched field', indexes(['kind', 'ownerId']), latest, { match }],
    ['an offset', byOwner, flow(latest, Q.offset(1))],
    ['a bigint key', byOwner, latest, { key: C.bigint() }],
    ['a UUID key', byOwner, latest, { key: C.uuid() }],
  ])('each parent is queried, with %s', (_, ...args) => expect(isIndexed(dialect, ...args)).toBe(true))

  test.each([
    ['no index', {}],
    ['an index that starts elsewhere', indexes(['kind', 'ownerId'])],
    ['an index that starts with an expression', indexes([{ sql: 'at + 1' }, 'ownerId'])],
    ['a partial index', { indexes: [{ fields: ['ownerId'], where: { kind: 'a' } }] }],
    ['an index of another method', { indexes: [{ fields: ['ownerId'], method: 'brin' }] }],
    ['a rival index of the order', indexes(['ownerId'], ['at'])],
    ['the primary key as that rival', byOwner, flow(Q.orderBy('id'), Q.limit(1))],
    ['no limit', byOwner, flow(Q.orderBy('at'), Q.offset(1))],
    ['no order', byOwner, Q.limit(1)],
    [
      'a calculated order',
      byOwner,
      flow(
        latest,
        Q.orderBy((item) => X.abs(item.id)),
      ),
    ],
    ['distinct rows', byOwner, flow(latest, Q.select('at'), Q.distinct)],
    ['a window', byOwner, flow(latest, Q.compute('all', X.over(X.count(), {})))],
    ['SQL of the caller’s own', byOwner, flow(latest, Q.compute('all', X.sql(C.integer())`count(*) over ()`))],
    ['a key of text', byOwner, latest, { key: C.text(9) }],
  ])('the rows are numbered, with %s', (_, ...args) => expect(isIndexed(dialect, ...args)).toBe(false))
})
