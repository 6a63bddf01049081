import { expect, onTestFinished } from 'vitest'
import { Db } from 'sequent-orm'
import { rightOf } from '../../support/databases.js'
import { Account, ACCOUNTS, OPENING_BALANCE, openLedger, termsOf, Transfer, transfer } from './ledger.mjs'
import { MINUTES } from './processes.js'

/** Checks the books against what each transfer was told: `Right`, or the tag of its `Left`. */
export const audit = async (db: Db.Db, outcomes: ReadonlyMap<number, string>) => {
  const stored = new Set(rightOf(await Db.findAll(Transfer)({ db })()).map(({ id }) => id as number))
  const accounts = rightOf(await Db.findAll(Account)({ db })()) as Array<{ id: number; balance: number }>
  const expected = Array<number>(ACCOUNTS).fill(OPENING_BALANCE)
  for (const { from, to, amount } of [...stored].map(termsOf)) {
    expected[from]! -= amount
    expected[to]! += amount
  }
  expect(accounts.reduce((total, { balance }) => total + balance, 0)).toBe(ACCOUNTS * OPENING_BALANCE)
  expect(accounts.toSorted((a, b) => a.id - b.id).map(({ balance }) => balance)).toEqual(expected)
  const misled = [...outcomes].filter(([id, told]) => told !== 'CommitUnknown' && (told === 'Right') !== stored.has(id))
  expect(misled).toEqual([])
  const counts: Record<string, number> = {}
  for (const told of outcomes.values()) counts[told] = (counts[told] ?? 0) + 1
  expect(Object.keys(counts).filter((told) => !['Right', 'Refused', 'CommitUnknown'].includes(told))).toEqual([])
  expect(counts.Right).toBeGreaterThan(outcomes.size * 0.9)
  expect(Db.poolFigures(db).filter(({ inUse, waiting }) => inUse + waiting > 0)).toEqual([])
  return counts
}

/** Starts every transfer at once. `disturb` is called, one call at a time, as each twentieth of them ends. */
export const transfersUnder = async (
  source: (options: object) => Db.Source,
  count: number,
  disturb: (step: number) => Promise<unknown>,
) => {
  const unhandled: Array<unknown> = []
  const note = (reason: unknown) => unhandled.push(reason)
  process.on('unhandledRejection', note)
  const retries: Record<string, number> = {}
  const commits: Record<string, number> = {}
  const logger = (event: Db.LogEvent) => {
    if (event._tag === 'Retry') retries[event.error._tag] = (retries[event.error._tag] ?? 0) + 1
    if (event._tag === 'Statement' && event.sql === 'COMMIT' && !event.error)
      commits[event.host] = (commits[event.host] ?? 0) + 1
  }
  const db = rightOf(await Db.connect(source({ logger, pool: { acquireTimeoutMs: 20 * MINUTES } }))())
  onTestFinished(() => Db.close(db)().then(() => void process.off('unhandledRejection', note)))
  rightOf(await openLedger({ db })())
  const outcomes = new Map<number, string>()
  let disturbing: Promise<unknown> = Promise.resolve()
  await Promise.all(
    Array.from({ length: count }, async (_, id) => {
      const outcome = await transfer(id)({ db })()
      const step = (outcomes.set(id, outcome._tag === 'Right' ? 'Right' : outcome.left._tag).size * 20) / count
      if (Number.isInteger(step) && step < 20) disturbing = disturbing.then(() => disturb(step))
    }),
  )
  await disturbing
  const counts = await audit(db, outcomes)
  expect(unhandled).toEqual([])
  expect(retries.ConnectionError).toBeGreaterThan(0)
  console.log(JSON.stringify({ outcomes: counts, retries, commits }))
  return commits
}
