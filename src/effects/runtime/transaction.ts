/** Starting and ending. A commit that resolves has kept the work; one that rejects has not, or says `CommitUnknown`. */
import { NONE } from '../../algebra/expr.js'
import { serverError } from '../../model/errors.js'
import { fail, Failure, invalid } from '../../model/failure.js'
import type { TransactionOptions } from '../driver.js'
import type { AfterCommit, BeginOptions, Session, Transaction } from '../session.js'
import { LONGEST_DELAY, type Settings } from '../settings.js'
import { andThen, onOutcome, type Soon } from '../soon.js'
import { checkSignal } from './alarm.js'
import { Frame, type Line, refuseClosed } from './line.js'
import { control, loggable, runAfterCommit } from './observe.js'
import { startSpan } from './tracing.js'

export interface Begun extends Pick<Transaction, 'commit' | 'rollback'> {
  readonly frame: Frame
  readonly settings: Settings
}

const CHOICES = {
  isolation: ['read uncommitted', 'read committed', 'repeatable read', 'serializable'],
  locking: ['deferred', 'immediate', 'exclusive'],
  constraints: ['deferred', 'immediate'],
} as const

/** These become SQL, so nothing else may pass. */
const checkChoices = (options: TransactionOptions): void => {
  if (options.isolation === undefined && options.locking === undefined && options.constraints === undefined) return
  for (const name of ['isolation', 'locking', 'constraints'] as const) {
    const value: unknown = options[name]
    const choices: ReadonlyArray<unknown> = CHOICES[name]
    if (value === undefined || choices.includes(value)) continue
    if (name === 'constraints' && typeof value === 'object' && value !== null && !Array.isArray(value)) continue
    invalid(`A transaction's ${name} must be one of: ${choices.join(', ')}`)
  }
}

const checkNested = (options: TransactionOptions, outer: TransactionOptions): void => {
  for (const name of ['isolation', 'readOnly', 'constraints', 'settings', 'locking'] as const) {
    const wanted = options[name]
    if (wanted === undefined || JSON.stringify(wanted) === JSON.stringify(outer[name] ?? false)) continue
    invalid(`A nested transaction cannot change ${name}; give it to the outermost one`)
  }
}

/** Work on the parent waits for the frame to end. If the frame is idle, it is likely waiting for that very work. */
const watchForStall = (line: Line, frame: Frame, parent: Frame): void => {
  const { acquireTimeoutMs } = line.lease.pool.limits
  const message = `Waited ${acquireTimeoutMs} ms for a nested transaction that is idle. Inside one, use its own db`
  let seen = -1
  const check = (): void => {
    if (line.activity === seen && seen % 2 === 0)
      parent.turns.refuseWaiting(new Failure(serverError('Timeout', message)))
    seen = line.activity
  }
  frame.watchdog = setInterval(check, Math.min(acquireTimeoutMs, LONGEST_DELAY))
}

interface Ending {
  readonly keep: () => Soon<void>
  /** Never rejects. */
  readonly undo: () => Promise<void>
  readonly release: (failure?: unknown) => void
  /** What follows a commit, once the connection is free. Never rejects. */
  readonly after?: () => Soon<void>
}

const endings = (frame: Frame, { keep, undo, release, after }: Ending): Pick<Transaction, 'commit' | 'rollback'> => {
  const end = (keeping: boolean): Soon<void> => {
    if (frame.state !== 'open') return keeping ? refuseClosed() : undefined
    frame.state = 'ending'
    let hasTurn = false
    const inTurn = (): Soon<void> => {
      hasTurn = true
      if (frame.state === 'ended') refuseClosed()
      return keeping ? keep() : undo()
    }
    const leave = (failure?: unknown): void => {
      if (hasTurn) frame.turns.pass()
      release(failure)
    }
    return onOutcome(
      () => andThen(frame.turns.take(), inTurn),
      () => (leave(), keeping ? after?.() : undefined),
      async (thrown) => {
        await undo()
        leave(thrown)
        if (keeping) throw thrown
      },
    )
  }
  return { commit: () => end(true), rollback: async () => end(false) }
}

