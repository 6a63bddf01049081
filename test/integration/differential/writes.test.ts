import { isDeepStrictEqual } from 'node:util'
import fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import { beforeAll, test } from 'vitest'
import { Db, Query as Q } from 'sequent-orm'
import { rolledBack } from 'sequent-orm/testing'
import { clausesOf } from '../../../src/algebra/clauses.js'
import { answerOf } from '../../../src/testing/interpreter/result.js'
import { World } from '../../../src/testing/interpreter/world.js'
import { eachDatabase, rightOf } from '../../support/databases.js'
import { shop } from '../../support/shop.js'
import { type Bench, type Check, compareOn, DEEP, isDetermined, print, TIMEOUT } from './harness.js'
import { RELATION_MEANINGS } from './relation-meaning.js'
import { keyedWrites, plainWrites } from './write-cases.js'
import { hasSameKey, MEANINGS, NOW, violationsOf } from './write-meaning.js'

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
    const {
      effect,
      states,
      detours = [],
      result,
      unordered,
      refusal,
    } = (MEANINGS[kind] ?? RELATION_MEANINGS[kind])(write, data, (query) => answerOf(clausesOf(query), world).rows)
    const violations = refusal === undefined ? [[], ...states.slice(1).map(violationsOf)] : [[refusal]]
    const isRefused = violations.at(-1).length > 0
    // Some databases check a constraint after each row, in an order of their own, and others at the end.
    const rowsInteract =
      (kind === 'delete' && model.name === 'Customer') ||
      (kind === 'updateMany' && model.name === 'Card' && write.fields.includes('customerId'))
    const dependsOnOrder = !isRefused && (violations.flat().length > 0 || (rowsInteract && states.length > 2))
    if (dependsOnOrder) world.events.add('open choice')
    if (!isDetermined({ ...bench, world })) continue

    const outcome = await Db.transaction(effect)({ db })()
    const isRight = isRefused
      ? outcome._tag === 'Left' && [...violations.flat(), ...detours.flatMap(violationsOf)].includes(outcome.left._tag)
      : outcome._tag === 'Right' &&
        (unordered ? areSameRows(model, result, outcome.right) : isDeepStrictEqual(outcome.right, result))
    if (!isRight)
      return `${kind} should give ${print(isRefused ? violations.at(-1) : result)}\nbut gave ${print(outcome.right ?? outcome.left.message)}`

    const expected = isRefused ? states[0] : states.at(-1)
    const relation = write.name && model.relation(write.name)
    for (const each of new Set(relation ? [model, relation.target, relation.key.holder] : [model])) {
      const stored = rightOf(await Db.findAll(pipe(each, Q.unscoped, Q.withDeleted))({ db })())
      if (!areSameRows(each, expected[each.name], stored))
        return `${kind} should leave ${print(expected[each.name])}\nbut left ${print(stored)}`
      data = { ...data, [each.name]: stored }
    }
    const changed = !isDeepStrictEqual(expected, states[0])
    tally.add(
      'compared',
      changed && kind,
      isRefused && outcome.left._tag,
      changed && world.events.has('page cut') && 'page cut',
    )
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
    const sequences = fc.array(plainWrites, { minLength: 1, maxLength: 8 })
    const tally = await compareOn(on, shop, sequences, check, { count: DEEP ? 10_000 : 600, perDataSet: 12 })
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

  test('so do links, nested inserts and updateMany among them', { timeout: TIMEOUT }, async () => {
    const writes = fc.oneof(plainWrites, { weight: 5, arbitrary: keyedWrites })
    const sequences = fc.array(writes, { minLength: 1, maxLength: 8 })
    const tally = await compareOn(on, shop, sequences, check, { count: DEEP ? 10_000 : 600, perDataSet: 12 })
    tally.expectPercentages({ updateMany: 3, insertNested: 3, link: 3, setLinks: 3, unlink: 0.3 })
    tally.expectPercentages({ StaleRow: 3, ValidationError: 0.1, UniqueViolation: 1, ForeignKeyViolation: 3 })
  })
})
