// Usage: node scaling.js [database ...]. What ten times the rows costs, with each run in a process of its own.
import { execFileSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { orThrow, schema } from './data.js'
import { databases, sourceOf } from './databases.js'
import { quantile } from './measure.js'
import { chosenDatabases } from './options.js'
import { load } from './project.js'

const { Db, Query: Q, Where: W } = load('sequent-orm')
const { pipe } = load('fp-ts/lib/function.js')
const { Album, Artist, Event, Track } = schema

const SIZES = [100_000, 1_000_000]
const TRACKS_AN_ALBUM = 10
const RUNS = 3

const rowsOf = (length, row) => Array.from({ length }, (_, n) => row(n))

const tasks = {
  'bulk insert': (length) =>
    Db.insertMany(
      Event,
      rowsOf(length, (n) => ({ kind: `kind ${n % 10}`, amount: n })),
    ),
  include: (length) =>
    Db.findAll(pipe(Q.from(Album), Q.where({ id: W.lte(length / TRACKS_AN_ALBUM) }), Q.include('tracks'))),
}

const connected = async (source, work) => {
  const db = orThrow(await Db.connect(source)())
  return work((effect) => effect({ db })().then(orThrow)).finally(Db.close(db))
}

const measureHere = (database, url, task, length) =>
  connected(sourceOf[database](url), async (run) => {
    await run(tasks[task](10_000))
    const effect = tasks[task](Number(length))
    const start = performance.now()
    const rows = await run(effect)
    const figures = { ms: performance.now() - start, MiB: process.resourceUsage().maxRSS / 1024 }
    const count = rows.reduce((total, { tracks }) => total + (tracks?.length ?? 1), 0)
    if (count !== Number(length)) throw new Error(`${task} gave ${count} rows of ${length}`)
    console.log(JSON.stringify(figures))
  })

const fill = async (run) => {
  const most = SIZES.at(-1)
  const insert = (model, length, row) => run(Db.insertMany(model, rowsOf(length, row), { returning: false }))
  await run(Db.sync(schema))
  await insert(Artist, 1, () => ({ name: 'artist' }))
  await insert(Album, most / TRACKS_AN_ALBUM, (n) => ({ title: `album ${n}`, artistId: 1 }))
  await insert(Track, most, (n) => ({
    name: `track ${n}`,
    albumId: Math.floor(n / TRACKS_AN_ALBUM) + 1,
    milliseconds: n,
    bytes: n,
    price: '0.99',
  }))
}

const measure = async (database) => {
  const place = await databases[database]()
  const inChild = (task, length) =>
    JSON.parse(
      execFileSync(process.execPath, [fileURLToPath(import.meta.url), '--one', database, place.url, task, length]),
    )
  try {
    await connected(place.source, fill)
    await place.analyse?.()
    for (const task of Object.keys(tasks)) {
      const runs = rowsOf(RUNS, () => SIZES.map((length) => inChild(task, length)))
      const growth = (unit) => {
        const [small, large] = SIZES.map((_, size) =>
          quantile(
            runs.map((run) => run[size][unit]),
            0.5,
          ),
        )
        return `${small.toFixed(0)} to ${large.toFixed(0)} ${unit} (${(large / small).toFixed(1)} times)`
      }
      console.log(`${database}, ${task} of ${SIZES.join(' and ')} rows: ${growth('ms')}, peak ${growth('MiB')}`)
    }
  } finally {
    await place.drop()
  }
}

const asked = process.argv.slice(2)
if (asked[0] === '--one') await measureHere(...asked.slice(1))
else for (const database of chosenDatabases(asked, Object.keys(databases))) await measure(database)