const sendCommit = ({ lease, aborted }: Line, settings: Settings, committed: () => void): Soon<void> => {
  const { connection } = lease
  checkSignal(settings)
  if (aborted !== undefined) fail(aborted)
  if (!connection.alive) fail(serverError('ConnectionError', 'The connection was lost before COMMIT'))
  return onOutcome(
    () => control(lease, settings, 'COMMIT', () => connection.commit()),
    committed,
    (thrown) => {
      if (connection.alive || !(thrown instanceof Failure)) throw thrown
      const message = 'The connection was lost during COMMIT, so its outcome is unknown'
      fail(serverError('CommitUnknown', message, thrown.error.cause))
    },
  )
}

/** A connection that cannot roll back is cut, which also undoes the work. */
const sendRollback = async ({ lease }: Line, settings: Settings): Promise<void> => {
  const { connection } = lease
  try {
    if (connection.alive) await control(lease, settings, 'ROLLBACK', () => connection.rollback())
  } catch {
    connection.destroy()
  }
}

const runInOrder = async (session: Session, actions: ReadonlyArray<AfterCommit>): Promise<void> => {
  for (const action of actions) await runAfterCommit(session, action)
}

export const startTransaction = <A>(
  line: Line,
  outer: Session,
  options: TransactionOptions,
  release: () => void,
  give: (begun: Begun) => A,
  parent?: Frame,
): Soon<A> => {
  const { lease } = line
  let { settings } = outer
  let span: ReturnType<typeof startSpan>
  const finish = (failure?: unknown): void => {
    span?.end(failure === undefined ? undefined : loggable(failure))
    line.aborted = undefined
    release()
  }
  const start = (): Soon<unknown> => {
    checkChoices(options)
    span = startSpan(settings, lease.connection.dialect, lease.pool.name)
    if (span !== undefined) settings = { ...settings, ...span.inside }
    const begin = (): Soon<unknown> => control(lease, settings, 'BEGIN', () => lease.connection.begin(options))
    return parent === undefined ? begin() : line.call(parent, begin)
  }
  const started = (): A => {
    const frame = new Frame(options)
    line.frames.push(frame)
    line.lastError = undefined
    if (parent !== undefined) watchForStall(line, frame, parent)
    let actions: ReadonlyArray<AfterCommit> = NONE
    const takeActions = (): void => {
      if (line.actions.length > 0) actions = line.actions.splice(0)
    }
    const { commit, rollback } = endings(frame, {
      keep: () => andThen(line.end(frame), () => sendCommit(line, settings, takeActions)),
      undo: async () => {
        await line.end(frame)
        line.actions.length = 0
        await sendRollback(line, settings)
      },
      release: finish,
      after: () => (actions.length === 0 ? undefined : runInOrder(outer, actions)),
    })
    return give({ frame, settings, commit, rollback })
  }
  return onOutcome(start, started, async (thrown) => {
    await sendRollback(line, settings)
    finish(thrown)
    throw thrown
  })
}

export const startSavepoint = async (
  line: Line,
  { settings }: Session,
  options: BeginOptions,
  release: () => void,
  parent: Frame,
): Promise<Begun> => {
  const { lease } = line
  const { connection } = lease
  const shared = options.shared === true
  const name = `sequent_${++line.savepoints}`
  const step = async (verb: string, call: () => Promise<void>): Promise<unknown> =>
    line.call(parent, () => control(lease, settings, `${verb} ${name}`, call))
  try {
    checkNested(options, parent.transaction ?? {})
    await step('SAVEPOINT', () => connection.savepoint(name))
  } catch (thrown) {
    release()
    throw thrown
  }
  const frame = new Frame(parent.transaction, shared ? parent.turns : undefined)
  const earlierActions = line.actions.length
  line.frames.push(frame)
  if (shared) release()
  else watchForStall(line, frame, parent)
  let isUndoable = false
  const ends = endings(frame, {
    keep: async () => {
      isUndoable = true
      await line.end(frame, shared)
      // Releasing would also release the savepoints that the parent has made since.
      if (!shared) await step('RELEASE SAVEPOINT', () => connection.releaseSavepoint(name))
    },
    undo: async () => {
      if (frame.state === 'ended' && !isUndoable) return
      await line.end(frame)
      line.actions.splice(earlierActions)
      await step('ROLLBACK TO SAVEPOINT', () => connection.rollbackTo(name)).catch((thrown: unknown) => {
        const message = `A savepoint could not be rolled back: ${loggable(thrown).message}`
        line.aborted ??= serverError('TransactionAborted', message)
      })
    },
    release: () => (shared ? undefined : release()),
  })
  return { frame, settings, ...ends }
}
