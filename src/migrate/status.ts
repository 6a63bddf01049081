import type { Session } from '../effects/session.js'
import { type Entry, type Progress, readLedger } from './ledger.js'
import { ifUnlocked } from './lock.js'
import type { Migration } from './migration.js'
import type { Direction } from './report.js'

/** Where one migration stands in a database. */
export interface MigrationStatus {
  readonly name: string
  /**
   * `edited` and `missing` are applied, but the migration has since changed or gone. `running`, `failed` and
   * `interrupted` are for a migration outside a transaction that has begun and not ended.
   */
  readonly state: 'pending' | 'applied' | 'edited' | 'missing' | 'running' | 'failed' | 'interrupted'
  /** When the ledger last changed for it, in ISO 8601. */
  readonly at?: string | undefined
  readonly direction?: Direction | undefined
  readonly progress?: Progress | undefined
}

const statusOf = (entry: Entry, migration: Migration | undefined, isLocked: boolean): MigrationStatus => {
  const { name, changedAt: at, progress } = entry
  if (entry.state !== 'applied') {
    const state = progress?.error !== undefined ? 'failed' : isLocked ? 'running' : 'interrupted'
    return { name, state, at, direction: entry.state === 'applying' ? 'up' : 'down', progress }
  }
  if (migration === undefined) return { name, state: 'missing', at }
  return { name, state: (migration.checksum ?? '') === entry.checksum ? 'applied' : 'edited', at }
}

export const statusesOf = (
  entries: ReadonlyArray<Entry>,
  migrations: ReadonlyArray<Migration>,
  isLocked = false,
): ReadonlyArray<MigrationStatus> => [
  ...entries.map((entry) =>
    statusOf(
      entry,
      migrations.find(({ name }) => name === entry.name),
      isLocked,
    ),
  ),
  ...migrations
    .filter(({ name }) => !entries.some((entry) => entry.name === name))
    .map(({ name }): MigrationStatus => ({ name, state: 'pending' })),
]

/** An unfinished migration is still running exactly when some process holds the lock. */
export const readStatus = async (
  session: Session,
  migrations: ReadonlyArray<Migration>,
): Promise<ReadonlyArray<MigrationStatus>> => {
  const entries = await readLedger(session)
  if (entries.every(({ state }) => state === 'applied')) return statusesOf(entries, migrations)
  const settled = await ifUnlocked(session, readLedger)
  return statusesOf(settled?.result ?? entries, migrations, settled === undefined)
}
