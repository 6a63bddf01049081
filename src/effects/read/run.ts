import type { Clauses } from '../../algebra/clauses.js'
import { awaitingIn, NOTHING_AWAITED, Waiting } from '../../compile/read/assemble.js'
import { planRead, type ReadPlan } from '../../compile/read/plan.js'
import type { RawResult, Row } from '../../compile/result.js'
import type { Values } from '../../compile/sql.js'
import type { Intent, Runner, Session } from '../session.js'
import { andThen, type Soon } from '../soon.js'

/** Loads each relation that rows are waiting for, with one statement. */
export const loadAll = async (runner: Runner, waiting: ReadonlyArray<Waiting>, values: Values): Promise<void> => {
  for (const parents of waiting) {
    if (parents.isEmpty) continue
    const { plan } = parents.load
    const children = await runner.run(plan.statement([...values, ...parents.lists]), true)
    parents.deliver(children.rows, await completeRows(runner, plan, children, values))
  }
}

/** Decodes a result, and loads its relations. */
export const completeRows = async (
  runner: Runner,
  plan: ReadPlan,
  result: RawResult,
  values: Values,
): Promise<Array<Row>> => {
  const waiting = plan.loads.map((load) => new Waiting(load))
  const rows = plan.reader(result, awaitingIn(waiting))
  if (waiting.length > 0) await loadAll(runner, waiting, values)
  return rows
}

export const runPlan = (session: Session, intent: Intent, plan: ReadPlan, values: Values): Soon<Array<Row>> => {
  const statement = plan.statement(values)
  return session.use(intent, (runner) =>
    andThen(runner.run(statement, true), (result) =>
      plan.loads.length === 0 ? plan.reader(result, NOTHING_AWAITED) : completeRows(runner, plan, result, values),
    ),
  )
}

export const readRows = (session: Session, query: Clauses): Soon<Array<Row>> => {
  const { plan, values } = session.plans.get(planRead, query)
  return runPlan(session, query.lock === undefined ? 'read' : 'write', plan, values)
}
