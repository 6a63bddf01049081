/** Loaded before each file of the integration suite: whatever the suite plans is also planned for SQL Server, and kept. */
import { appendFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll } from 'vitest'
import { mssqlDialect as dialect } from 'sequent-orm/mssql'
import { split, templateOf } from '../../src/algebra/shape.js'
import { PlanCache } from '../../src/compile/plan-cache.js'
import { planRaw } from '../../src/compile/raw.js'
import { describeModels } from '../../src/compile/schema/describe.js'
import { compileChanges } from '../../src/compile/schema/index.js'
import { createTables } from '../../src/compile/schema/order.js'
import { Failure } from '../../src/model/failure.js'

const kept = new Map<string, object>()
const described = new Set<unknown>()

const keep = ({ sql, parameters }) => kept.set(sql, { sql, parameters: parameters.length })

const keepLoads = (loads, values) => {
  for (const { plan, keys } of loads) {
    // A short list and a long one are different statements.
    for (const length of [1, 100]) keep(plan.statement([...values, ...keys.map(() => Object.assign([], { length }))]))
    keepLoads(plan.loads, values)
  }
}

const keepTable = (model) => {
  if (model === undefined || described.has(model)) return
  described.add(model)
  const changes = createTables(describeModels([model], dialect).tables, dialect)
  for (const sql of compileChanges(changes, { dialect, known: { tables: [] } }).statements)
    keep({ sql, parameters: [] })
}

const keepTree = (planner, tree) => {
  const { values } = split(tree)
  const plan = planner(templateOf(tree), dialect)
  if (!Array.isArray(plan)) keep(plan.statement(values))
  keepLoads(Array.isArray(plan) ? plan : (plan.loads ?? []), values)
}

const hasRawSql = (tree) => {
  const { tokens } = split(tree)
  return tokens.some((token, at) => token === 'Typed' && tokens.slice(at + 1, at + 4).includes('Raw'))
}

const noting = (work: () => void) => {
  try {
    work()
  } catch (thrown) {
    // The suite also tries bad input, which SQL Server refuses as the others do.
    if (!(thrown instanceof Failure)) kept.set(String(thrown), { crash: String(thrown.stack) })
    else if (thrown.error._tag === 'Unsupported') kept.set(thrown.message, { lacks: thrown.error.feature })
  }
}

const { get } = PlanCache.prototype

PlanCache.prototype.get = function (planner, tree, weight) {
  const planned = get.call(this, planner, tree, weight)
  // A test's raw SQL is the other database's own, and a bulk insert is already cut to that database's size.
  if (planner === planRaw || hasRawSql(tree) || tree.rowCount > dialect.limits.rows) return planned
  noting(() => keepTree(planner, tree))
  noting(() => keepTable(tree.model))
  return planned
}

afterAll(() => {
  const lines = [...kept.values()].map((entry) => `${JSON.stringify(entry)}\n`)
  appendFileSync(join(process.env.TSQL_RECORDS!, `${process.pid}.jsonl`), lines.join(''))
})
