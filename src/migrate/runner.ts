/** Applies, undoes and previews migrations. */
import { qualified } from '../algebra/schema/description.js'
import { compileChanges } from '../compile/schema/index.js'
import { introspect } from '../effects/schema/introspect.js'
import type { Session } from '../effects/session.js'
import { Failure, noSuch } from '../model/failure.js'
import { createLedger, deleteEntry, insertEntry, readLedger, updateEntry } from './ledger.js'
import { withLock } from './lock.js'
import { type Migration, stop } from './migration.js'
import { type Job, perform, type Report } from './perform.js'
import { checkNothingIsLost, nextEntry, planDown, planUp, type RunOptions, type UndoOptions } from './plan.js'
import { CODE, placeOf } from './steps.js'

const LOCK_TIMEOUT_MS = 600_000

const reportOf = ({ onEvent }: RunOptions): Report => onEvent ?? (() => undefined)

const locked = <A>(session: Session, options: RunOptions, work: (session: Session) => Promise<A>): Promise<A> =>
  withLock(session, options.lockTimeoutMs ?? LOCK_TIMEOUT_MS, reportOf(options), work)

export const runUp = (
  session: Session,
  migrations: ReadonlyArray<Migration>,
  options: RunOptions,
): Promise<ReadonlyArray<string>> =>
  locked(session, options, async (held) => {
    const jobs = await planUp(held, migrations, options, reportOf(options))
    if (jobs.length > 0) await createLedger(held)
    for (const job of jobs) await perform(held, job, reportOf(options))
    return jobs.map(({ entry }) => entry.name)
  })

export const runDown = (
  session: Session,
  migrations: ReadonlyArray<Migration>,
  options: UndoOptions,
): Promise<ReadonlyArray<string>> =>
  locked(session, options, async (held) => {
    const jobs = await planDown(held, migrations, options, reportOf(options))
    for (const job of jobs) {
      if (options.allowDataLoss !== true) await checkNothingIsLost(held, job)
      await perform(held, job, reportOf(options))
    }
    return jobs.map(({ entry }) => entry.name)
  })

/** The statements of one migration. */
export interface Preview {
  readonly name: string
  readonly statements: ReadonlyArray<string>
}

/** Each change is compiled against what those before it lead to. What SQL or code does to a table is not foreseen. */
export const previewOf = async (session: Session, jobs: ReadonlyArray<Job>): Promise<ReadonlyArray<Preview>> => {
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
): Promise<ReadonlyArray<Preview>> => previewOf(session, await planUp(session, migrations, options, reportOf(options)))

export const previewDown = async (
  session: Session,
  migrations: ReadonlyArray<Migration>,
  options: UndoOptions,
): Promise<ReadonlyArray<Preview>> =>
  previewOf(session, await planDown(session, migrations, options, reportOf(options)))

export const record = (
  session: Session,
  migrations: ReadonlyArray<Migration>,
  name: string,
  state: 'applied' | 'pending',
  options: RunOptions,
): Promise<void> =>
  locked(session, options, async (held) => {
    const entries = await readLedger(held)
    const entry = entries.find((each) => each.name === name)
    if (state === 'pending' && entry !== undefined) return void (await deleteEntry(held, name))
    const migration =
      migrations.find((each) => each.name === name) ??
      stop(
        'invalid',
        noSuch(
          'The project',
          'migration',
          name,
          migrations.map((each) => each.name),
        ),
      )
    if (state === 'pending') return
    await createLedger(held)
    const applied = nextEntry(entries, migration)
    await (entry === undefined
      ? insertEntry(held, applied)
      : updateEntry(held, { ...applied, position: entry.position }))
  })
