/** Makes transfers on a SQLite file, all at once, and prints each outcome as soon as it is known. */
import { Db } from 'sequent-orm'
import { sqlite } from 'sequent-orm/sqlite'
import { transfer } from './ledger.mjs'

const { file, engine, first, count, awaitsDeath } = JSON.parse(process.argv[2])
const { right: db } = await Db.connect(sqlite(file, { engine, pool: { acquireTimeoutMs: 1_200_000 } }))()
await Promise.all(
  Array.from({ length: count }, async (_, index) => {
    const outcome = await transfer(first + index)({ db })()
    process.stdout.write(`${first + index} ${outcome.left?._tag ?? 'Right'}\n`)
  }),
)
process.exitCode = Db.poolFigures(db).some(({ inUse }) => inUse > 0) ? 1 : 0
await Db.close(db)()
if (awaitsDeath) setTimeout(() => undefined, 600_000)
