/** Checks and runs the steps of one migration or seed. */
import type { Dialect } from '../compile/dialect.js'
import { messageOf } from '../dialects/shared/errors.js'
import { runChange } from '../effects/schema/apply.js'
import { asking } from '../effects/schema/introspect.js'
import type { Session } from '../effects/session.js'
import type { LogEvent } from '../effects/settings.js'
import { Failure, kindOf } from '../model/failure.js'
import { type Migration, type Steps, stop } from './migration.js'
import { CHANGE_SHAPES, misshapen } from './shapes.js'
import { statementsOf } from './statements.js'
import { shown } from './text.js'

const BEGINS = /^(BEGIN( (DEFERRED|IMMEDIATE|EXCLUSIVE))?( (TRANSACTION|WORK))?|START TRANSACTION)$/i
const COMMITS = /^(COMMIT|END)( (TRANSACTION|WORK))?$/i
const ROLLS_BACK = /^ROLLBACK( (TRANSACTION|WORK))?$/i

/** A script's own BEGIN and COMMIT are left out, since its COMMIT would end the transaction that the ledger is in. */
const statementsIn = (sql: string, dialect: Dialect): ReadonlyArray<string> =>
  statementsOf(sql, dialect.name).filter((statement) => {
    const words = statement.replace(/\s+/g, ' ')
    if (ROLLS_BACK.test(words)) throw new Error('It cannot hold a ROLLBACK')
    return !BEGINS.test(words) && !COMMITS.test(words)
  })

/** Stands for a step whose statements are not known until it runs. */
export const CODE = '-- a step that is code'

export const placeOf = (migration: Migration): string =>
  'path' in migration && typeof migration.path === 'string' ? shown(migration.path) : migration.name

/** The steps with each statement of SQL on its own. */
export const checkedSteps = (migration: Migration, steps: Steps, dialect: Dialect): Steps => {
  try {
    return steps.flatMap((step, place): Steps => {
      if (typeof step === 'string') return statementsIn(step, dialect)
      if (typeof step === 'function') return [step]
      if (typeof step === 'object' && Object.hasOwn(CHANGE_SHAPES, step?._tag)) {
        const problem = misshapen(CHANGE_SHAPES[step._tag], step)
        if (problem !== undefined) throw new Error(`In step ${place + 1}, ${step._tag}, ${problem}`)
        return [step]
      }
      const tag: unknown = (step as { _tag?: unknown } | null | undefined)?._tag
      const found = typeof tag === 'string' ? `has the unknown _tag "${tag}"` : `is ${kindOf(step)}`
      throw new Error(`Step ${place + 1} must be a schema change, SQL or an effect, but ${found}`)
    })
  } catch (cause) {
    return stop('invalid', `${placeOf(migration)}: ${messageOf(cause)}`, { cause })
  }
}

/** Is told of each statement before it is sent, and once it has taken effect. */
export interface Witness {
  readonly before: (statement: string) => Promise<unknown>
  readonly after: (statement: string) => void
}

const runEffect = async (
  session: Session,
  step: Extract<Steps[number], (...args: never) => unknown>,
  witness: Witness,
): Promise<void> => {
  const logger = (event: LogEvent): void => {
    session.settings.logger?.(event)
    if (event._tag === 'Statement' && event.error === undefined && !/^\s*SELECT\b/i.test(event.sql))
      witness.after(event.sql)
  }
  const started: unknown = step({ db: session.with({ logger }) })
  const outcome = (await (typeof started === 'function' ? started() : started)) as
    { _tag?: unknown; left?: unknown } | undefined
  if (outcome?._tag === 'Left') throw new Error(messageOf(outcome.left), { cause: outcome.left })
}

export const runSteps = async (session: Session, steps: Steps, witness: Witness): Promise<void> => {
  const run = async (sql: string): Promise<void> => {
    await witness.before(sql)
    await asking(session)(sql)
    witness.after(sql)
  }
  for (const step of steps) {
    if (typeof step === 'string') await run(step)
    else if (typeof step === 'object') await runChange(session, step, run)
    else await witness.before(CODE).then(() => runEffect(session, step, witness))
  }
}

export const causeOf = (thrown: unknown): unknown =>
  thrown instanceof Failure ? thrown.error : thrown instanceof Error ? (thrown.cause ?? thrown) : thrown
