/** Finds stored rows by the keys of rows in hand. */
import { type Clauses, EMPTY, type Lock, narrowed } from '../../../algebra/clauses.js'
import { compare, type Expr, fieldRef, junction, memberOf, operandOf } from '../../../algebra/expr.js'
import { exprOf, isComputed } from '../../../algebra/term.js'
import type { Dialect } from '../../../compile/dialect.js'
import type { Row } from '../../../compile/result.js'
import { storedEncoder } from '../../../compile/wire.js'
import { uniqueKeysOf } from '../../../compile/write/unique-keys.js'
import type { ModelDefinition } from '../../../model/model.js'
import type { SqlKind } from '../../../model/sql-type.js'
import { readRows } from '../../read/run.js'
import type { Session } from '../../session.js'

export type Names = ReadonlyArray<string>
export type Rows = ReadonlyArray<Row>

/** For each row of an input, the row that is stored for it, if any. */
export type Matched = ReadonlyArray<Row | undefined>

/** A locked read also sees what others have committed since the transaction's snapshot. */
export const FOR_UPDATE: Lock = Object.freeze({ _tag: 'Lock', strength: 'update', wait: undefined })

/** Every row of a table, whatever its scopes hide. */
export const wholeTable = (model: ModelDefinition): Clauses => ({
  ...EMPTY,
  models: [model],
  unscoped: true,
  withDeleted: true,
})

export const namesOf = (fields: ReadonlyArray<{ readonly name: string }>): Names => fields.map(({ name }) => name)

export const union = (a: Names, b: Names): Names =>
  b.every((name) => a.includes(name)) ? a : [...new Set([...a, ...b])]

export const pick = (row: Row, names: Names): Row => {
  const picked: Row = {}
  for (const name of names) picked[name] = row[name]
  return picked
}

const chunksOf = <A>(items: ReadonlyArray<A>, size: number): ReadonlyArray<ReadonlyArray<A>> =>
  Array.from({ length: Math.ceil(items.length / size) }, (_, index) => items.slice(index * size, (index + 1) * size))

/** A cell holds a value, or an expression in a `term`. */
export const cellExpr = (cell: unknown): Expr => exprOf(cell) ?? operandOf(cell)

/** Whether a row has a plain value, other than null, in each of some fields. */
export const hasValues = (row: Row, key: Names): boolean =>
  key.every((name) => row[name] !== undefined && row[name] !== null && !isComputed(row[name]))

/** A unique key whose values every row gives. */
export const givenKey = (model: ModelDefinition, rows: Rows): Names | undefined =>
  uniqueKeysOf(model).find((key) => rows.every((row) => hasValues(row, key)))

export const sameKey = (key: Names, row: Row): Expr =>
  junction(
    'And',
    key.map((name) => compare('=', fieldRef(name), cellExpr(row[name]))),
  )

export const anyKey = (key: Names, rows: Rows): Expr => {
  const [only] = key
  return only !== undefined && key.length === 1 && rows.length > 1
    ? memberOf(
        fieldRef(only),
        rows.map((row) => row[only]),
      )
    : junction(
        'Or',
        rows.map((row) => sameKey(key, row)),
      )
}

/** Groups of rows whose keys make a filter that every database takes, and plans with the key's index. */
export const keyChunks = (key: Names, rows: Rows): ReadonlyArray<Rows> =>
  chunksOf(rows, key.length === 1 ? 1000 : Math.ceil(400 / key.length))

const SPELLINGS: Partial<Record<SqlKind, (text: string) => string>> = {
  decimal: (text) => (text.includes('.') ? text.replace(/\.?0*$/, '') : text),
  time: (text) => (text.includes('.') ? text.replace(/\.?0*$/, '') : text),
  uuid: (text) => text.toLowerCase(),
}

/** Rows with equal prints have equal values in `names`. The database may also hold other values to be equal. */
export const printer = (model: ModelDefinition, names: Names, dialect: Dialect): ((row: Row) => string) => {
  const parts = names.map((name) => {
    const { type } = model.field(name)
    const encode = storedEncoder(type, dialect, model.name, name)
    const spell = SPELLINGS[type.sql.kind]
    return (row: Row): string => {
      const value = encode(row[name] ?? null)
      if (value === null) return ''
      if (value instanceof Uint8Array) return `=${Buffer.from(value).toString('hex')}`
      const text = typeof value === 'object' ? JSON.stringify(value) : String(value)
      return `=${spell?.(text) ?? text}`
    }
  })
  const [only] = parts
  return only !== undefined && parts.length === 1 ? only : (row) => JSON.stringify(parts.map((part) => part(row)))
}

/** For each row, the one of `query` whose key is spelt the same. */
export const findSame = async (
  session: Session,
  model: ModelDefinition,
  query: Clauses,
  key: Names,
  rows: Rows,
): Promise<Matched> => {
  const print = printer(model, key, session.dialect)
  const found = new Map<string, Row>()
  for (const chunk of keyChunks(key, rows)) {
    const stored = await readRows(session, { ...narrowed(query, anyKey(key, chunk)), select: union(query.select, key) })
    for (const row of stored) found.set(print(row), row)
  }
  return rows.map((row) => found.get(print(row)))
}

/** For each row, the stored one with its key. The database judges a key that is spelt otherwise, as by a collation. */
export const reread = async (
  session: Session,
  model: ModelDefinition,
  key: Names,
  rows: Rows,
  select: Names,
  where?: Expr,
): Promise<Matched> => {
  const query: Clauses = { ...wholeTable(model), where, select, lock: FOR_UPDATE }
  const same = rows.length === 1 ? [] : await findSame(session, model, query, key, rows)
  const stored: Array<Row | undefined> = []
  for (const [index, row] of rows.entries()) {
    const found = same[index] ?? (await readRows(session, narrowed(query, sameKey(key, row))))[0]
    stored.push(found && pick(found, select))
  }
  return stored
}
