import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { compile } from 'sequent-orm'
import { isNode } from '../../src/algebra/tree.js'
import { PlanCache } from '../../src/compile/plan-cache.js'
import { planRead } from '../../src/compile/read/plan.js'
import { attempt } from '../../src/model/failure.js'
import { rightOf } from '../support/databases.js'
import { DIALECTS } from './dialects.js'
import { anyQuery, models, sample } from './support.js'

const queries = sample(anyQuery(), 400)
const rebuilt = sample(anyQuery(), 400)

const MARKED = { text: "zq'zq", integer: 31337, bigint: 31337n, float: 31337.5, decimal: '313.37', date: '3133-07-07' }
const markers = Object.fromEntries(
  models.flatMap((model) =>
    [...model.table.fields.values()].flatMap(({ name, type: { sql } }) => {
      const marker = sql.kind === 'timestamp' ? new Date('3133-07-07') : MARKED[sql.kind]
      return marker === undefined ? [] : [[`${model.name}.${name}`, fc.constant(marker)]]
    }),
  ),
)
const marked = sample(anyQuery({ fields: markers }), 300)

const OTHER = {
  asc: 'desc',
  desc: 'asc',
  first: 'last',
  last: 'first',
  '=': '<',
  '<': '<=',
  '>': '>=',
  some: 'every',
  inner: 'left',
  And: 'Or',
  Or: 'And',
  min: 'max',
  add: 'subtract',
  union: 'except',
  id: 'customerId',
  code: 'orderId',
}

/** Every tree that differs from this one in a single place. */
const variantsOf = (tree): Array<unknown> => {
  if (typeof tree === 'boolean') return [!tree]
  if (typeof tree === 'number') return [tree + 1]
  if (typeof tree === 'string') return tree in OTHER ? [OTHER[tree]] : []
  if (Array.isArray(tree)) {
    return tree.flatMap((item, index) => [
      tree.toSpliced(index, 1),
      ...variantsOf(item).map((other) => tree.with(index, other)),
    ])
  }
  if (!isNode(tree)) return []
  const keys = tree._tag === 'Value' ? ['value'] : Object.keys(tree).filter((key) => key !== 'models' && key !== 'args')
  return keys.flatMap((key) => variantsOf(tree[key]).map((other) => ({ ...tree, [key]: other })))
}

describe.each(Object.values(DIALECTS))('compiling for $title', (dialect) => {
  const statementsOf = (query) => {
    const compiled = compile(dialect)(query)
    if (compiled._tag === 'Left' && compiled.left._tag === 'Unsupported') return []
    return [rightOf(compiled), ...rightOf(compiled).includes]
  }

  test('is deterministic', () => {
    for (const [index, query] of queries.entries()) expect(statementsOf(query)).toEqual(statementsOf(rebuilt[index]))
    expect(queries.filter((query) => statementsOf(query).length > 0).length).toBeGreaterThan(350)
  })

  test('gives a parameter for each placeholder, and uses each parameter', () => {
    for (const { sql, parameters } of queries.flatMap(statementsOf)) {
      const unquoted = sql.replace(/"[^"]*"|`[^`]*`|'[^']*'|\[[^\]]*\]/g, '')
      const found = unquoted.match(/\?\d*|\$\d+|@p?\d+/g) ?? []
      const expected = parameters.map((_, index) => dialect.placeholder(index + 1))
      if (dialect.placeholder(1) === dialect.placeholder(2)) expect(found).toEqual(expected)
      else expect(new Set(found)).toEqual(new Set(expected))
      expect(parameters).not.toContain(undefined)
    }
  })

  test('never writes a value into the SQL', () => {
    const statements = marked.flatMap(statementsOf)
    const marker = /zq|313\.?37|3133-/
    for (const { sql } of statements) expect(sql).not.toMatch(marker)
    expect(statements.filter(({ parameters }) => marker.test(fc.stringify(parameters))).length).toBeGreaterThan(120)
  })

  test('a cached plan equals a fresh one, even between queries that differ in one place', () => {
    const cache = new PlanCache(dialect, 300)
    const flat = (plan, values) => [
      plan.statement(values),
      ...plan.loads.flatMap((load) => flat(load.plan, [...values, ...load.keys.map(() => [])])),
    ]
    const seen = new Set()
    let hits = 0
    for (const query of queries.slice(0, 40).flatMap((each) => [each, ...variantsOf(each), each])) {
      const cached = attempt(() => {
        const { plan, values } = cache.get(planRead, query)
        hits += Number(seen.has(plan))
        seen.add(plan)
        return flat(plan, values)
      })
      const fresh = compile(dialect)(query)
      const plain = ({ sql, parameters }) => ({ sql, parameters })
      if (fresh._tag === 'Left') expect(cached).toEqual(fresh)
      else expect(rightOf(cached).map(plain)).toEqual([fresh.right, ...fresh.right.includes].map(plain))
      expect(cache.size).toBeLessThanOrEqual(300)
    }
    expect(hits).toBeGreaterThan(40)
    expect(seen.size).toBeGreaterThan(300)
  })
})
