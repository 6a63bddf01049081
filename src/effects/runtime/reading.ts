/** The ways to read a statement in batches outside a transaction. */
import type { Statement } from '../../compile/render.js'
import type { RawResult } from '../../compile/result.js'
import type { Reading, Session } from '../session.js'
import type { Settings } from '../settings.js'
import { checkSignal, withinLimits } from './alarm.js'
import type { Lease } from './connections.js'
import { batchReader, runnerOn } from './observe.js'

/**
 * Keeps a connection until it is closed. Where the cursor fills the connection, relations are loaded on a spare one
 * from outside the pool: streams that each waited for a second connection from it could all wait for ever.
 */
export const readingOn = (lease: Lease, settings: Settings, statement: Statement, batchSize: number): Reading => {
  const { pool } = lease
  const cursor = lease.connection.cursor(statement, batchSize)
  let spare: Lease | undefined
  return {
    read: batchReader(lease, settings, statement, cursor.read),
    runner: {
      run: async (related, prepare) =>
        cursor.allows === 'nothing'
          ? runnerOn((spare ??= await pool.supplier.open(pool)), settings).run(related, prepare)
          : runnerOn(lease, settings).run(related, false),
    },
    close: async () => {
      await Promise.all([
        withinLimits(lease.connection, settings, false, cursor.close),
        spare && pool.supplier.close(spare.connection),
      ])
      pool.release(lease)
    },
  }
}

/** A database in memory has one connection, which a stream must not keep, and rows that are in memory anyway. */
export const readingInMemory = async (session: Session, statement: Statement, batchSize: number): Promise<Reading> => {
  const run: Reading['runner']['run'] = (sent, prepare) => session.use('read', (runner) => runner.run(sent, prepare))
  const whole = await run(statement, true)
  let start = 0
  return {
    read: async (): Promise<RawResult> => {
      checkSignal(session.settings)
      return { ...whole, rows: whole.rows.slice(start, (start += batchSize)) }
    },
    runner: { run },
    close: async () => undefined,
  }
}
