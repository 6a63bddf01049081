import * as E from 'fp-ts/lib/Either.js'
import type { Reader } from 'fp-ts/lib/Reader.js'
import { type Clauses, clausesOf } from '../../algebra/clauses.js'
import type { AnyQuery, Result } from '../../algebra/types.js'
import { planRead } from '../../compile/read/plan.js'
import type { Row } from '../../compile/result.js'
import type { DbError } from '../../model/errors.js'
import { invalid, toLeft } from '../../model/failure.js'
import { afterFind, beforeFind } from '../hooks/find.js'
import { completeRows } from '../read/run.js'
import { type HasDb, type Session, sessionOf } from '../session.js'
import { checkNames, OPTION_NAMES, type Options } from '../settings.js'
import { checkSignal } from './alarm.js'

/** How a stream runs. */
export interface StreamOptions extends Options {
  /** The rows that are fetched, and have their relations loaded, at a time. */
  readonly batchSize?: number | undefined
}

/** A query's rows in batches, each with its relations. Nothing is read ahead of the batch that is asked for. */
async function* readBatches(session: Session, query: Clauses, batchSize: number): AsyncGenerator<Array<Row>> {
  if (!Number.isInteger(batchSize) || batchSize < 1 || batchSize >= 2 ** 31)
    invalid('batchSize must be a positive integer')
  const { plan, values } = session.plans.get(planRead, query)
  const intent = query.lock === undefined ? 'read' : 'write'
  const reading = await session.openReading(intent, plan.statement(values), batchSize)
  try {
    for (let batch = await reading.read(); batch.rows.length > 0; batch = await reading.read()) {
      yield await completeRows(reading.runner, plan, batch, values)
    }
  } finally {
    await reading.close()
  }
}

/**
 * The rows of a query, fetched as they are consumed. A failure is a `Left`, and the last element. Each loop over it runs
 * the query, and keeps a connection until the loop ends, in whatever way.
 */
export const stream =
  <Q extends AnyQuery>(
    query: Q,
    options: StreamOptions = {},
  ): Reader<HasDb, AsyncIterable<E.Either<DbError, Result<Q>>>> =>
  (environment) => ({
    async *[Symbol.asyncIterator]() {
      try {
        checkNames('a stream', options, [...OPTION_NAMES, 'signal', 'batchSize'])
        const { batchSize = 1000, ...settings } = options
        const session = sessionOf(environment).with(settings)
        const asked = clausesOf(query)
        for await (const rows of readBatches(session, await beforeFind(session, asked), batchSize)) {
          for (const row of await afterFind(session, asked, rows)) {
            checkSignal(session.settings)
            yield E.right(row as Result<Q>)
          }
        }
      } catch (thrown) {
        yield toLeft(thrown)
      }
    },
  })
