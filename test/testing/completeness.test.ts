/** Whatever has a meaning in memory joins the generators. A new export fails here until it does, or says why not. */
import fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import { beforeAll, describe, expect, test, vi } from 'vitest'
import { Column as C, Expr as X, Model as M, Query as Q, Where as W } from 'sequent-orm'
import { Arbitrary, evaluate } from 'sequent-orm/testing'
import { campus } from '../support/campus.js'
import { leftOf } from '../support/databases.js'
import { SEED as seed } from '../support/seed.js'
import { shop } from '../support/shop.js'

const spying = vi.hoisted(
  () => async (original: () => Promise<object>) =>
    Object.fromEntries(
      Object.entries(await original()).map(([name, value]) => [
        name,
        typeof value === 'function' ? vi.fn(value) : value,
      ]),
    ),
)

vi.mock('../../src/algebra/expression/index.js', spying)
vi.mock('../../src/algebra/query/index.js', spying)
vi.mock('../../src/algebra/where/index.js', spying)

const { Place } = M.schema({ Place: M.table('places', { id: C.id(), name: C.text(), spot: C.geometry() }) })

const WITHOUT_MEANING = {
  'Where.matches': ({ name }) => W.is(name, W.matches('a')),
  'Expr.searchVector': ({ name }) => X.searchVector(name),
  'Expr.searchRank': ({ name }) => X.searchRank(name, 'a'),
  'Expr.distance': ({ spot }) => X.distance(spot, spot),
  'Expr.sql': () => X.sql(C.integer())`1`,
}

/** They give only clauses that other builders give. `test/properties` checks which. */
const WITHOUT_CLAUSE = ['Where.getBooleanAlgebra', 'Query.from', 'Query.merge', 'Query.getMonoid', 'Query.clear']

const WITHOUT_EFFECT_ON_ROWS = { 'Query.lock': Q.lock(), 'Query.allRows': Q.allRows }

describe('generated queries', () => {
  const failures: Array<string> = []
  let unused: ReadonlyArray<string> = []

  beforeAll(() => {
    vi.clearAllMocks()
    for (const schema of [shop, campus]) {
      const [data] = fc.sample(Arbitrary.dataSet(schema, { maxRows: 2 }), { seed, numRuns: 1 })
      const queries = fc.oneof(...Object.values(schema).map((model) => Arbitrary.analysis(model)))
      for (const query of fc.sample(queries, { seed, numRuns: 1500, unbiased: true })) {
        const outcome = evaluate(query, data)
        if (outcome._tag === 'Left') failures.push(outcome.left.message)
      }
    }
    unused = Object.entries({ Where: W, Expr: X, Query: Q }).flatMap(([module, exports]) =>
      Object.entries(exports)
        .filter(([, value]) => typeof value === 'function' && vi.mocked(value).mock.calls.length === 0)
        .map(([name]) => `${module}.${name}`),
    )
  })

  test('use every builder but the exceptions', () => {
    const exceptions = [...Object.keys({ ...WITHOUT_MEANING, ...WITHOUT_EFFECT_ON_ROWS }), ...WITHOUT_CLAUSE]
    expect(unused.toSorted()).toEqual(exceptions.toSorted())
  })

  test('are all evaluated', () => expect(failures).toEqual([]))
})

test.each(Object.entries(WITHOUT_MEANING))('%s is a Left that says it has no meaning in memory', (_, expression) => {
  expect(leftOf(evaluate(pipe(Place, Q.compute('x', expression)), {}))).toMatchObject({
    _tag: 'Unsupported',
    message: expect.stringContaining('in-memory interpreter'),
  })
})

test.each(Object.entries(WITHOUT_EFFECT_ON_ROWS))('%s changes no rows', (_, step) => {
  const rows = [{ id: 1, name: 'a', spot: { type: 'Point', coordinates: [0, 0] } }]
  expect(evaluate(pipe(Place, step), { Place: rows })).toEqual({ _tag: 'Right', right: rows })
})
