/** Puts a session's logger, spans and limits around the calls on a connection. Without them it adds nothing. */
import type { Statement } from '../../compile/render.js'
import type { RawResult } from '../../compile/result.js'
import { Failure, messageIn } from '../../model/failure.js'
import type { AfterCommit, Runner, Session } from '../session.js'
import type { LogEvent, LoggedError, Settings } from '../settings.js'
import { andThen, type Soon } from '../soon.js'
import { ignore, isLimited, withinLimits } from './alarm.js'
import type { Lease } from './connections.js'
import { startSpan } from './tracing.js'

export const warn = (what: string, thrown: unknown): void =>
  process.emitWarning(`${what}: ${messageIn(thrown)}`, 'SequentWarning')

export const loggable = (thrown: unknown): LoggedError => ({
  _tag: thrown instanceof Failure ? thrown.error._tag : 'DatabaseError',
  message: messageIn(thrown),
})

/** A logger's failure must not change the outcome of what it logs. */
export const log = ({ logger }: Settings, event: LogEvent): void => {
  const complain = (thrown: unknown): void => warn('The logger failed', thrown)
  try {
    const result: unknown = logger?.(event)
    if (result instanceof Promise) result.catch(complain)
  } catch (thrown) {
    complain(thrown)
  }
}

export const runAfterCommit = async (session: Session, action: AfterCommit): Promise<void> => {
  try {
    await action(session)
  } catch (error) {
    if (session.settings.logger === undefined) warn('An after-commit action failed', error)
    else log(session.settings, { _tag: 'AfterCommitFailed', error })
  }
}

const isRecorded = (settings: Settings): boolean => settings.logger !== undefined || settings.tracing === true

const recorded = async <A extends RawResult | void>(
  { connection, pool }: Lease,
  settings: Settings,
  { sql, parameters }: Statement,
  call: () => Soon<A>,
): Promise<A> => {
  const span = startSpan(settings, connection.dialect, pool.name, sql)
  const started = performance.now()
  const report = (rows: number, error?: LoggedError): void => {
    span?.end(error)
    log(settings, {
      _tag: 'Statement',
      sql,
      ...(settings.logParameters === true && { parameters }),
      host: pool.name,
      durationMs: performance.now() - started,
      rows,
      ...(error && { error }),
    })
  }
  try {
    const result = await call()
    report(result?.affected ?? 0)
    return result
  } catch (thrown) {
    report(0, loggable(thrown))
    throw thrown
  }
}

const observed = <A extends RawResult | void>(
  lease: Lease,
  settings: Settings,
  statement: Statement | undefined,
  cancellable: boolean,
  call: () => Soon<A>,
): Soon<A> => {
  const limited = isLimited(settings) ? () => withinLimits(lease.connection, settings, cancellable, call) : call
  return statement !== undefined && isRecorded(settings) ? recorded(lease, settings, statement, limited) : limited()
}

export const runnerOn = (lease: Lease, settings: Settings): Runner =>
  isLimited(settings) || isRecorded(settings)
    ? { run: (sent, prepare) => observed(lease, settings, sent, true, () => lease.connection.run(sent, prepare)) }
    : lease.connection

/** A step of a transaction. It is never cancelled, since a cancelled COMMIT or ROLLBACK would leave things unclear. */
export const control = (lease: Lease, settings: Settings, sql: string, call: () => Soon<unknown>): Soon<unknown> =>
  isLimited(settings) || isRecorded(settings)
    ? observed(lease, settings, { sql, parameters: [] }, false, () => andThen(call(), ignore))
    : call()

/** Reads a cursor under the limits. Its statement is logged once, with the first batch. */
export const batchReader = (
  lease: Lease,
  settings: Settings,
  statement: Statement,
  read: () => Promise<RawResult>,
): (() => Promise<RawResult>) => {
  let batches = 0
  return async () => observed(lease, settings, batches++ === 0 ? statement : undefined, true, read)
}
