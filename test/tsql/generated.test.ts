import fc from 'fast-check'
import { expect, test } from 'vitest'
import { compile } from 'sequent-orm'
import { mssqlDialect } from 'sequent-orm/mssql'
import { Arbitrary } from 'sequent-orm/testing'
import { SEED } from '../support/seed.js'
import { shop } from '../support/shop.js'
import { distinct, faultsIn } from './check.js'

test.each([
  ['reads', Arbitrary.query],
  ['analyses', Arbitrary.analysis],
])('generated %s are valid T-SQL', { timeout: 900_000 }, (name, arbitrary) => {
  const queries = fc.sample(fc.oneof(...Object.values(shop).map((model) => arbitrary(model))), {
    seed: SEED,
    numRuns: 2500,
  })
  const outcomes = queries.map(compile(mssqlDialect))
  const refusals = outcomes.flatMap((outcome) => (outcome._tag === 'Left' ? [outcome.left] : []))
  const statements = distinct(
    outcomes
      .flatMap((outcome) => (outcome._tag === 'Right' ? [outcome.right, ...outcome.right.includes] : []))
      .map(({ sql, parameters }) => ({ sql, parameters: parameters.length })),
  )
  console.log(
    `${queries.length} generated ${name} gave ${statements.length} different statements and ${refusals.length} refusals`,
  )
  expect(refusals.filter(({ _tag }) => _tag !== 'Unsupported')).toEqual([])
  expect(refusals.length).toBeLessThan(queries.length / 50)
  expect(statements.length).toBeGreaterThanOrEqual(2000)
  expect(faultsIn(statements).slice(0, 5)).toEqual([])
})
