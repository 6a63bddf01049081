/** Splits the rows of an insert into statements, keeping their order. */
import { NONE, operandOf } from '../../../algebra/expr.js'
import { split } from '../../../algebra/shape.js'
import { exprOf, term } from '../../../algebra/term.js'
import { assigns, type ComputedCell, type Conflict, type Insert } from '../../../algebra/write.js'
import type { Dialect } from '../../../compile/dialect.js'
import type { Row } from '../../../compile/result.js'
import { hasSubquery } from '../../../compile/write/assignment-order.js'
import { uniqueKeysOf } from '../../../compile/write/unique-keys.js'
import type { ModelDefinition } from '../../../model/model.js'
import type { Field } from '../../../model/table.js'
import type { Session } from '../../session.js'
import type { Soon } from '../../soon.js'
import { runWrite, type Written } from '../run.js'
import { hasValues, type Names, printer, type Rows } from './keys.js'

/** Rows that give the same fields and fit in one statement. */
export interface Batch {
  readonly model: ModelDefinition
  readonly fields: Names
  readonly rows: Rows
  readonly conflict: Conflict | undefined
  /** Whether its statement is likely to be run again. */
  readonly recurs: boolean
}

/** Longer statements are no faster, and their plans crowd the caches. */
const MOST_ROWS = 1000
const MOST_CELLS = 10_000
const MOST_BYTES = 2 ** 24
const FEW_ROWS = 20

const jsonLength = (value: object): number => {
  try {
    return JSON.stringify(value).length
  } catch {
    return 0
  }
}

/** About the most bytes that a value takes on its way to the database. */
export const bytesOf = (given: unknown, { type: { custom } }: Field): number => {
  const value: unknown = custom !== undefined && custom.is(given) ? custom.encode(given) : given
  if (typeof value === 'string') return 16 + 3 * value.length
  if (typeof value !== 'object' || value === null || value instanceof Date) return 32
  return 16 + (value instanceof Uint8Array ? 2 * value.length : 3 * jsonLength(value))
}

export const mostBytes = ({ limits }: Dialect): number => Math.min(limits.bytes, MOST_BYTES)

export const fieldsOf = (row: Row): Names => Object.keys(row).filter((name) => row[name] !== undefined)

/**
 * Copies a row's cells in the order of `fields`, and says whether it gives just those. It walks the row, as reading by
 * name is slow in code that sees the rows of many models.
 */
export const copyCells = (row: Row, fields: Names, cells: Array<unknown>, start: number): boolean => {
  let count = 0
  let isKnown = true
  for (const name in row) {
    const cell = row[name]
    if (cell === undefined) continue
    const place = fields[count] === name ? count : fields.indexOf(name)
    if (place < 0) isKnown = false
    else cells[start + place] = cell
    count += 1
  }
  return isKnown && count === fields.length
}

/** The keys that one statement may not repeat: it could not write a row twice, or would not see its own rows. */
const distinctKeys = (
  model: ModelDefinition,
  conflict: Conflict | undefined,
  dialect: Dialect,
): ReadonlyArray<Names> => {
  if (conflict === undefined) return NONE
  const { rowOrder, conflictId } = dialect.write
  if (!assigns(conflict) && rowOrder !== 'ordinal' && conflictId === undefined) return NONE
  return conflict.key.length > 0 ? [conflict.key] : uniqueKeysOf(model)
}

