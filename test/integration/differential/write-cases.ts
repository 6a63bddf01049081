/** Generates writes, as plain descriptions that a meaning turns into an effect. */
import fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import { Expr as X, Query as Q } from 'sequent-orm'
import { Arbitrary } from 'sequent-orm/testing'
import { shop } from '../../support/shop.js'
import { forAnyModel, print } from './harness.js'

/** Changes that read the row. Each must see it as it was, whatever the others assign. */
const CALCULATED = {
  Customer: (row) => ({ age: X.remainder(row.id ?? 0, 3), name: X.substring(X.concat('%', row.name ?? ''), 1, 9) }),
  Card: (row) => ({ balance: X.coalesce(row.balance, '0.0001') }),
  Order: (row) => ({ total: X.abs(row.total), weight: X.divide(row.id ?? 0, 4), placedAt: row.deletedAt }),
  Product: (row) => ({ title: row.code, stock: X.coalesce(X.length(row.title ?? ''), 3) }),
  Line: (row) => ({ quantity: X.coalesce(X.remainder(row.quantity ?? 0, 2), row.orderId) }),
  Parcel: (row) => ({ sentAt: row.sentAt }),
  Note: (row) => ({ about: X.substring(X.coalesce(row.body, ''), 1, 30), body: row.about }),
}

/** Those whose key is no part of a primary key, and whose to-one sides have one candidate. */
const LINKABLE = {
  Customer: ['orders', 'paidOrders', 'card', 'referrer', 'referred', 'notes'],
  Card: ['customer'],
  Order: ['customer', 'products', 'notes'],
  Product: ['orders'],
  Line: ['parcels'],
  Parcel: ['line'],
  Note: ['customer', 'order'],
}

const choiceOf = (model) => fc.record({ place: fc.option(fc.nat(7), { freq: 12 }), absent: Arbitrary.row(model) })

/** Generated keys are small, so these rows would seldom be new if theirs were left so. */
const newRowOf = (model) =>
  fc
    .tuple(Arbitrary.row(model), fc.integer({ min: 100, max: 120 }))
    .map(([row, id]) => (typeof row.id === 'number' ? { ...row, id } : row))

const overRelation = (model, name) => {
  const { target } = model.relation(name)
  return fc.oneof(
    {
      weight: 2,
      arbitrary: fc.record({
        kind: fc.constantFrom('link', 'unlink', 'setLinks'),
        name: fc.constant(name),
        from: choiceOf(model),
        to: fc.array(choiceOf(target), { maxLength: 4 }),
      }),
    },
    fc.record({
      kind: fc.constant('insertNested'),
      name: fc.constant(name),
      row: newRowOf(model),
      related: fc.array(newRowOf(target), { minLength: 1, maxLength: 2 }),
    }),
  )
}

const fieldsOf = (model) => {
  const free = [...model.table.fields.values()].filter(({ primaryKey }) => !primaryKey).map(({ name }) => name)
  return fc.subarray(free, { minLength: 1, maxLength: Math.min(2, free.length) })
}

const queryOf = (model) =>
  Arbitrary.query(model, { depth: 1 }).map((some) => pipe(some, Q.clear('include', 'select', 'omit'), Q.allRows))

const onAnyModel = (make) =>
  forAnyModel(shop, (model) =>
    make(model).map((write) => ({
      ...write,
      model,
      [fc.toStringMethod]: () => `${model.name} ${print({ ...write, query: write.query && Q.Show.show(write.query) })}`,
    })),
  )

export const plainWrites = onAnyModel((model) => {
  const row = Arbitrary.row(model)
  const given = fc
    .tuple(row, fieldsOf(model))
    .map(([values, names]) => Object.fromEntries(names.map((name) => [name, values[name]])))
  const targeted = { query: queryOf(model), returning: fc.boolean() }
  return fc.oneof(
    fc.record({
      kind: fc.constantFrom('insertMany', 'insertOrIgnoreMany', 'upsertMany'),
      rows: fc.array(row, { maxLength: 3 }),
    }),
    fc.record({
      kind: fc.constant('update'),
      ...targeted,
      changes: fc.oneof(given, fc.constant(CALCULATED[model.name])),
    }),
    fc.record({
      kind: fc.constantFrom('delete', ...(model.table.roles.deletedAt ? ['restore'] : [])),
      ...targeted,
      permanent: fc.boolean(),
    }),
  )
})

/** Writes that name rows by their keys, or follow a relation. */
export const keyedWrites = onAnyModel((model) =>
  fc.oneof(
    fc.record({
      kind: fc.constant('updateMany'),
      query: queryOf(model).map(Q.clear('limit', 'offset')),
      fields: fieldsOf(model),
      each: fc.array(choiceOf(model), { maxLength: 4 }),
    }),
    { weight: 4, arbitrary: fc.oneof(...LINKABLE[model.name].map((name) => overRelation(model, name))) },
  ),
)
