/** The tests that run at two sizes: a small one for every change, and the full one. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { expect, onTestFinished, test } from 'vitest'
import { Db } from 'sequent-orm'
import { sqlite } from 'sequent-orm/sqlite'
import { sessionOf } from '../../../src/effects/session.js'
import { rightOf } from '../../support/databases.js'
import { audit, transfersUnder } from './audit.js'
import { openLedger } from './ledger.mjs'
import { numbersOn } from './numbers.js'
import { MINUTES, runProgram, Sandbox } from './processes.js'
import { STARTERS } from './servers.js'

const ENGINES = ['sqlite3', 'better-sqlite3'] as const
const LONG = { timeout: 45 * MINUTES }

const scratchFile = () => {
  const box = new Sandbox()
  onTestFinished(() => box.remove('SIGKILL'))
  return box.path('test.sqlite')
}

export const transferTests = (count: number) => {
  test.for(Object.entries(STARTERS))(
    `${count} transfers on %s, with connections killed and a crash`,
    LONG,
    async ([, start]) => {
      const server = await start()
      onTestFinished(server.remove)
      const disturb = (step: number) => (step === 6 ? server.crash().then(server.start) : server.killConnections(3))
      await transfersUnder((options) => server.source(server.url, options), count, disturb)
    },
  )

  test.for(ENGINES)(
    `${count} transfers on a file that two processes of %s share, and one is killed`,
    LONG,
    async (engine) => {
      const file = scratchFile()
      const db = rightOf(await Db.connect(sqlite(file, { engine }))())
      onTestFinished(Db.close(db))
      rightOf(await openLedger({ db })())
      const outcomes = new Map<number, string>()
      const work = async (first: number, killAfter: number) => {
        const args = [
          new URL('transferring.mjs', import.meta.url).pathname,
          JSON.stringify({ file, engine, first, count: count / 2, awaitsDeath: killAfter < count }),
        ]
        const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] })
        onTestFinished(() => void child.kill('SIGKILL'))
        const exited = once(child, 'exit')
        let lines = 0
        for await (const line of createInterface(child.stdout)) {
          const [id, told] = line.split(' ')
          outcomes.set(Number(id), told!)
          if (++lines === killAfter) child.kill('SIGKILL')
        }
        const [code, signal] = await exited
        return { ended: code ?? signal, lines }
      }
      const [survivor, victim] = await Promise.all([work(0, Infinity), work(count / 2, count / 20)])
      expect([survivor, victim.ended]).toEqual([{ ended: 0, lines: count / 2 }, 'SIGKILL'])
      console.log(JSON.stringify({ outcomes: await audit(db, outcomes) }))
    },
  )
}

export const TARGETS = [...Object.keys(STARTERS), ...ENGINES]

/** Makes a database with a table of items, and gives the function that measures a program on it. */
export const withItems = async (target: string, rows: number) => {
  const server = await STARTERS[target]?.()
  if (server !== undefined) onTestFinished(server.remove)
  const [url, options] = server === undefined ? [scratchFile(), { engine: target as 'sqlite3' }] : [server.url, {}]
  const db = rightOf(await Db.connect((server?.source ?? sqlite)(url, options))())
  const kind = db.dialect.name
  const raw = (sql: string) => sessionOf({ db }).use('write', (runner) => runner.run({ sql, parameters: [] }, false))
  await raw('CREATE TABLE items (id INTEGER PRIMARY KEY, name VARCHAR(50) NOT NULL)')
  const name = kind === 'sqlite' ? "'the item with number ' || n" : "CONCAT('the item with number ', n)"
  await raw(`INSERT INTO items SELECT n, ${name} FROM (${numbersOn(db.dialect.title, rows)}) AS numbers`)
  await Db.close(db)()
  return (input: object) => runProgram('measuring.mjs', { kind, url, options, ...input })
}

export const shapeTests = (shapes: number) =>
  test.for(TARGETS)(`${shapes} query shapes on %s leave the caches bounded`, LONG, async (target) => {
    const samples: Array<Record<'heapKb' | 'rssKb' | 'plans' | 'onServer', number>> = await (
      await withItems(target, 10)
    )({ shapes })
    const most = (name: keyof (typeof samples)[number], from = 0, to = 10) =>
      Math.max(...samples.slice(from, to).map((sample) => sample[name] ?? 0))
    console.log(
      JSON.stringify({
        target,
        early: samples[2],
        last: samples.at(-1),
        plans: most('plans'),
        onServer: most('onServer'),
      }),
    )
    expect(most('plans')).toBeLessThanOrEqual(2000)
    expect(most('heapKb', 5)).toBeLessThan(most('heapKb', 0, 5) * 1.2)
    if (!(target in STARTERS)) return expect(most('rssKb', 5)).toBeLessThan(most('rssKb', 0, 5) * 1.5)
    // PostgreSQL counts one connection's statements, and the others those of both.
    expect(most('onServer')).toBeGreaterThan(0)
    expect(most('onServer')).toBeLessThanOrEqual(target === 'PostgreSQL' ? 256 : 512)
  })
