/** Pairs of schemas that differ at random, with rows that both can hold. */
import fc from 'fast-check'
import { Column as C, Model as M, Where as W } from 'sequent-orm'

/** The columns that one place may have, and the value of row `n` for each. Any of them can hold another's values. */
const FAMILIES = {
  count: {
    types: [C.integer(), C.integer(16), C.integer(53), C.decimal(12, 2), C.decimal(14, 4), C.float()],
    value: (n, variant) => (variant === 3 || variant === 4 ? String(n) : n),
    plain: Number,
    check: W.gte,
  },
  label: {
    types: [C.text(), C.text(40), C.text(200)],
    value: (n) => `it's \\ "é" ${n}`,
    plain: String,
    check: (value) => W.not(W.eq(`${value}!`)),
  },
  mood: {
    types: [C.enumOf(['a', 'b', 'c']), C.enumOf(['a', "x'y", 'b', 'c', 'd']), C.enumOf(['c', 'b', 'a']), C.text(10)],
    value: (n) => 'aabc'[n],
    plain: String,
  },
  seen: {
    types: [C.timestamp(), C.timestamp({ precision: 6 }), C.timestamp({ precision: 0, zoned: false })],
    value: (n) => new Date(Date.UTC(2024, 1, 28 + n, 23, 59, 58)),
    plain: Number,
  },
  flag: { types: [C.boolean()], value: (n) => n % 2 === 0, plain: Boolean, repeats: true },
  extra: {
    types: [C.json()],
    value: (n) => ({ n, list: ["'"] }),
    plain: ({ n, list }) => `${n}${list}`,
    unkeyed: true,
  },
  bytes: {
    types: [C.binary(), C.binary(30)],
    value: (n) => Buffer.from([0, 39, n]),
    plain: (value) => value.toString('hex'),
  },
}

const SLOTS = Object.keys(FAMILIES)
export const TABLES = ['one', 'two', 'three']
export const ROWS = [1, 2, 3]

const sometimes = fc.constantFrom(false, false, true)
const maybe = (arbitrary, freq = 4) => fc.option(arbitrary, { nil: undefined, freq })

const column = (slot) =>
  fc.record({
    variant: fc.nat(FAMILIES[slot].types.length - 1),
    nullable: fc.boolean(),
    default: fc.constantFrom(undefined, undefined, 1, 2),
    unique: sometimes,
    index: fc.constantFrom(undefined, undefined, 'plain', 'desc', 'unique', 'partial'),
    check: sometimes,
    comment: fc.constantFrom(undefined, undefined, "it's", 'two'),
  })

const link = fc.constantFrom(undefined, undefined, 'no action', 'cascade', 'set null')

const table = fc.record({
  key: fc.constantFrom('numbered', 'numbered', 'plain', 'composite'),
  columns: fc.record(Object.fromEntries(SLOTS.map((slot) => [slot, maybe(column(slot), 3)]))),
  links: fc.tuple(link, link, link),
  pair: sometimes,
  comment: fc.constantFrom(undefined, 'a table'),
})

const side = fc.record({
  bits: fc.constantFrom(32, 32, 32, 53),
  tables: fc.tuple(maybe(table, 6), maybe(table, 6), maybe(table, 6)),
})

export const pairs = fc.record({
  a: side,
  b: side,
  renamedTables: fc.subarray(TABLES, { maxLength: 1 }),
  renamedColumns: fc.subarray([...SLOTS, 'one_id'], { maxLength: 2 }),
})

const columnOf = (slot, own, canBeUnique) => {
  const { types, value } = FAMILIES[slot]
  let result = types[own.variant]
  if (own.nullable) result = C.nullable(result)
  if (own.default !== undefined) result = C.withDefault(value(own.default, own.variant))(result)
  if (own.unique && canBeUnique) result = C.unique(result)
  return own.comment === undefined ? result : C.comment(own.comment)(result)
}

