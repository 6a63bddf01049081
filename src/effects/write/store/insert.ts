import { NONE } from '../../../algebra/expr.js'
import { assigns, type Conflict } from '../../../algebra/write.js'
import type { Row } from '../../../compile/result.js'
import type { ModelDefinition } from '../../../model/model.js'
import type { Session } from '../../session.js'
import { type Batch, batchesOf, runBatch } from './batch.js'
import type { Matched, Names, Rows } from './keys.js'
import { insertReturning } from './returned.js'
import { upsertInSteps } from './upsert.js'

export interface InsertOptions {
  readonly conflict?: Conflict | undefined
  readonly returning?: Names | undefined
}

const insertBatch = async (session: Session, batch: Batch, returning: Names): Promise<Matched> => {
  const { conflict } = batch
  const { write } = session.dialect
  if (conflict !== undefined && write.conflictId !== undefined) {
    const clauseSuffices = returning.length === 0 || (assigns(conflict) && write.returning.Insert)
    if (conflict.key.length > 0 || !clauseSuffices) return upsertInSteps(session, batch, conflict, returning)
  }
  return returning.length === 0
    ? (await runBatch(session, batch, NONE)).rows
    : insertReturning(session, batch, returning)
}

/**
 * Inserts rows in their order, all or none. A cell is a value or a `term`, and one that is `undefined` is the
 * database's to fill. Gives the stored row for each input, or `undefined` for one that a conflict left out.
 */
export const insertRows = async (
  session: Session,
  model: ModelDefinition,
  rows: Rows,
  { conflict, returning = NONE }: InsertOptions = {},
): Promise<Matched> => {
  const batches = batchesOf(model, rows, conflict, session.dialect)
  const insertAll = async (inside: Session): Promise<Matched> => {
    const stored: Array<Row | undefined> = []
    for (const batch of batches) {
      const matched = await insertBatch(inside, batch, returning)
      if (returning.length > 0) for (const row of matched) stored.push(row)
    }
    return stored
  }
  return batches.length > 1 ? session.atomically(insertAll) : insertAll(session)
}
