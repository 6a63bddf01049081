import { orThrow, schema } from '../data.js'
import { load } from '../project.js'

const { Db, Query: Q, Where: W } = load('sequent-orm')
const { flow, pipe } = load('fp-ts/lib/function.js')
const RTE = load('fp-ts/lib/ReaderTaskEither.js')
const { Album, Counter, Event, Invoice, Track } = schema

const tapping = (first, next) => pipe(first, RTE.tap(next))

export default async (_, { source }, inOrder = tapping) => {
  const db = orThrow(await Db.connect(source)())
  const run = (effect) => effect({ db })().then(orThrow)
  const after = (model, id, count) => pipe(Q.from(model), Q.where({ id: W.gt(id) }), Q.orderBy('id'), Q.limit(count))
  const update = (id, amount) => Db.update(pipe(Q.from(Counter), Q.where({ id })), { amount })
  return {
    byKey: (id) => Db.findByKey(Track, id)({ db })().then((found) => orThrow(found).value),
    page: (id) => run(Db.findAll(after(Track, id, 50))),
    all: () => run(Db.findAll(pipe(Q.from(Track), Q.orderBy('id')))),
    withParents: (id) => run(Db.findAll(pipe(after(Track, id, 100), Q.include('album', Q.include('artist'))))),
    withChildren: (id) =>
      run(Db.findAll(pipe(after(Invoice, id, 50), Q.include('lines', flow(Q.orderBy('id'), Q.include('track')))))),
    topThree: (id) =>
      run(
        Db.findAll(
          pipe(after(Album, id, 50), Q.include('tracks', flow(Q.orderBy('milliseconds', 'desc'), Q.limit(3)))),
        ),
      ),
    insert: (row) => run(Db.insert(Event, row)),
    insertMany: (rows) => run(Db.insertMany(Event, rows)),
    update: (id, amount) => run(update(id, amount)),
    transaction: (row, id) => run(Db.transaction(inOrder(Db.insert(Event, row), () => update(id, row.amount)))),
    close: Db.close(db),
  }
}
