/** Runs generated cases on a database and on the interpreter. A disagreement is shrunk, first its case and then its rows. */
import { inspect } from 'node:util'
import fc from 'fast-check'
import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
import { expect } from 'vitest'
import { compile, Db, Query as Q } from 'sequent-orm'
import { Arbitrary, insertDataSet, rolledBack } from 'sequent-orm/testing'
import { World } from '../../../src/testing/interpreter/world.js'
import type { TestDatabase } from '../../support/databases.js'
import { SEED } from '../../support/seed.js'

export const DEEP = Boolean(process.env.DEEP)

export const TIMEOUT = DEEP ? 86_400_000 : 900_000

const MOST_REPORTS = DEEP ? 20 : 1

export const print = (value: unknown) => inspect(value, { depth: null, breakLength: 160, compact: 5 })

export const forAnyModel = <A>(schema, make: (model) => fc.Arbitrary<A>) => fc.oneof(...Object.values(schema).map(make))

const UNSEEN = 'left out: overflow in a row that is not returned'

/** Counts what the compared cases were like, so that a run which tested nothing fails. */
export class Tally {
  readonly counts: Record<string, number> = {}

  add(...labels: ReadonlyArray<string | false>) {
    for (const label of labels) if (label !== false) this.counts[label] = this.of(label) + 1
  }

  of(label: string) {
    return this.counts[label] ?? 0
  }

  expectPercentages(least: Readonly<Record<string, number>>) {
    expect(this.of(UNSEEN) / this.of('compared')).toBeLessThan(0.005)
    for (const [label, percent] of Object.entries(least)) {
      expect((100 * this.of(label)) / this.of('compared'), `${label} in ${print(this.counts)}`).toBeGreaterThanOrEqual(
        percent,
      )
    }
  }
}

export interface Bench {
  readonly db: Db.Db
  readonly data
  readonly world: World
  readonly tally: Tally
}

/** The databases are free to differ after these, so such a case is not run, and does not count. */
export const isDetermined = ({ world, tally }: Bench) => {
  const open = (['open choice', 'inexact', 'overflow'] as const).find((event) => world.events.has(event))
  if (open !== undefined) tally.add(`left out: ${open}`)
  return open === undefined
}

const calculates = (query) => /operation: (add|subtract|multiply|abs)|name: sum|Cast\(/.test(Q.Show.show(query))

/** A database may calculate with a row that it then leaves out, and overflow there. `expectPercentages` keeps this rare. */
export const overflowsUnseen = ({ tally }: Bench, query, outcome) => {
  const overflows = outcome._tag === 'Left' && /overflow|out of range/i.test(outcome.left.message) && calculates(query)
  if (overflows) tally.add(UNSEEN)
  return overflows
}

/** On PostgreSQL an overflow would spoil the transaction that holds the rows, so it gets a savepoint. */
export const guarded = <A>(db: Db.Db, query, effect: Db.Effect<A>) =>
  (db.dialect.name === 'postgres' && calculates(query) ? Db.transaction(effect) : effect)({ db })()

export const disagreement = ({ db }: Bench, query, expected: unknown, actual: unknown) => {
  const compiled = compile(db.dialect)(query)
  const statements = compiled._tag === 'Right' ? [compiled.right, ...compiled.right.includes] : []
  const sql = statements.map(({ sql, parameters }) => `${sql} -- ${print(parameters)}`)
  return [`interpreter: ${print(expected)}`, `database: ${print(actual)}`, ...sql].join('\n')
}

/** Gives what is wrong, or nothing. */
export type Check<Case> = (bench: Bench, item: Case) => Promise<string | undefined>

export const compareOn = async <Case>(
  on: TestDatabase,
  schema,
  cases: fc.Arbitrary<Case>,
  check: Check<Case>,
  { count, perDataSet }: { count: number; perDataSet: number },
) => {
  const dataSets = Arbitrary.dataSet(schema)
  const withRows = <A>(
    data,
    tally: Tally,
    work: (attempt: (item: Case) => Promise<string | undefined>) => Promise<A>,
  ) => {
    const world = new World(data, on.name !== 'postgres')
    const attempt = (db: Db.Db) => (item: Case) => {
      world.events.clear()
      return check({ db, data, world, tally }, item)
    }
    return on.run(
      rolledBack(
        RTE.flatMap(insertDataSet(schema, data), () => ({ db }) => async () => ({
          _tag: 'Right',
          right: await work(attempt(db)),
        })),
      ),
    )
  }
  // On PostgreSQL a failed statement spoils its transaction, so each attempt at shrinking has one of its own.
  const faultOf = (data, item: Case) => withRows(data, new Tally(), (attempt) => attempt(item))

  const shrunk = async (data, first: fc.Parameters<unknown>, path: string) => {
    const limited = { ...first, numRuns: 1, interruptAfterTimeLimit: 10_000 }
    const small = await fc.check(
      fc.asyncProperty(cases, async (item) => !(await faultOf(data, item))),
      { ...limited, path },
    )
    const [item] = small.counterexample ?? [fc.sample(cases, { ...first, numRuns: 1, path })[0]]
    const few = await fc.check(
      fc.asyncProperty(dataSets, async (rows) => !(await faultOf(rows, item))),
      limited,
    )
    const [rows] = few.counterexample ?? [data]
    const present = Object.entries(rows).filter(([, some]) => some.length > 0)
    return [fc.stringify(item), `rows: ${print(Object.fromEntries(present))}`, await faultOf(rows, item)].join('\n')
  }

  const tally = new Tally()
  const reports: Array<string> = []
  for (let round = 0; tally.of('compared') < count && reports.length < MOST_REPORTS; round++) {
    const settings = { seed: SEED + round, unbiased: true }
    const [data] = fc.sample(dataSets, { ...settings, numRuns: 1 })
    const before = tally.of('compared')
    const index = await withRows(data, tally, async (attempt) => {
      for (const [index, item] of fc.sample(cases, { ...settings, numRuns: perDataSet }).entries()) {
        if ((await attempt(item)) !== undefined) return index
      }
    })
    if (index === undefined) expect(tally.of('compared')).toBeGreaterThan(before)
    else
      reports.push(`${on.name} disagrees with FC_SEED=${settings.seed}\n${await shrunk(data, settings, String(index))}`)
    // A deep run is long, so it says what it finds, and how far it is, as it goes.
    if (DEEP && index !== undefined) console.log(reports.at(-1))
    if (DEEP && round % 4 === 3) console.log(`${on.name}: ${tally.of('compared')} of ${count}`)
  }
  if (DEEP) console.log(on.name, tally.counts)
  if (reports.length > 0) throw new Error(reports.join('\n\n'))
  return tally
}
