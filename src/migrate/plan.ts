/** Decides what is to run. Every migration is loaded and checked before the first one starts. */
import type { Session } from '../effects/session.js'
import { type Entry, readLedger } from './ledger.js'
import { type Migration, named, stop } from './migration.js'
import type { Job } from './perform.js'
import { describeProgress, howToResolve, type Report } from './report.js'
import { statusesOf } from './status.js'
import { checkedSteps, placeOf } from './steps.js'

/** Settings of a run. */
export interface RunOptions {
  /** The name of the migration to end at: the last to apply, or the last to stay applied. */
  readonly to?: string | undefined
  /** How long to wait for another runner. It is ten minutes unless given. */
  readonly lockTimeoutMs?: number | undefined
  readonly onEvent?: Report | undefined
}

/** Settings of an undo. */
export interface UndoOptions extends RunOptions {
  /** How many to undo when `to` is not given. It is one unless given. */
  readonly count?: number | undefined
  /** Consents to steps that say what they lose, where the table has such data. */
  readonly allowDataLoss?: boolean | undefined
}

export const reportOf = ({ onEvent }: RunOptions): Report => onEvent ?? (() => undefined)

const settledLedger = async (
  session: Session,
  migrations: ReadonlyArray<Migration>,
  report: Report,
): Promise<ReadonlyArray<Entry>> => {
  const twin = migrations.find(({ name }, place) => migrations.findIndex((each) => each.name === name) < place)
  if (twin !== undefined) stop('invalid', `Two migrations are named ${twin.name}`)
  const entries = await readLedger(session)
  for (const { name, state, progress } of statusesOf(entries, migrations)) {
    if (progress !== undefined)
      stop('unfinished', `${name} did not finish.\n${describeProgress(progress)}\n${howToResolve(name)}`)
    if (state === 'edited')
      report({ _tag: 'Warning', message: `${name} has been edited since it was applied, and the edit will not run` })
    if (state === 'missing') report({ _tag: 'Warning', message: `${name} is applied, but is not among the migrations` })
  }
  return entries
}

export const nextEntry = (entries: ReadonlyArray<Entry>, { name, checksum = '' }: Migration): Entry => ({
  name,
  checksum,
  state: 'applied',
  position: (entries.at(-1)?.position ?? 0) + 1,
})

export const planUp = async (
  session: Session,
  migrations: ReadonlyArray<Migration>,
  options: RunOptions,
): Promise<ReadonlyArray<Job>> => {
  const { to } = options
  const report = reportOf(options)
  const entries = [...(await settledLedger(session, migrations, report))]
  const names = migrations.map(({ name }) => name)
  const end = to === undefined ? undefined : migrations.indexOf(named(migrations, to, 'The project', 'migration')) + 1
  const applied = new Set(entries.map(({ name }) => name))
  const newest = names.findLastIndex((name) => applied.has(name))
  const jobs: Array<Job> = []
  for (const [place, migration] of migrations.slice(0, end).entries()) {
    if (applied.has(migration.name)) continue
    if (place < newest)
      report({ _tag: 'Warning', message: `${migration.name} runs out of order, after ${names[newest]}` })
    const { up, transaction } = await migration.load()
    const entry = nextEntry(entries, migration)
    entries.push(entry)
    const steps = checkedSteps(migration, up, session.dialect)
    if (steps.length === 0) report({ _tag: 'Warning', message: `${placeOf(migration)} has no steps` })
    jobs.push({ migration, direction: 'up', steps, transaction, entry })
  }
  return jobs
}

export const planDown = async (
  session: Session,
  migrations: ReadonlyArray<Migration>,
  options: UndoOptions,
): Promise<ReadonlyArray<Job>> => {
  const { to, count = 1 } = options
  const entries = (await settledLedger(session, migrations, reportOf(options))).toReversed()
  const end = to === undefined ? count : entries.indexOf(named(entries, to, 'The database', 'applied migration'))
  if (!(count >= 0)) stop('invalid', 'The number of migrations to undo cannot be negative')
  const jobs: Array<Job> = []
  for (const entry of entries.slice(0, end)) {
    const migration =
      migrations.find(({ name }) => name === entry.name) ??
      stop('invalid', `${entry.name} cannot be undone, as it is not among the migrations`)
    const { down, transaction } = await migration.load()
    if (down === undefined) stop('invalid', `${placeOf(migration)} cannot be undone, as it has no down`)
    jobs.push({
      migration,
      direction: 'down',
      steps: checkedSteps(migration, down, session.dialect),
      transaction,
      entry,
    })
  }
  return jobs
}
