/** The server sends a result without being asked, so the only way to hold it back is to pause its request. */
import type { Request } from 'tedious'
import type { RawResult, RawRow } from '../../compile/result.js'
import type { Cursor } from '../../effects/driver.js'
import type { Failure } from '../../model/failure.js'
import type { Listener } from './request.js'

export const cursorOver = (
  start: (listener: Listener) => Request,
  failureOf: (cause: Error) => Failure,
  batchSize: number,
): Cursor => {
  const rows: Array<RawRow> = []
  let columns: RawResult['columns'] = () => []
  let request: Request | undefined
  let ended = false
  let failure: Failure | undefined
  let wake = (): void => undefined

  const listener: Listener = {
    columns: (given) => (columns = given),
    row: (row) => {
      if (rows.push(row) < batchSize) return
      request?.pause()
      wake()
    },
    end: (cause) => {
      ended = true
      failure = cause ? failureOf(cause) : undefined
      wake()
    },
  }

  const until = (act: () => unknown): Promise<void> =>
    new Promise((resolve) => {
      wake = resolve
      act()
    })

  return {
    allows: 'nothing',
    read: async () => {
      if (!ended && rows.length < batchSize)
        await until(() => (request === undefined ? (request = start(listener)) : request.resume()))
      if (failure !== undefined) throw failure
      const batch = rows.splice(0, batchSize)
      return { rows: batch, affected: batch.length, columns }
    },
    // tedious ends the request when the server acknowledges, or cuts the connection when it does not.
    close: async () => {
      if (request !== undefined && !ended) await until(() => request?.cancel())
    },
  }
}
