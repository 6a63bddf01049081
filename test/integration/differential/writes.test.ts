import { isDeepStrictEqual } from 'node:util'
import fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import { beforeAll, test } from 'vitest'
import { Db, Expr as X, Query as Q } from 'sequent-orm'
import { Arbitrary, rolledBack } from 'sequent-orm/testing'
import { clausesOf } from '../../../src/algebra/clauses.js'
import { answerOf } from '../../../src/testing/interpreter/result.js'
import { World } from '../../../src/testing/interpreter/world.js'
import { eachDatabase, rightOf } from '../../support/databases.js'
import { shop } from '../../support/shop.js'
import { type Bench, type Check, compareOn, DEEP, forAnyModel, isDetermined, print, TIMEOUT } from './harness.js'
import { hasSameKey, MEANINGS, NOW, violationsOf } from './write-meaning.js'

/** Changes that read the row. Each must see it as it was, whatever the others assign. */
const CALCULATED = {
  Customer: (row) => ({ age: X.remainder(row.id ?? 0, 3), name: X.substring(X.concat('%', row.name ?? ''), 1, 9) }),
  Card: (row) => ({ balance: X.coalesce(row.balance, '0.0001') }),
  Order: (row) => ({ total: X.abs(row.total), weight: X.divide(row.id ?? 0, 4), placedAt: row.deletedAt }),
  Product: (row) => ({ title: row.code, stock: X.coalesce(X.length(row.title ?? ''), 3) }),
  Line: (row) => ({ quantity: X.coalesce(X.remainder(row.quantity ?? 0, 2), row.orderId) }),
  Parcel: (row) => ({ sentAt: row.sentAt }),
  Note: (row) => ({ about: X.substring(X.coalesce(row.body, ''), 1, 30), body: row.about }),
}

const writes = forAnyModel((model) => {
  const row = Arbitrary.row(model)
  const free = [...model.table.fields.values()].filter(({ primaryKey }) => !primaryKey).map(({ name }) => name)
  const given = fc
    .tuple(row, fc.subarray(free, { minLength: 1, maxLength: Math.min(2, free.length) }))
    .map(([values, names]) => Object.fromEntries(names.map((name) => [name, values[name]])))
  const query = Arbitrary.query(model, { depth: 1 }).map((some) =>
    pipe(some, Q.clear('include', 'select', 'omit'), Q.allRows),
  )
  const targeted = { query, returning: fc.boolean() }
  return fc
    .oneof(
      fc.record({
        kind: fc.constantFrom('insertMany', 'insertOrIgnoreMany', 'upsertMany'),
        rows: fc.array(row, { maxLength: 3 }),
      }),
      fc.record({
        kind: fc.constant('update'),
        ...targeted,
        changes: fc.oneof(given, fc.constant(CALCULATED[model.name])),
      }),
      fc.record({
        kind: fc.constantFrom('delete', ...(model.table.roles.deletedAt ? ['restore'] : [])),
        ...targeted,
        permanent: fc.boolean(),
      }),
    )
    .map((write) => ({
      ...write,
      model,
      [fc.toStringMethod]: () => `${model.name} ${print({ ...write, query: write.query && Q.Show.show(write.query) })}`,
    }))
})

const areSameRows = (model, expected, actual) =>
  expected.length === actual.length &&
  expected.every((row) => {
    const found = actual.find((other) => hasSameKey(model, row, other))
    return isDeepStrictEqual(
      found,
      row.deletedAt === NOW && found?.deletedAt instanceof Date ? { ...row, deletedAt: found.deletedAt } : row,
    )
  })

const runInTurn = async (bench: Bench, sequence) => {
  const { db, tally } = bench
  let { data } = bench
  for (const write of sequence) {
    const { model, kind } = write
    const world = new World(data, bench.world.nullsAreSmallest)
    const { effect, states, result, unordered } = MEANINGS[kind](
      write,
      data[model.name],
      (query) => answerOf(clausesOf(query), world).rows,
    )
    const violations = states.map((rows) => violationsOf(data, model, rows))
    const isRefused = violations.at(-1).length > 0
    // Some databases check a constraint after each row, in an order of their own, and others at the end.
    const dependsOnOrder =
      !isRefused &&
      (violations.flat().length > 0 || (kind === 'delete' && model.name === 'Customer' && states.length > 2))
    if (dependsOnOrder) world.events.add('open choice')
    if (!isDetermined({ ...bench, world })) continue

    const outcome = await Db.transaction(effect)({ db })()
    const isRight = isRefused
      ? outcome._tag === 'Left' && violations.flat().includes(outcome.left._tag)
      : outcome._tag === 'Right' &&
        (unordered ? areSameRows(model, result, outcome.right) : isDeepStrictEqual(outcome.right, result))
    if (!isRight)
      return `${kind} should give ${print(isRefused ? violations.at(-1) : result)}\nbut gave ${print(outcome.right ?? outcome.left.message)}`

    const expected = isRefused ? states[0] : states.at(-1)
    const stored = rightOf(await Db.findAll(pipe(model, Q.unscoped, Q.withDeleted))({ db })())
    if (!areSameRows(model, expected, stored))
      return `${kind} should leave ${print(expected)}\nbut left ${print(stored)}`
    const changed = !isDeepStrictEqual(expected, states[0])
    tally.add(
      'compared',
      changed && kind,
      isRefused && outcome.left._tag,
      changed && world.events.has('page cut') && 'page cut',
    )
    data = { ...data, [model.name]: stored }
  }
}

const check: Check<unknown> = async (bench, sequence) =>
  rightOf(
    await rolledBack(({ db }) => async () => ({ _tag: 'Right', right: await runInTurn({ ...bench, db }, sequence) }))(
      bench,
    )(),
  )

eachDatabase('generated sequences of writes', (on) => {
  beforeAll(() => on.run(Db.sync(shop)))

  test('give the results, and leave the rows, that they do in memory', { timeout: TIMEOUT }, async () => {
    const sequences = fc.array(writes, { minLength: 1, maxLength: 8 })
    const tally = await compareOn(on, sequences, check, { count: DEEP ? 10_000 : 600, perDataSet: 12 })
    tally.expectPercentages({
      update: 8,
      delete: 4,
      insertMany: 0.5,
      insertOrIgnoreMany: 1,
      upsertMany: 1,
      'page cut': 2,
    })
    tally.expectPercentages({ UniqueViolation: 1, ForeignKeyViolation: 5 })
  })
})
