/** Takes one migration up or down, and keeps the ledger true whenever it stops. */
import { has } from '../compile/schema/definitions.js'
import { messageOf } from '../dialects/shared/errors.js'
import { inSchemaTransaction, isConcurrent } from '../effects/schema/apply.js'
import type { Session } from '../effects/session.js'
import { Failure } from '../model/failure.js'
import { deleteEntry, type Entry, insertEntry, type Progress, updateEntry } from './ledger.js'
import { type Migration, type Steps, stop } from './migration.js'
import { brief, describeProgress, type Direction, failedIn, howToResolve, type Report } from './report.js'
import { causeOf, placeOf, runSteps, type Witness } from './steps.js'

export interface Job {
  readonly migration: Migration
  readonly direction: Direction
  readonly steps: Steps
  readonly transaction: boolean | undefined
  /** Its row in the ledger while it counts as applied. */
  readonly entry: Entry
}

const isLost = (thrown: unknown): boolean =>
  thrown instanceof Failure && ['ConnectionError', 'CommitUnknown'].includes(thrown.error._tag)

const onlyWritesRows = (step: Steps[number]): boolean =>
  typeof step === 'string' && /^(INSERT|UPDATE|DELETE|REPLACE)\b/i.test(step)

const isAtomic = ({ transaction, steps }: Job, { dialect }: Session): boolean =>
  (has(dialect, 'transactions') || steps.every(onlyWritesRows)) &&
  transaction !== false &&
  !(has(dialect, 'concurrent indexes') && steps.some((step) => typeof step === 'object' && isConcurrent(step)))

/** The ledger is written before every statement, so a long script has only its latest ones listed there. */
const STATEMENTS_KEPT = 200

const progressOf = (ran: ReadonlyArray<string>, last?: string, error?: string): Progress => ({
  earlier: Math.max(0, ran.length - STATEMENTS_KEPT),
  ran: ran.slice(-STATEMENTS_KEPT),
  last,
  error,
})

const withoutCode = (steps: Steps): ReadonlyArray<Exclude<Steps[number], (...args: never) => unknown>> =>
  steps.filter((step) => typeof step !== 'function')

const inTransaction = async (session: Session, job: Job, announce: (sql: string) => void): Promise<void> => {
  let last: string | undefined
  const witness: Witness = {
    before: (sql) => Promise.resolve(announce((last = sql))),
    after: (sql) => void (sql === last && (last = undefined)),
  }
  try {
    await inSchemaTransaction(session, withoutCode(job.steps), async (inside) => {
      await (job.direction === 'up' ? insertEntry(inside, job.entry) : deleteEntry(inside, job.entry.name))
      await runSteps(inside, job.steps, witness)
    })
  } catch (thrown) {
    const outcome = isLost(thrown)
      ? 'It took effect whole or not at all; "sequent status" says which.'
      : 'It was rolled back.'
    const lines = [`${placeOf(job.migration)} failed: ${messageOf(thrown)}`, ...failedIn(last), outcome]
    stop('failed', lines.join('\n'), { ran: [], cause: causeOf(thrown) })
  }
}

/** The ledger names each statement before it is sent, so that it tells the truth even if this process is killed. */
const stepByStep = async (
  session: Session,
  { migration, direction, steps, entry }: Job,
  announce: (sql: string) => void,
): Promise<void> => {
  const state = direction === 'up' ? 'applying' : 'undoing'
  const ran: Array<string> = []
  let last: string | undefined
  const record = (on: Session, error?: string): Promise<unknown> =>
    updateEntry(on, { ...entry, state, progress: progressOf(ran, last, error) })
  const witnessOn = (on: Session, kept: Array<string>): Witness => ({
    before: (sql) => (announce(sql), (last = brief(sql)), record(on)),
    after: (sql) => void (kept.push(brief(sql)), brief(sql) === last && (last = undefined)),
  })
  if (direction === 'up') await insertEntry(session, { ...entry, state, progress: progressOf(ran) })
  try {
    for (const step of steps) {
      // Half a rebuild would leave rows in a table of another name, so each is a transaction even here.
      const isGuarded = typeof step === 'object' && session.dialect.schema.guard !== undefined
      const kept = isGuarded ? [] : ran
      const run = (on: Session): Promise<void> => runSteps(on, [step], witnessOn(on, kept))
      if (!isGuarded) await run(session)
      else {
        await inSchemaTransaction(session, [step], (inside) =>
          run(inside).then(() => updateEntry(inside, { ...entry, state, progress: progressOf([...ran, ...kept]) })),
        )
        ran.push(...kept)
      }
      last = undefined
    }
  } catch (thrown) {
    const error = isLost(thrown) ? undefined : messageOf(thrown)
    const isUntouched = ran.length === 0 && error !== undefined
    const restore = (): Promise<unknown> =>
      direction === 'up' ? deleteEntry(session, entry.name) : updateEntry(session, entry)
    // If the ledger cannot be reached, it still names the last statement.
    await (isUntouched ? restore() : record(session, error)).catch(() => undefined)
    const outcome = isUntouched
      ? [...failedIn(last), 'No statement had run before it, so nothing has changed.']
      : [describeProgress(progressOf(ran, last, error)), howToResolve(entry.name)]
    stop('failed', [`${placeOf(migration)} failed: ${messageOf(thrown)}`, ...outcome].join('\n'), {
      ran,
      cause: causeOf(thrown),
    })
  }
  await (direction === 'up' ? updateEntry(session, entry) : deleteEntry(session, entry.name))
}

export const perform = async (session: Session, job: Job, report: Report): Promise<void> => {
  const { name } = job.migration
  const started = performance.now()
  report({ _tag: 'Started', name, direction: job.direction })
  await (isAtomic(job, session) ? inTransaction : stepByStep)(session, job, (sql) =>
    report({ _tag: 'Statement', name, sql }),
  )
  report({ _tag: 'Finished', name, direction: job.direction, durationMs: performance.now() - started })
}
