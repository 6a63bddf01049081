/** The schema of the generated tests: each portable column type, kind of key, relation and implied scope. */
import { pipe } from 'fp-ts/lib/function.js'
import { Column as C, Model as M, Query as Q, Where as W } from 'sequent-orm'

const { nullable } = C

export const shop = M.schema(
  {
    Customer: M.table(
      'customers',
      {
        id: C.id(),
        name: pipe(C.text(30), C.named('full "name"?')),
        age: nullable(C.integer()),
        active: C.boolean(),
        tier: nullable(C.enumOf(['silver', 'gold', "o'd"])),
        born: nullable(C.date()),
        referrerId: nullable(C.integer()),
      },
      { indexes: [{ fields: ['referrerId'] }] },
    ),
    Card: M.table('cards', {
      token: C.primaryKey(C.uuid()),
      customerId: C.unique(nullable(C.integer())),
      pin: nullable(C.binary(8)),
      opens: nullable(C.time()),
      settings: nullable(C.json()),
      balance: nullable(C.decimal(24, 4)),
    }),
    Order: M.table(
      'order',
      {
        id: C.id(),
        customerId: C.integer(),
        total: C.decimal(8, 2),
        weight: nullable(C.float()),
        serial: nullable(C.bigint()),
        placedAt: nullable(C.timestamp()),
        paid: nullable(C.boolean()),
        deletedAt: C.deletedAt(),
      },
      { indexes: [{ fields: ['customerId', 'id'] }] },
    ),
    Product: M.table(
      'products',
      {
        code: C.primaryKey(C.text(30)),
        title: nullable(C.text()),
        stock: C.integer(16),
        cost: nullable(C.decimal(6, 3)),
      },
      {
        defaultScope: pipe(
          Q.over<{ stock: number; cost: string | null }>(),
          Q.where({ stock: W.ne(3) }),
          Q.orderBy('stock', 'desc'),
          Q.omit('cost'),
        ),
      },
    ),
    Line: M.table('lines', {
      orderId: C.primaryKey(C.integer()),
      code: C.primaryKey(C.text(30)),
      quantity: nullable(C.integer()),
    }),
    Parcel: M.table('parcels', {
      id: pipe(C.bigint(), C.primaryKey),
      orderId: nullable(C.integer()),
      code: nullable(C.text(30)),
      sentAt: C.timestamp({ zoned: false }),
    }),
    Note: M.table(
      'notes',
      { id: C.id(), about: C.text(30), aboutId: C.integer(), body: nullable(C.text()) },
      { indexes: [{ fields: ['about', 'aboutId'] }] },
    ),
  },
  {
    Customer: {
      orders: M.hasMany('Order', 'customerId'),
      paidOrders: M.hasMany('Order', 'customerId', {
        scope: pipe(Q.over<{ paid: boolean | null; id: number }>(), Q.where({ paid: true }), Q.orderBy('id', 'desc')),
      }),
      latestOrder: M.hasOne('Order', 'customerId', { scope: pipe(Q.over<{ id: number }>(), Q.orderBy('id', 'desc')) }),
      card: M.hasOne('Card', 'customerId'),
      referrer: M.belongsTo('Customer', 'referrerId'),
      referred: M.hasMany('Customer', 'referrerId'),
      notes: M.hasMany('Note', 'aboutId', { match: { about: 'customer' } }),
    },
    Card: { customer: M.belongsTo('Customer', 'customerId') },
    Order: {
      customer: M.belongsTo('Customer', 'customerId'),
      lines: M.hasMany('Line', 'orderId'),
      firstLine: M.hasOne('Line', 'orderId', { scope: pipe(Q.over<{ code: string }>(), Q.orderBy('code')) }),
      products: M.belongsToMany('Product', 'Line', 'orderId', 'code'),
      notes: M.hasMany('Note', 'aboutId', { match: { about: 'order' } }),
    },
    Product: { orders: M.belongsToMany('Order', 'Line', 'code', 'orderId'), lines: M.hasMany('Line', 'code') },
    Line: {
      order: M.belongsTo('Order', 'orderId'),
      product: M.belongsTo('Product', 'code'),
      parcels: M.hasMany('Parcel', ['orderId', 'code']),
    },
    Parcel: { line: M.belongsTo('Line', ['orderId', 'code']) },
    Note: {
      customer: M.belongsTo('Customer', 'aboutId', { match: { about: 'customer' } }),
      order: M.belongsTo('Order', 'aboutId', { match: { about: 'order' } }),
    },
  },
)

export const { Customer, Card, Order, Product, Line, Parcel, Note } = shop
