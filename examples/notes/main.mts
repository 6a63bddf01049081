/** Serves the notes from a database in memory, which has one member. */
import { pipe } from 'fp-ts/lib/function.js'
import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
import { Db } from 'sequent-orm'
import { sqlite } from 'sequent-orm/sqlite'
import { notesServer } from './http.mjs'
import { Member, schema } from './schema.mjs'

const connected = await Db.connect(sqlite(':memory:'))()
if (connected._tag === 'Left') throw new Error(connected.left.message)
const db = connected.right

const filled = await pipe(
  Db.sync(schema),
  RTE.flatMap(() => Db.insert(Member, { tenantId: 1, name: 'Ada', written: 0 })),
)({ db })()
if (filled._tag === 'Left') throw new Error(filled.left.message)

const port = Number(process.env['PORT'] ?? 3000)
notesServer(db).listen(port, '127.0.0.1', () => console.log(`Listening on http://127.0.0.1:${port}`))
