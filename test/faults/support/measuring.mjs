/** Streams rows, or runs queries of distinct shapes, in a process of its own, and prints what that took of memory. */
import { pipe } from 'fp-ts/lib/function.js'
import { Column as C, Db, Model as M, Query as Q, Where as W } from 'sequent-orm'

const { kind, url, options, rows, shapes } = JSON.parse(process.argv[2])
const { Item } = M.schema({ Item: M.table('items', { id: C.primaryKey(C.integer()), name: C.text() }) }, {})

const rightOf = (outcome) => {
  if (outcome._tag === 'Left') throw new Error(outcome.left.message)
  return outcome.right
}

const CONNECTIONS = 2
const source = (await import(`sequent-orm/${kind}`))[kind](url, { ...options, pool: { max: CONNECTIONS } })
const db = rightOf(await Db.connect(source)())

const stream = async () => {
  let total = 0
  for await (const row of Db.stream(pipe(Q.from(Item), Q.where({ id: W.lte(rows) })))({ db })) total += rightOf(row).id
  return { total, peakKb: process.resourceUsage().maxRSS }
}

const ON_SERVER = {
  postgres: Db.sql`SELECT count(*) AS "Value" FROM pg_prepared_statements`,
  mysql: Db.sql`SHOW GLOBAL STATUS LIKE 'Prepared_stmt_count'`,
}

/** A limit is written into the SQL, so each is a new shape and a new statement. */
const vary = async () => {
  const samples = []
  let done = 0
  for (let tenth = 1; tenth <= 10; tenth++) {
    const work = async () => {
      while (done < (shapes * tenth) / 10)
        rightOf(await Db.findAll(pipe(Q.from(Item), Q.where({ id: 1 }), Q.limit(++done)))({ db })())
    }
    await Promise.all(Array.from({ length: CONNECTIONS }, work))
    globalThis.gc()
    const onServer =
      kind in ON_SERVER ? Number(rightOf(await Db.execute(ON_SERVER[kind])({ db })()).rows[0].Value) : undefined
    const { heapUsed, rss } = process.memoryUsage()
    samples.push({ heapKb: heapUsed >> 10, rssKb: Math.round(rss / 1024), plans: db.plans.size, onServer })
  }
  return samples
}

console.log(JSON.stringify(await (rows === undefined ? vary() : stream())))
await Db.close(db)()
