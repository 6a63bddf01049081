import type { Write } from '../../algebra/write.js'
import { NOTHING_AWAITED } from '../../compile/read/assemble.js'
import type { Row } from '../../compile/result.js'
import { planWrite } from '../../compile/write/plan.js'
import type { Session } from '../session.js'
import type { Soon } from '../soon.js'

export interface Written {
  readonly rows: ReadonlyArray<Row>
  readonly affected: number
  readonly insertId: unknown
  /** For each returned row, the index of its input, where the database says. */
  readonly ordinals: ReadonlyArray<number> | undefined
}

/** Runs one write as one statement, with no validation, defaults or hooks. */
export const runWrite = (session: Session, write: Write, prepare = true): Soon<Written> => {
  const weight = write._tag === 'Insert' ? write.rowCount * write.fields.length : 0
  const { plan, values } = session.plans.get(planWrite, write, weight)
  return session.write(plan.statement(values), prepare, (result) => ({
    rows: plan.reader(result, NOTHING_AWAITED),
    affected: result.affected,
    insertId: result.insertId,
    ordinals: plan.numbered ? result.rows.map((raw) => Number(raw.at(-1))) : undefined,
  }))
}
