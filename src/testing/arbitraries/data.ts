/** Rows, and whole data sets. A data set is mended rather than filtered, so every shrunk one is valid too. */
import { inspect } from 'node:util'
import type { ForeignKey, ModelDefinition } from '../../model/model.js'
import { type Arbitrary, fc } from '../fast-check.js'
import { held } from '../interpreter/values.js'
import type { Cells } from '../interpreter/world.js'
import { either, sometimes, upTo } from './choice.js'
import type { Values } from './value.js'

const namesIn = (fields: ForeignKey['fields']): string => fields.map(({ name }) => name).join()

const isSameKey = (a: ForeignKey, b: ForeignKey): boolean =>
  a.holder === b.holder && a.parent === b.parent && namesIn(a.fields) === namesIn(b.fields)

export const foreignKeysOf = (models: ReadonlyArray<ModelDefinition>): ReadonlyArray<ForeignKey> =>
  models
    .flatMap(({ relations }) =>
      [...relations.values()].flatMap(({ key, otherKey }) => (otherKey ? [key, otherKey] : [key])),
    )
    .sort((a, b) => Number(b.enforced) - Number(a.enforced))
    .filter((key, index, all) => all.findIndex((other) => isSameKey(key, other)) === index)

/** Parents before the models that point at them. A cycle is broken at a key that can be NULL. */
export const parentsFirst = (models: ReadonlyArray<ModelDefinition>): ReadonlyArray<ModelDefinition> => {
  const keys = foreignKeysOf(models).filter(({ holder, parent }) => holder !== parent)
  const required = keys.filter(({ enforced, fields }) => enforced && fields.every(({ nullable }) => !nullable))
  const waiting = new Set(models)
  const freeOf = (blocking: ReadonlyArray<ForeignKey>): ModelDefinition | undefined =>
    [...waiting].find((model) => !blocking.some(({ holder, parent }) => holder === model && waiting.has(parent)))
  return models.map((model) => {
    const next = freeOf(keys) ?? freeOf(required) ?? freeOf([]) ?? model
    waiting.delete(next)
    return next
  })
}

const obeysRules = ({ table }: ModelDefinition, row: Cells): boolean =>
  table.rules.every((rule) => {
    const broken = rule(row)
    return broken === undefined || (typeof broken !== 'string' && broken.length === 0)
  })

const cellsOf = (model: ModelDefinition, values: Values): Arbitrary<Cells> =>
  fc
    .record(
      Object.fromEntries([...model.table.fields.values()].map((field) => [field.name, values.cell(model, field)])),
    )
    .map((row) => ({ ...row }))

export const rowOf = (model: ModelDefinition, values: Values): Arbitrary<Cells> => {
  const rows = cellsOf(model, values)
  if (model.table.rules.length === 0) return rows
  if (!fc.sample(rows, { numRuns: 1000, seed: 1 }).some((row) => obeysRules(model, row))) {
    throw new Error(`No generated row of ${model.name} obeys its rules; give generators for its fields in { fields }`)
  }
  return rows.filter((row) => obeysRules(model, row))
}

/** The same text for two rows that a unique key cannot tell apart, and none where the key has a NULL. */
const keyText = (model: ModelDefinition, names: ReadonlyArray<string>, row: Cells): string | undefined => {
  if (names.some((name) => row[name] === null)) return undefined
  const parts = names.map((name) => {
    const { type } = model.field(name)
    const value = held(row[name], type, name)
    return type.sql.kind === 'citext' ? String(value).toLowerCase() : typeof value === 'object' ? value : String(value)
  })
  return inspect(parts, { depth: null })
}

const pointsAt = (
  { holder, fields, parent, references }: ForeignKey,
  row: Cells,
  parents: ReadonlyArray<Cells>,
): boolean => {
  const own = keyText(
    holder,
    fields.map(({ name }) => name),
    row,
  )
  const names = references.map(({ name }) => name)
  return own === undefined || parents.some((other) => keyText(parent, names, other) === own)
}

const pointed = (key: ForeignKey, row: Cells, parents: ReadonlyArray<Cells>, choice: number): Cells => {
  const parent = parents[choice % parents.length]
  // A key that nothing enforces is left as it was half of the time, which dangles or picks another model.
  if (key.fields.some(({ name }) => row[name] === null) || (!key.enforced && choice % 7 >= 4)) return row
  const parts = key.fields.map(({ name, nullable }, index) => {
    const value = parent?.[key.references[index]?.name ?? name] ?? (nullable ? null : row[name])
    const kind = key.holder.field(name).type.sql.kind
    const isWhole = typeof value === 'number' || typeof value === 'bigint'
    return [
      name,
      isWhole && kind === 'bigint' ? BigInt(value) : isWhole && kind === 'integer' ? Number(value) : value,
    ] as const
  })
  return { ...row, ...key.match, ...Object.fromEntries(parts) }
}

interface Draft {
  readonly row: Cells
  readonly choices: ReadonlyArray<number>
}

/** Some databases take 0 in such a column to mean "the next number", so these count from 1. */
const numbered = ({ table }: ModelDefinition, row: Cells, number: number): Cells => {
  const fields = [...table.fields.values()].filter((field) => field.default?.from === 'sequence')
  return {
    ...row,
    ...Object.fromEntries(fields.map(({ name, type }) => [name, type.sql.kind === 'bigint' ? BigInt(number) : number])),
  }
}

const mended = (
  model: ModelDefinition,
  keys: ReadonlyArray<ForeignKey>,
  drafts: ReadonlyArray<Draft>,
  earlier: Readonly<Record<string, ReadonlyArray<Cells>>>,
): ReadonlyArray<Cells> => {
  const rows: Array<Cells> = []
  const parentsOf = ({ parent }: ForeignKey): ReadonlyArray<Cells> =>
    parent === model ? rows : (earlier[parent.name] ?? [])
  for (const { row: draft, choices } of drafts) {
    const row = keys.reduce(
      (sofar, key, index) => pointed(key, sofar, parentsOf(key), choices[index] ?? 0),
      numbered(model, draft, rows.length + 1),
    )
    const repeats = model.table.uniqueKeys.some((names) => {
      const own = keyText(model, names, row)
      return own !== undefined && rows.some((other) => keyText(model, names, other) === own)
    })
    const dangles = keys.some((key) => key.enforced && !pointsAt(key, row, parentsOf(key)))
    if (!repeats && !dangles && obeysRules(model, row)) rows.push(row)
  }
  return rows
}

export const dataSetOf = (
  models: ReadonlyArray<ModelDefinition>,
  values: Values,
  maxRows: number,
): Arbitrary<Readonly<Record<string, ReadonlyArray<Cells>>>> => {
  const allKeys = foreignKeysOf(models)
  const tables = parentsFirst(models).map((model) => {
    const keys = allKeys.filter(({ holder }) => holder === model)
    const draft = fc.record({ row: rowOf(model, values), choices: fc.tuple(...keys.map(() => fc.nat(419))) })
    // An empty parent empties its children, so short tables are kept rare. A full list still shrinks, row by row.
    const half = Math.ceil(maxRows / 2)
    const full = upTo(half, sometimes(99, draft), half).map((some) => some.filter((each) => each !== undefined))
    const drafts = fc.tuple(upTo(maxRows - half, draft), either([1, upTo(half, draft)], [9, full]))
    return drafts.map((lists) => ({ model, keys, drafts: lists.flat() }))
  })
  return fc
    .tuple(...tables)
    .map((all) =>
      all.reduce((data, { model, keys, drafts }) => ({ ...data, [model.name]: mended(model, keys, drafts, data) }), {}),
    )
}
