/** What each write means, as a function from rows to rows. The interpreter says which rows a query is for. */
import { isDeepStrictEqual } from 'node:util'
import { pipe } from 'fp-ts/lib/function.js'
import * as O from 'fp-ts/lib/Option.js'
import { Db, Query as Q, Where as W } from 'sequent-orm'
import { foreignKeysOf } from '../../../src/testing/arbitraries/data.js'
import { shop } from '../../support/shop.js'

/** Stands for the instant of a soft delete, which only the database knows. */
export const NOW = new Date(1)

const valuesOf = (row, fields) => fields.map((field) => row[field.name ?? field])

export const hasSameKey = (model, a, b) =>
  isDeepStrictEqual(valuesOf(a, model.table.primaryKey), valuesOf(b, model.table.primaryKey))

export const keyOf = (model, row) => Object.fromEntries(model.table.primaryKey.map(({ name }) => [name, row[name]]))

/** A stored row by its place, or else a generated one, whose key no row is likely to have. */
export const picked = (model, data, { place, absent }) =>
  (place === null ? undefined : data[model.name][place % data[model.name].length]) ?? absent

const clashes = (model, a, b) =>
  model.table.uniqueKeys.some(
    (key) => !valuesOf(a, key).includes(null) && isDeepStrictEqual(valuesOf(a, key), valuesOf(b, key)),
  )

const FOREIGN_KEYS = foreignKeysOf(Object.values(shop)).filter(({ enforced }) => enforced)

/** The tags of the constraints that are broken. */
export const violationsOf = (tables): ReadonlyArray<string> => {
  const dangles = FOREIGN_KEYS.some(({ holder, fields, parent, references }) =>
    tables[holder.name]
      .map((row) => valuesOf(row, fields))
      .some(
        (key) =>
          !key.includes(null) && !tables[parent.name].some((row) => isDeepStrictEqual(valuesOf(row, references), key)),
      ),
  )
  const repeats = Object.values(shop).some((model) =>
    tables[model.name].some((row, index, rows) => rows.slice(0, index).some((other) => clashes(model, row, other))),
  )
  return [...(repeats ? ['UniqueViolation'] : []), ...(dangles ? ['ForeignKeyViolation'] : [])]
}

export const shown = (model, row, { unscoped = false } = {}) =>
  Object.fromEntries(Object.entries(row).filter(([name]) => unscoped || !model.table.defaultScope?.omit.includes(name)))

interface Meaning {
  readonly effect: Db.Effect<unknown>
  /** The rows before the write, and after each of its steps. */
  readonly states: ReadonlyArray<object>
  /** Rows that the write may pass through when the database takes its steps in another order. */
  readonly detours?: ReadonlyArray<object>
  readonly result?: unknown
  /** The tag of the error for a write that is refused although it breaks no constraint. */
  readonly refusal?: string
  /** Whether the result is a list in no particular order. */
  readonly unordered?: boolean
}

export type Meanings = Record<string, (write, rows, read: (query) => ReadonlyArray<object>) => Meaning>

/** Applies `step` to each item in turn. It gives the next table, and what is returned for the item. */
export const inTurn = (table, items, step) => {
  const [states, result] = [[table], [] as Array<unknown>]
  for (const item of items) {
    const [next, returned] = step(states.at(-1), item)
    states.push(next)
    result.push(returned)
  }
  return { states, result }
}

const replaced = (model, table, row) => table.map((other) => (hasSameKey(model, other, row) ? row : other))

/** Changes each row that a query reads. `change` gives its replacement, or nothing to remove it. */
const overQuery = ({ model, query, returning }, table, targets, change) => {
  const { states, result } = inTurn(table, targets, (rows, target) => {
    const stored = rows.find((row) => hasSameKey(model, row, target))
    const changed = change(stored, target)
    return [
      changed ? replaced(model, rows, changed) : rows.filter((row) => row !== stored),
      shown(model, changed ?? stored, query),
    ]
  })
  return { states, result: returning ? result : targets.length, unordered: returning }
}

const update = (write, table, read): Meaning => {
  const { query, changes, returning } = write
  const names = typeof changes === 'function' ? Object.keys(changes({})) : []
  const computing = names.reduce(
    (sofar, name) =>
      pipe(
        sofar,
        Q.compute(`new ${name}`, (row) => changes(row)[name]),
      ),
    query,
  )
  const change = (stored, target) => ({
    ...stored,
    ...(typeof changes === 'function'
      ? Object.fromEntries(names.map((name) => [name, target[`new ${name}`]]))
      : changes),
  })
  return { effect: Db.update(query, changes, { returning }), ...overQuery(write, table, read(computing), change) }
}

const remove = (write, table, read): Meaning => {
  const { model, query, permanent, returning } = write
  const isSoft = model.table.roles.deletedAt !== undefined && !permanent
  const targets = read(isSoft ? pipe(query, Q.where({ deletedAt: null })) : query)
  const change = (stored) => (isSoft ? { ...stored, deletedAt: NOW } : undefined)
  return { effect: Db.delete(query, { permanent, returning }), ...overQuery(write, table, targets, change) }
}

const restore = (write, table, read): Meaning => {
  const targets = read(pipe(write.query, Q.withDeleted, Q.where({ deletedAt: W.ne(null) })))
  const effect = Db.restore(write.query, { returning: write.returning })
  return { effect, ...overQuery(write, table, targets, (stored) => ({ ...stored, deletedAt: null })) }
}

const updateMany = ({ model, query, fields, each }, table, read): Meaning => {
  const rows = each
    .map((choice) => ({
      ...keyOf(model, picked(model, { [model.name]: table }, choice)),
      ...Object.fromEntries(fields.map((name) => [name, choice.absent[name]])),
    }))
    .filter((row, index, all) => all.findIndex((other) => hasSameKey(model, row, other)) === index)
  const visible = read(query)
  const found = rows.filter((row) => visible.some((other) => hasSameKey(model, row, other)))
  const change = (stored, row) => ({ ...stored, ...row })
  const over = (targets) => overQuery({ model, query }, table, targets, change)
  const detours = found.map((row) => over([row]).states[1])
  return { effect: Db.updateMany(query, rows), detours, ...over(found) }
}

const ON_ONE_TABLE: Meanings = {
  update,
  updateMany,
  delete: remove,
  restore,
  insertMany: ({ model, rows }, table) => ({
    effect: Db.insertMany(model, rows),
    ...inTurn(table, rows, (stored, row) => [[...stored, row], shown(model, row)]),
  }),
  insertOrIgnoreMany: ({ model, rows }, table) => ({
    effect: Db.insertOrIgnoreMany(model, rows),
    ...inTurn(table, rows, (stored, row) =>
      stored.some((other) => clashes(model, row, other))
        ? [stored, O.none]
        : [[...stored, row], O.some(shown(model, row))],
    ),
  }),
  upsertMany: ({ model, rows }, table) => ({
    effect: Db.upsertMany(model, rows),
    ...inTurn(table, rows, (stored, row) => [
      stored.some((other) => hasSameKey(model, row, other)) ? replaced(model, stored, row) : [...stored, row],
      shown(model, row),
    ]),
  }),
}

export const MEANINGS: Meanings = Object.fromEntries(
  Object.entries(ON_ONE_TABLE).map(([kind, meaningOf]) => [
    kind,
    (write, data, read) => {
      const { name } = write.model
      const meaning = meaningOf(write, data[name], read)
      const withTable = (table) => ({ ...data, [name]: table })
      return { ...meaning, states: meaning.states.map(withTable), detours: meaning.detours?.map(withTable) }
    },
  ]),
)
