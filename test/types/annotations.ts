/** The types with which users annotate their own code. */
import { pipe } from 'fp-ts/lib/function.js'
import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
import { Column as C, Db, type Dialect, Expr as E, type Model as M, Query as Q, Where as W } from 'sequent-orm'
import { sqlite } from 'sequent-orm/sqlite'
import { Post, same, Tag, User } from './schema.js'

type TagRow = { readonly id: number; readonly name: string }

const named: Q.Query<Q.Over<{ name: string }>> = pipe(Q.over<{ name: string }>(), Q.where({ name: W.ne('') }))
const sorted = (field: Q.FieldName<typeof Tag>, direction: Q.Direction): Q.Query<Q.ShapeOf<typeof Tag>> =>
  pipe(Q.from(Tag), Q.merge(named), Q.orderBy(field, direction))
// @ts-expect-error no such field
sorted('title', 'asc')

const firstPage = <Query extends Q.AnyQuery>(query: Query): Db.Effect<Db.CursorPage<Q.Result<Query>>> =>
  Db.findByCursor(query, { first: 20 })
const page = firstPage(sorted('name', 'asc'))
same<Db.Effect<Db.CursorPage<TagRow>>>()(page)

const repository = <Model extends M.AnyModel>(model: Model) => ({
  find: (key: Db.KeyValue<Model>) => Db.findByKey(model, key),
  add: (row: M.Insert<Model>) => Db.insert(model, row),
})
same<Db.Effect<TagRow>>()(repository(Tag).add({ name: 'a' }))
// @ts-expect-error the key is a number
repository(Tag).find('1')
// @ts-expect-error a query is no model
repository(Q.from(Tag))

const rename = (changes: Db.Changes<typeof Tag>) => Db.update(Tag, changes)
// @ts-expect-error a name is text
rename({ name: 1 })

const hooks: Db.Hooks<typeof Tag> = { beforeInsert: (tag) => RTE.of({ name: tag.name.trim() }) }
Db.withHooks(Tag, hooks)
// @ts-expect-error hooks of another model
Db.withHooks(Post, hooks)

const adult: W.Test<number | null> = W.not(W.lt(18))
const nextAge = (user: Q.Refs<typeof User>): E.Expression<number | null> => E.add(user.age, 1)
pipe(Q.from(User), Q.where({ age: adult }), Q.orderBy(nextAge))

same<C.Column<string | null, 'optional'>>()(C.nullable(C.text()))

const source: Db.Source = sqlite(':memory:')
const dialect: Dialect = source.dialect
// @ts-expect-error a source has to be connected first
Db.count(Tag)({ db: source })
// @ts-expect-error how a source connects is internal
void source.primaries
// @ts-expect-error how a dialect spells SQL is internal
void dialect.syntax
