// Usage: node scaling.js [database ...]. What ten times the rows costs, each size in a process of its own.
import { execFileSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { orThrow, schema } from './data.js'
import { databases } from './databases.js'
import { load } from './project.js'

const { Db, Query: Q } = load('sequent-orm')

const timed = async (work) => {
  const start = performance.now()
  await work()
  return { ms: performance.now() - start, mb: process.resourceUsage().maxRSS / 1024 }
}

const tasks = {
  'bulk insert': (run, length) => {
    const rows = Array.from({ length }, (_, n) => ({ kind: `kind ${n % 10}`, amount: n }))
    return timed(() => run(Db.insertMany(schema.Event, rows)))
  },
  include: async (run, length) => {
    await run(Db.insertMany(schema.Artist, [{ name: 'a' }]))
    for (let done = 0; done < length; done += 10_000) {
      const albums = await run(
        Db.insertMany(
          schema.Album,
          Array.from({ length: 1000 }, () => ({ title: 't', artistId: 1 })),
        ),
      )
      const track = (_, n) => ({ name: 'n', albumId: albums[n % 1000].id, milliseconds: n, bytes: n, price: '0.99' })
      await run(Db.insertMany(schema.Track, Array.from({ length: 10_000 }, track)))
    }
    return timed(() => run(Db.findAll(Q.include('tracks')(schema.Album))))
  },
}

const runOne = async (database, task, length) => {
  const place = await databases[database]()
  const db = orThrow(await Db.connect(place.source)())
  const run = (effect) => effect({ db })().then(orThrow)
  try {
    await run(Db.sync(schema))
    console.log(JSON.stringify(await tasks[task](run, Number(length))))
  } finally {
    await Db.close(db)()
    await place.drop()
  }
}

const [, , first, ...rest] = process.argv
if (first === '--one') await runOne(...rest)
else {
  const inChild = (...args) =>
    JSON.parse(execFileSync(process.execPath, [fileURLToPath(import.meta.url), '--one', ...args]))
  for (const database of first === undefined ? Object.keys(databases) : [first, ...rest]) {
    for (const [task, rows] of Object.entries({ 'bulk insert': 100_000, include: 30_000 })) {
      const [small, large] = [rows, rows * 10].map((length) => inChild(database, task, String(length)))
      const growth = (part) =>
        `${small[part].toFixed(0)} to ${large[part].toFixed(0)} (x${(large[part] / small[part]).toFixed(1)})`
      console.log(`${database}, ${task} of ${rows} and ${rows * 10} rows: ms ${growth('ms')}; peak MB ${growth('mb')}`)
    }
  }
}
