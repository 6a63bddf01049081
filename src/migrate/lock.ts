import { setTimeout as sleep } from 'node:timers/promises'
import { asking } from '../effects/schema/introspect.js'
import type { Session } from '../effects/session.js'
import { stop } from './migration.js'
import type { Report } from './report.js'

const POLL_MS = 100

/** Runs `work` if the lock is free, on the connection that holds it, so that neither outlives the other. */
export const ifUnlocked = <A>(
  session: Session,
  work: (session: Session) => Promise<A>,
): Promise<{ readonly result: A } | undefined> =>
  session.pinned(async (pinned) => {
    const { lock } = session.dialect.schema
    if (!(await lock.tryAcquire(asking(pinned)))) return undefined
    try {
      return { result: await work(pinned) }
    } finally {
      // It fails when the connection is gone, and the lock with it.
      await lock.release(asking(pinned)).catch(() => undefined)
    }
  })

/** It polls, because on PostgreSQL a statement that waits would block the holder's CREATE INDEX CONCURRENTLY. */
export const withLock = async <A>(
  session: Session,
  timeoutMs: number,
  report: Report,
  work: (session: Session) => Promise<A>,
): Promise<A> => {
  if (session.inTransaction) stop('invalid', 'Migrations make their own transactions, so they cannot run inside one')
  const deadline = performance.now() + timeoutMs
  for (let attempt = 0; ; attempt++) {
    const done = await ifUnlocked(session, work)
    if (done !== undefined) return done.result
    if (!(performance.now() < deadline))
      stop('locked', `Another process is migrating this database, and did not finish within ${timeoutMs / 1000} s`)
    if (attempt === 0) report({ _tag: 'Waiting' })
    await sleep(POLL_MS)
  }
}
