/** The other ways to read a query, each stated as a function of the interpreter's rows. */
import { isDeepStrictEqual } from 'node:util'
import fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import * as O from 'fp-ts/lib/Option.js'
import { beforeAll, test } from 'vitest'
import { Db, Expr as X, Query as Q } from 'sequent-orm'
import { Arbitrary } from 'sequent-orm/testing'
import { clausesOf } from '../../../src/algebra/clauses.js'
import { accepts } from '../../../src/testing/interpreter/accepts.js'
import { Answer, answerOf } from '../../../src/testing/interpreter/result.js'
import { eachDatabase } from '../../support/databases.js'
import { shop } from '../../support/shop.js'
import { type Check, compareOn, DEEP, disagreement, forAnyModel, guarded, isDetermined } from './harness.js'
import { overflowsUnseen, TIMEOUT } from './harness.js'

const unpaged = Q.clear('limit', 'offset')

/** Reads every page, from the end if `backwards`. */
const walk =
  (query, size: number, backwards: boolean): Db.Effect<unknown> =>
  (environment) =>
  async () => {
    let [rows, cursor] = [[] as Array<unknown>, null]
    for (let pages = 0; pages < 100; pages++) {
      const request = backwards ? { last: size, before: cursor } : { first: size, after: cursor }
      const page = await Db.findByCursor(query, request)(environment)()
      if (page._tag === 'Left') return page
      rows = backwards ? [...page.right.rows, ...rows] : [...rows, ...page.right.rows]
      cursor = backwards ? page.right.start : page.right.end
      if (!page.right.hasMore) break
    }
    return { _tag: 'Right', right: rows }
  }

const equalTo = (expected) => ({ expected, isRight: (actual) => isDeepStrictEqual(actual, expected) })

const rowsLike = (answer: Answer) => ({ expected: answer.rows, isRight: (actual) => accepts(answer, actual) })

const aggregate =
  (name: 'min' | 'max' | 'sum') =>
  (answer, { query, field }) => {
    const rows = pipe(query, Q.clear('include', 'select', 'omit'), Q.subquery)
    const [{ value }] = answer(
      pipe(
        rows,
        Q.groupBy(),
        Q.compute('value', (row) => X[name](row[field])),
      ),
    ).rows
    return { effect: Db[name](query, field), ...equalTo(value) }
  }

const READS = {
  count: (answer, { query }) => ({ effect: Db.count(query), ...equalTo(answer(query).rows.length) }),
  exists: (answer, { query }) => ({ effect: Db.exists(query), ...equalTo(answer(query).rows.length > 0) }),
  findOne: (answer, { query }) => {
    const { runs, rows } = answer(query)
    const isRight = (found) =>
      O.isNone(found) ? runs.length === 0 : (runs[0] ?? []).some((row) => accepts(new Answer([[row]]), [found.value]))
    return { effect: Db.findOne(query), expected: rows[0], isRight }
  },
  findPage: (answer, { query }) => {
    const [page, total] = [answer(query), answer(unpaged(query)).rows.length]
    const isRight = (found) => found.total === total && accepts(page, found.rows)
    return { effect: Db.findPage(query), expected: { rows: page.rows, total }, isRight }
  },
  findByCursor: (answer, { query, size, backwards }) => ({
    effect: walk(unpaged(query), size, backwards),
    ...rowsLike(answer(unpaged(query))),
  }),
  min: aggregate('min'),
  max: aggregate('max'),
  sum: aggregate('sum'),
}

/** Cursors need rows that can be told apart, and windows that do not see the page. */
const takesCursor = (query) => !/Window\(|sources:/.test(Q.Show.show(query))

const cases = forAnyModel(shop, (model) => {
  const [query, analysis] = [Arbitrary.query(model, { depth: 1 }), Arbitrary.analysis(model, { depth: 1 })]
  const visible = [...model.table.fields.values()].filter(({ name }) => !model.table.defaultScope?.omit.includes(name))
  const fields = (kinds: RegExp) =>
    fc.constantFrom(...visible.filter(({ type }) => kinds.test(type.sql.kind)).map(({ name }) => name))
  const any = fc.oneof(query, analysis)
  return fc.oneof(
    {
      weight: 4,
      arbitrary: fc.record({ read: fc.constantFrom('count', 'exists', 'findOne', 'findPage'), query: any }),
    },
    { weight: 1, arbitrary: fc.record({ read: fc.constantFrom('min', 'max'), query, field: fields(/^(?!json)/) }) },
    {
      weight: 1,
      arbitrary: fc.record({ read: fc.constant('sum'), query, field: fields(/integer|bigint|decimal|float/) }),
    },
    {
      weight: 3,
      arbitrary: fc.record({
        read: fc.constant('findByCursor'),
        query: any.filter(takesCursor),
        size: fc.integer({ min: 1, max: 3 }),
        backwards: fc.boolean(),
      }),
    },
  )
})

const check: Check<{ read: keyof typeof READS; query }> = async (bench, item) => {
  const answer = (query) => answerOf(clausesOf(query), bench.world)
  const { effect, expected, isRight } = READS[item.read](answer, item)
  const hasRows = answer(item.query).runs.length > 0
  if (!isDetermined(bench)) return undefined
  const outcome = await guarded(bench.db, item.query, effect)
  if (overflowsUnseen(bench, item.query, outcome)) return undefined
  if (outcome._tag === 'Left' || !isRight(outcome.right)) {
    return disagreement(bench, item.query, expected, outcome._tag === 'Left' ? outcome.left.message : outcome.right)
  }
  bench.tally.add('compared', hasRows && item.read, ...bench.world.events)
}

eachDatabase('generated summaries and pages', (on) => {
  beforeAll(() => on.run(Db.sync(shop)))

  test('follow from the interpreter’s rows', { timeout: TIMEOUT }, async () => {
    const tally = await compareOn(on, shop, cases, check, { count: DEEP ? 10_000 : 500, perDataSet: DEEP ? 100 : 50 })
    tally.expectPercentages({
      count: 3,
      exists: 3,
      findOne: 3,
      findPage: 3,
      findByCursor: 10,
      min: 1,
      max: 1,
      sum: 2,
      'page cut': 10,
    })
  })
})
