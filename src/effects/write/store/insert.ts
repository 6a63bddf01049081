import { NONE } from '../../../algebra/expr.js'
import type { Conflict } from '../../../algebra/write.js'
import type { Row } from '../../../compile/result.js'
import type { ModelDefinition } from '../../../model/model.js'
import type { Session } from '../../session.js'
import { andThen, type Soon } from '../../soon.js'
import { insertOnAnyKey } from './any-key.js'
import { type Batch, batchesOf, runBatch } from './batch.js'
import type { Matched, Names, Rows } from './keys.js'
import { insertReturning } from './returned.js'
import { despiteDeadlocks } from './tentative.js'

export interface InsertOptions {
  readonly conflict?: Conflict | undefined
  readonly returning?: Names | undefined
}

const insertBatch = (session: Session, batch: Batch, returning: Names): Soon<Matched> => {
  const { conflict } = batch
  if (conflict !== undefined && session.dialect.write.conflictId !== undefined) {
    return insertOnAnyKey(session, batch, conflict, returning)
  }
  return returning.length === 0
    ? andThen(runBatch(session, batch, NONE), () => NONE)
    : insertReturning(session, batch, returning)
}

/**
 * Inserts rows in their order, all or none. A cell is a value or a `term`, and one that is `undefined` is the
 * database's to fill. Gives the stored row for each input, or `undefined` for one that a conflict left out.
 */
export const insertRows = (
  session: Session,
  model: ModelDefinition,
  rows: Rows,
  { conflict, returning = NONE }: InsertOptions = {},
): Soon<Matched> => {
  const batches = batchesOf(model, rows, conflict, session.dialect)
  if (batches.length === 1 && conflict === undefined) return insertBatch(session, batches[0] as Batch, returning)
  const insertAll = async (inside: Session): Promise<Matched> => {
    const stored: Array<Row | undefined> = []
    for (const batch of batches) {
      const matched = await insertBatch(inside, batch, returning)
      if (returning.length > 0) for (const row of matched) stored.push(row)
    }
    return stored
  }
  const run = (): Promise<Matched> => (batches.length > 1 ? session.atomically(insertAll) : insertAll(session))
  return conflict === undefined ? run() : despiteDeadlocks(session, run)
}
