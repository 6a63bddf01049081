/** Applies, undoes and records migrations, under the lock. */
import type { Session } from '../effects/session.js'
import { checkNothingIsLost } from './consent.js'
import { createLedger, deleteEntry, insertEntry, readLedger, updateEntry } from './ledger.js'
import { withLock } from './lock.js'
import { type Migration, named } from './migration.js'
import { perform } from './perform.js'
import { nextEntry, planDown, planUp, reportOf, type RunOptions, type UndoOptions } from './plan.js'

const LOCK_TIMEOUT_MS = 600_000

const locked = <A>(session: Session, options: RunOptions, work: (session: Session) => Promise<A>): Promise<A> =>
  withLock(session, options.lockTimeoutMs ?? LOCK_TIMEOUT_MS, reportOf(options), work)

export const runUp = (
  session: Session,
  migrations: ReadonlyArray<Migration>,
  options: RunOptions,
): Promise<ReadonlyArray<string>> =>
  locked(session, options, async (held) => {
    const jobs = await planUp(held, migrations, options)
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
    const jobs = await planDown(held, migrations, options)
    for (const job of jobs) {
      if (options.allowDataLoss !== true) await checkNothingIsLost(held, job)
      await perform(held, job, reportOf(options))
    }
    return jobs.map(({ entry }) => entry.name)
  })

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
    const migration = named(migrations, name, 'The project', 'migration')
    if (state === 'pending') return
    await createLedger(held)
    const applied = nextEntry(entries, migration)
    await (entry === undefined
      ? insertEntry(held, applied)
      : updateEntry(held, { ...applied, position: entry.position }))
  })
