/** Sends one statement with tedious, and hands on what comes back. */
import type * as Tedious from 'tedious'
import type { Statement } from '../../compile/render.js'
import type { RawRow, ResultColumn } from '../../compile/result.js'
import { type ReportedType, typeOfColumn } from './wire.js'

export type Library = Pick<typeof Tedious, 'Request' | 'TYPES' | 'ISOLATION_LEVEL'>

type Declared = readonly [type: Parameters<Tedious.Request['addParameter']>[1], length?: number]

/** The server keeps a plan for each declaration, so all values that are not `max` are declared at one length. */
const sizeClass = (length: number, longest: number): number => (length <= longest ? longest : Infinity)

const declared = (value: unknown, { TYPES }: Library): Declared => {
  if (typeof value === 'number') {
    return [value === (value | 0) ? TYPES.Int : Number.isSafeInteger(value) ? TYPES.BigInt : TYPES.Float]
  }
  if (typeof value === 'bigint') return [TYPES.BigInt]
  if (typeof value === 'boolean') return [TYPES.Bit]
  if (value instanceof Date) return [TYPES.DateTime2]
  if (Buffer.isBuffer(value)) return [TYPES.VarBinary, sizeClass(value.length, 8000)]
  return [TYPES.NVarChar, sizeClass(typeof value === 'string' ? value.length : 0, 4000)]
}

export interface Listener {
  /** A result starts. A request may have several. */
  readonly columns: (columns: () => ReadonlyArray<ResultColumn>) => void
  readonly row: (row: RawRow) => void
  /** `affected` is the count of the last statement that has one, so it leaves out the work of triggers. */
  readonly end: (cause: Error | null | undefined, affected: number) => void
}

/**
 * A statement that is to be prepared or has parameters goes through sp_executesql. Any other is sent as a batch, in
 * which temporary tables and SET outlast it.
 */
export const send = (
  library: Library,
  native: Tedious.Connection,
  { sql, parameters }: Statement,
  prepare: boolean,
  listener: Listener,
): Tedious.Request => {
  let affected = 0
  const counted = (count: number | undefined): void => void (affected = count ?? affected)
  const request = new library.Request(sql, (cause) => listener.end(cause, affected))
  parameters.forEach((value, index) => {
    const [type, length] = declared(value, library)
    request.addParameter(`p${index + 1}`, type, value, length === undefined ? {} : { length })
  })
  request.on('columnMetadata', (metadata) => {
    const reported = metadata as ReadonlyArray<ReportedType & { readonly colName: string }>
    listener.columns(() => reported.map((column) => ({ name: column.colName, type: typeOfColumn(column) })))
  })
  request.on('row', (cells: ReadonlyArray<{ readonly value: unknown }>) =>
    listener.row(cells.map(({ value }) => value)),
  )
  request.on('done', counted)
  request.on('doneInProc', counted)
  if (prepare || parameters.length > 0) native.execSql(request)
  else native.execSqlBatch(request)
  return request
}