const runsOf = (
  model: ModelDefinition,
  rows: Rows,
  conflict: Conflict | undefined,
  dialect: Dialect,
): ReadonlyArray<Batch> => {
  const reserved = conflict === undefined ? 0 : split(conflict).values.length
  const room = { parameters: dialect.limits.parameters - reserved, bytes: mostBytes(dialect) }
  const keys = distinctKeys(model, conflict, dialect).map((key) => ({ key, print: printer(model, key, dialect) }))
  // A subquery must see what the rows before its own have written.
  const mostRows = conflict !== undefined && hasSubquery(conflict.set) ? 1 : Math.min(MOST_ROWS, dialect.limits.rows)
  const batches: Array<Batch> = []
  for (let start = 0, end = 0; start < rows.length; start = end) {
    const fields = fieldsOf(rows[start] as Row)
    const columns = fields.map((name) => model.field(name))
    const byCells = fields.length === 0 ? 1 : Math.ceil(MOST_CELLS / fields.length)
    const most = Math.min(mostRows, byCells)
    const seen = keys.map(() => new Set<string>())
    const repeats = (row: Row): boolean =>
      keys
        .map(({ key, print }, index) => hasValues(row, key) && seen[index]?.size === seen[index]?.add(print(row)).size)
        .includes(true)
    const cells = new Array<unknown>(fields.length)
    let [parameters, bytes] = [0, 0]
    for (; end < rows.length && end - start < most; end++) {
      const row = rows[end] as Row
      if (!copyCells(row, fields, cells, 0)) break
      for (let place = 0; place < columns.length; place++) {
        const cell = cells[place]
        const expr = exprOf(cell)
        if (expr === undefined) {
          parameters += 1
          bytes += bytesOf(cell, columns[place] as Field)
        } else {
          const { values } = split(expr)
          parameters += values.length
          bytes += 3 * jsonLength(values)
        }
      }
      const overflows = (keys.length > 0 && repeats(row)) || parameters > room.parameters || bytes > room.bytes
      if (overflows && end > start) break
    }
    const count = end - start
    const recurs = count <= FEW_ROWS || count === most || parameters > room.parameters
    batches.push({ model, fields, rows: rows.slice(start, end), conflict, recurs })
  }
  return batches
}

const DEFAULT = term({ _tag: 'Raw', text: ['DEFAULT'], args: NONE })

/** Says DEFAULT where a row lacks a field that others give, so that they can share a statement. */
const evened = (model: ModelDefinition, runs: ReadonlyArray<Batch>, rows: Rows): Rows => {
  const given = new Set(runs.flatMap(({ fields }) => fields))
  const isPlain = ({ primaryKey, default: source }: Field): boolean => !primaryKey && source?.from !== 'sequence'
  const names = [...given].filter((name) => isPlain(model.field(name)))
  return rows.map((row) => {
    const even = { ...row }
    for (const name of names) if (even[name] === undefined) even[name] = DEFAULT
    return even
  })
}

export const batchesOf = (
  model: ModelDefinition,
  rows: Rows,
  conflict: Conflict | undefined,
  dialect: Dialect,
): ReadonlyArray<Batch> => {
  const [only] = rows
  if (only !== undefined && rows.length === 1) return [{ model, fields: fieldsOf(only), rows, conflict, recurs: true }]
  const runs = runsOf(model, rows, conflict, dialect)
  const { defaultCells, rowOrder } = dialect.write
  const isScattered = runs.length > FEW_ROWS && runs.length * FEW_ROWS > rows.length
  return isScattered && conflict === undefined && defaultCells === true && rowOrder !== 'ordinal'
    ? runsOf(model, evened(model, runs, rows), conflict, dialect)
    : runs
}

export const single = (batch: Batch, row: Row): Batch => ({ ...batch, rows: [row], recurs: true })

const newStreak = (): { rows: number; length: number } => ({ rows: 0, length: 0 })

/** Sizes that come by chance would crowd the server with long statements, but a third in a row is a caller's own. */
const isHabit = ({ plans }: Session, { model, rows }: Batch): boolean => {
  const streak = plans.about(model, newStreak)
  streak.length = streak.rows === rows.length ? streak.length + 1 : 1
  streak.rows = rows.length
  return streak.length >= 3
}

export const insertOf = ({ model, fields, rows, conflict }: Batch, returning: Names): Insert => {
  const cells = new Array<unknown>(rows.length * fields.length)
  const rowCount = rows.length
  for (let index = 0; index < rowCount; index++) copyCells(rows[index] as Row, fields, cells, index * fields.length)
  const computed: Array<ComputedCell> = []
  for (let index = 0; index < cells.length; index++) {
    const expr = exprOf(cells[index])
    if (expr !== undefined) computed.push({ _tag: 'Cell', index, expr })
  }
  return { _tag: 'Insert', model, fields, rowCount, cells: operandOf(cells), computed, set: NONE, conflict, returning }
}

export const runBatch = (session: Session, batch: Batch, returning: Names): Soon<Written> =>
  runWrite(session, insertOf(batch, returning), batch.recurs || isHabit(session, batch))