/** Models are named alike on both sides, whatever their tables and columns are called. */
export const schemaOf = (pair, which, database) => {
  const [own, other] = which === 'a' ? [pair.a, pair.b] : [pair.b, pair.a]
  const renamed = (list, name) => (which === 'b' && list.includes(name) ? `new_${name}` : name)
  const [tables, relations] = [{}, {}]
  for (const [place, name] of TABLES.entries()) {
    const spec = own.tables[place]
    if (spec === undefined) continue
    const id = C.primaryKey(C.integer(own.bits))
    const columns = {
      id: spec.key === 'numbered' ? C.autoIncrement(id) : spec.key === 'composite' ? C.unique(id) : id,
      part: spec.key === 'composite' ? C.primaryKey(C.integer()) : C.integer(),
    }
    const options = { indexes: [], checks: {}, unique: spec.pair ? [['part', 'id']] : [], comment: spec.comment }
    for (const slot of SLOTS.filter((each) => spec.columns[each])) {
      const [given, family] = [spec.columns[slot], FAMILIES[slot]]
      // A column that only one side has is filled with one value, which no unique key would take.
      const isDistinct = other.tables[place]?.columns[slot] !== undefined || (given.nullable && !given.default)
      const canBeUnique = isDistinct && !family.repeats && !family.unkeyed
      columns[slot] = C.named(renamed(pair.renamedColumns, slot))(columnOf(slot, given, canBeUnique))
      if (given.check && family.check)
        options.checks[`${name}_${slot}_ok`] = { [slot]: family.check(family.value(0, given.variant)) }
      if (given.index === undefined || family.unkeyed) continue
      options.indexes.push({
        fields: given.index === 'desc' ? [{ field: slot, order: 'desc' }, 'part'] : [slot],
        unique: given.index === 'unique' && canBeUnique,
        where: given.index === 'partial' && database !== 'mysql' ? { part: W.or(W.gt(1), W.in([-1, 0])) } : undefined,
      })
    }
    relations[name] = {}
    for (const [target, parent] of TABLES.entries()) {
      if (spec.links[target] === undefined || own.tables[target] === undefined) continue
      columns[`${parent}_id`] = C.named(renamed(pair.renamedColumns, `${parent}_id`))(C.nullable(C.integer(own.bits)))
      relations[name][parent] = M.belongsTo(parent, `${parent}_id`, { references: 'id', onDelete: spec.links[target] })
    }
    tables[name] = M.table(renamed(pair.renamedTables, name), columns, options)
  }
  return M.schema(tables, relations)
}

const fieldsOf = (schema, name) => [...(schema[name]?.table.fields.keys() ?? [])]

export const sharedFields = (a, b, name) => fieldsOf(a, name).filter((field) => fieldsOf(b, name).includes(field))

export const renamesOf = (pair, a, b) =>
  TABLES.filter((name) => a[name] && b[name]).flatMap((name) => [
    ...(pair.renamedTables.includes(name) ? [{ table: name, to: `new_${name}` }] : []),
    ...sharedFields(a, b, name)
      .filter((field) => pair.renamedColumns.includes(field))
      .map((field) => ({ table: name, column: field, to: `new_${field}` })),
  ])

/** Row `n` of a table of `a`, without its links. The last row has null wherever both sides allow it. */
export const rowOf = (pair, place, n) => {
  const values = SLOTS.flatMap((slot) => {
    const [own, other] = [pair.a, pair.b].map(({ tables }) => tables[place]?.columns[slot])
    if (own === undefined) return []
    return [[slot, n === 3 && own.nullable && other?.nullable !== false ? null : FAMILIES[slot].value(n, own.variant)]]
  })
  return { id: n, part: n + 10, ...Object.fromEntries(values) }
}

/** A value in a form that does not depend on its column's type. */
export const plainValue = (field, value) => (value === null ? null : (FAMILIES[field]?.plain ?? Number)(value))
