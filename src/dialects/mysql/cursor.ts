/** The server sends a result without being asked, so the only way to hold it back is to stop reading the socket. */
import type * as Mysql from 'mysql2'
import type { Statement } from '../../compile/render.js'
import type { RawResult, RawRow } from '../../compile/result.js'
import type { Cursor } from '../../effects/driver.js'
import { settlesWithin } from '../../effects/runtime/alarm.js'
import type { MysqlConnection } from './driver.js'
import { typeOfCode } from './wire.js'

export const columnsOf =
  (fields: ReadonlyArray<Mysql.FieldPacket> | undefined): RawResult['columns'] =>
  () =>
    (fields ?? []).map(({ name, columnType }) => ({ name, type: typeOfCode(columnType ?? -1) }))

/** A short remainder is cheaper to read than to cancel. */
const DRAIN_MS = 50
const CANCEL_MS = 5000

export const cursorOn = (connection: MysqlConnection, { sql, parameters }: Statement, batchSize: number): Cursor => {
  const { native } = connection
  let state: 'new' | 'running' | 'discarding' | 'ended' = 'new'
  let rows: Array<RawRow> = []
  let fields: ReadonlyArray<Mysql.FieldPacket> | undefined
  let failure: Error | undefined
  let wake = (): void => undefined

  const end = (cause?: Error): void => {
    if (state === 'ended') return
    state = 'ended'
    failure = cause
    connection.onLost = undefined
    wake()
  }

  const start = (): void => {
    state = 'running'
    connection.onLost = end
    native
      .execute(sql, parameters as Array<string>)
      .on('fields', (given: unknown) => (fields = given as typeof fields))
      .on('error', end)
      .on('end', () => end())
      .on('result', (row) => {
        if (state !== 'running' || rows.push(row as unknown as RawRow) < batchSize) return
        native.pause()
        wake()
      })
  }

  const proceed = (): Promise<void> =>
    new Promise((resolve) => {
      wake = resolve
      if (state === 'new') start()
      else native.resume()
    })

  return {
    allows: 'nothing',
    read: async () => {
      if (state !== 'ended') await proceed()
      if (failure !== undefined) throw connection.failureOf(failure, parameters)
      const batch = rows
      rows = []
      return { rows: batch, affected: batch.length, columns: columnsOf(fields) }
    },
    close: async () => {
      if (state !== 'running') return
      state = 'discarding'
      const drained = proceed()
      if (await settlesWithin(DRAIN_MS, drained)) return
      const stopped = connection.cancel().then(
        () => drained,
        () => drained,
      )
      if (!(await settlesWithin(CANCEL_MS, stopped))) connection.destroy()
    },
  }
}
