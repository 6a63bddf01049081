// Parts the cost of the transaction workload between Sequent and the fp-ts combinator that joins its two writes.
// Usage: node composing.js [database ...]
import assert from 'node:assert/strict'
import byHand, { event, INSERT, UPDATE } from './contenders/by-hand.js'
import core from './contenders/core.js'
import { drivers } from './contenders/drivers.js'
import { fill, orThrow } from './data.js'
import { databases } from './databases.js'
import { interleaved, summarise } from './measure.js'
import { chosenDatabases } from './options.js'
import { load } from './project.js'
import { BASELINE } from './report.js'
import { others } from './workloads.js'

const { Db } = load('sequent-orm')
const E = load('fp-ts/lib/Either.js')
const { pipe } = load('fp-ts/lib/function.js')
const RTE = load('fp-ts/lib/ReaderTaskEither.js')

/** The hand-written statements as the barest effects, with none of Sequent. */
const tapped = (database, { url }) => {
  const { spell, transaction, close } = drivers[database](url)
  const [insert, update] = [INSERT, UPDATE].map((sql) => spell(sql))
  const statement = (sql, values) => (run) => async () => E.right(await run(sql, values))
  const program = ({ kind, amount }, id) =>
    pipe(
      statement(insert, [kind, amount]),
      RTE.tap(() => statement(update, [amount, id])),
    )
  return {
    transaction: async (row, id) => event(orThrow(await transaction((run) => program(row, id)(run)()))[0]),
    close,
  }
}

const awaiting = (first, next) => (environment) => async () => {
  const outcome = await first(environment)()
  if (E.isLeft(outcome)) return outcome
  const later = await next()(environment)()
  return E.isLeft(later) ? later : outcome
}

const contenders = {
  [BASELINE]: byHand,
  'by hand, with RTE.tap': tapped,
  'Sequent, with await': (database, place) => core(database, place, awaiting),
  'Sequent, with RTE.tap': core,
}

for (const database of chosenDatabases(process.argv.slice(2), Object.keys(databases), ['sqlite3', 'better-sqlite3'])) {
  const place = await databases[database]()
  const clients = {}
  try {
    orThrow(await Db.using(place.source, (db) => async () => E.right(await fill(db)))())
    for (const [name, connect] of Object.entries(contenders)) {
      clients[name] = await connect(database, place)
      const { id, ...row } = await others.transaction(clients[name], 7)
      assert.deepEqual([typeof id, row], ['number', { kind: 'kind 7', amount: 7 }], name)
    }
    const samples = await interleaved(clients, others.transaction, { rounds: 31, milliseconds: 100 })
    console.log(`${database}: time over the hand-written driver's, as the median (quartiles) of the rounds`)
    for (const [name, { ratio, low, high, time }] of Object.entries(summarise(samples, BASELINE)))
      console.log(
        `  ${name.padEnd(22)} ${ratio.toFixed(2)} (${low.toFixed(2)}–${high.toFixed(2)})  ${time.toFixed(0)} µs`,
      )
  } finally {
    for (const client of Object.values(clients)) await client.close()
    await place.drop()
  }
}
