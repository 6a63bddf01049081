/** Decides what is to run. Every migration is loaded and checked before the first one starts. */
import type { SchemaChange } from '../algebra/schema/change.js'
import { nameSql } from '../compile/schema/definitions.js'
import { asking, readTable } from '../effects/schema/introspect.js'
import type { Session } from '../effects/session.js'
import { noSuch } from '../model/failure.js'
import { type Entry, readLedger } from './ledger.js'
import { type Migration, stop } from './migration.js'
import { describeProgress, howToResolve, type Job, type Report } from './perform.js'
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
  { to }: RunOptions,
  report: Report,
): Promise<ReadonlyArray<Job>> => {
  const entries = [...(await settledLedger(session, migrations, report))]
  const names = migrations.map(({ name }) => name)
  if (to !== undefined && !names.includes(to)) stop('invalid', noSuch('The project', 'migration', to, names))
  const applied = new Set(entries.map(({ name }) => name))
  const newest = names.findLastIndex((name) => applied.has(name))
  const jobs: Array<Job> = []
  for (const [place, migration] of migrations
    .slice(0, to === undefined ? undefined : names.indexOf(to) + 1)
    .entries()) {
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
  { to, count = 1 }: UndoOptions,
  report: Report,
): Promise<ReadonlyArray<Job>> => {
  const entries = (await settledLedger(session, migrations, report)).toReversed()
  const names = entries.map(({ name }) => name)
  if (to !== undefined && !names.includes(to)) stop('invalid', noSuch('The database', 'applied migration', to, names))
  if (!(count >= 0)) stop('invalid', 'The number of migrations to undo cannot be negative')
  const jobs: Array<Job> = []
  for (const entry of entries.slice(0, to === undefined ? count : names.indexOf(to))) {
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

/** A table that is not found may be there under another name by the time of the change, so it counts as having data. */
const hasDataAtRisk = async (session: Session, change: SchemaChange): Promise<boolean> => {
  const table = 'table' in change ? await readTable(session, change.table) : undefined
  if (table === undefined) return true
  const name =
    change._tag === 'DropColumn' ? change.column : change._tag === 'ChangeColumn' ? change.column.name : undefined
  const column = table.columns.find((each) => each.name === name)
  const filter = column === undefined ? '' : ` WHERE ${session.dialect.quote(column.name)} IS NOT NULL`
  const sql = `SELECT CASE WHEN EXISTS (SELECT 1 FROM ${nameSql(table, session.dialect)}${filter}) THEN 1 ELSE 0 END`
  return Number((await asking(session)(sql))[0]?.[0]) === 1
}

export const checkNothingIsLost = async (session: Session, { migration, steps }: Job): Promise<void> => {
  const losses: Array<string> = []
  for (const step of steps) {
    if (typeof step === 'object' && step.loses !== undefined && (await hasDataAtRisk(session, step)))
      losses.push(`  ${step.loses}`)
  }
  if (losses.length > 0) stop('consent', [`Undoing ${migration.name} can lose data:`, ...losses].join('\n'))
}
