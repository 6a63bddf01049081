/** The SQL that migrations would run. */
import { qualified } from '../algebra/schema/description.js'
import { compileChanges } from '../compile/schema/index.js'
import { introspect } from '../effects/schema/introspect.js'
import type { Session } from '../effects/session.js'
import { Failure } from '../model/failure.js'
import { type Migration, stop } from './migration.js'
import type { Job } from './perform.js'
import { planDown, planUp, type RunOptions, type UndoOptions } from './plan.js'
import { CODE, placeOf } from './steps.js'

/** The statements of one migration. */
export interface Preview {
  readonly name: string
  readonly statements: ReadonlyArray<string>
}

/** Each change is compiled against what those before it lead to. What SQL or code does to a table is not foreseen. */
const previewOf = async (session: Session, jobs: ReadonlyArray<Job>): Promise<ReadonlyArray<Preview>> => {
  const changes = jobs.flatMap(({ steps }) => steps.filter((step) => typeof step === 'object'))
  let known = await introspect(
    session,
    changes.flatMap((change) => ('table' in change && qualified(change.table).schema) || []),
  )
  let isOpaque = false
  return jobs.map(({ migration, steps }) => ({
    name: migration.name,
    statements: steps.flatMap((step) => {
      if (typeof step !== 'object') return ((isOpaque = true), typeof step === 'string' ? step : CODE)
      try {
        const { statements, after } = compileChanges([step], { known, dialect: session.dialect })
        known = after
        return statements
      } catch (thrown) {
        if (!(thrown instanceof Failure)) throw thrown
        if (isOpaque && thrown.error._tag === 'InvalidQuery')
          return `-- ${step._tag}, whose SQL depends on what the steps before it do`
        return stop('invalid', `${placeOf(migration)}: ${thrown.message}`, { cause: thrown.error })
      }
    }),
  }))
}

export const previewUp = async (
  session: Session,
  migrations: ReadonlyArray<Migration>,
  options: RunOptions,
): Promise<ReadonlyArray<Preview>> => previewOf(session, await planUp(session, migrations, options))

export const previewDown = async (
  session: Session,
  migrations: ReadonlyArray<Migration>,
  options: UndoOptions,
): Promise<ReadonlyArray<Preview>> => previewOf(session, await planDown(session, migrations, options))
