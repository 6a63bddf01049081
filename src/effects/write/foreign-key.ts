import type { Row } from '../../compile/result.js'
import { invalid } from '../../model/failure.js'
import type { ForeignKey } from '../../model/model.js'
import type { Field } from '../../model/table.js'
import { type Names, namesOf } from './store/keys.js'

/** One side of a key may be a `bigint` and the other a `number`. */
const asField = (value: unknown, { type }: Field): unknown => {
  if (typeof value === 'number' && type.sql.kind === 'bigint') return BigInt(value)
  return typeof value === 'bigint' && type.sql.kind === 'integer' ? Number(value) : value
}

const carried = (row: Row, from: ReadonlyArray<Field>, to: ReadonlyArray<Field>): Row =>
  Object.fromEntries(to.map((field, index) => [field.name, asField(row[from[index]?.name ?? ''], field)]))

/** The values by which a holder of `key` points at `parent`. */
export const pointerTo = (key: ForeignKey, parent: Row): Row => {
  const empty = key.references.find(({ name }) => parent[name] === null)
  if (empty !== undefined) invalid(`${key.parent.name}.${empty.name} is null, so nothing can refer to that row`)
  return { ...carried(parent, key.references, key.fields), ...key.match }
}

/** The values of the parent that `holder` points at. */
export const pointedAt = (key: ForeignKey, holder: Row): Row => carried(holder, key.fields, key.references)

export const pointerFields = (key: ForeignKey): Names => [...namesOf(key.fields), ...Object.keys(key.match)]

/** A key with one null part points nowhere, so a part that cannot be null, such as a tenant, stays. */
export const nullPointer = (key: ForeignKey): Row => {
  const nullable = pointerFields(key).filter((name) => key.holder.field(name).nullable)
  const names = key.fields.some((field) => field.nullable) ? nullable : namesOf(key.fields)
  return Object.fromEntries(names.map((name) => [name, null]))
}
