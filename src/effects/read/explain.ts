import { beforeFind } from '../hooks/find.js'
import { clausesOf } from '../../algebra/clauses.js'
import type { AnyQuery } from '../../algebra/types.js'
import { planRead } from '../../compile/read/plan.js'
import { unsupported } from '../../model/failure.js'
import { type Effect, effect } from '../session.js'

/** The database's own account of how it would run a query's first statement, line by line. Nothing is run. */
export const explain = (query: AnyQuery): Effect<ReadonlyArray<string>> =>
  effect(async (session) => {
    const prefix = session.dialect.syntax.explain ?? unsupported('EXPLAIN', session.dialect)
    const { plan, values } = session.plans.get(planRead, await beforeFind(session, clausesOf(query)))
    const { sql, parameters } = plan.statement(values)
    const { rows } = await session.use('read', (runner) => runner.run({ sql: `${prefix} ${sql}`, parameters }, false))
    return rows.flatMap((row) => String(row.at(-1)).split('\n'))
  })
