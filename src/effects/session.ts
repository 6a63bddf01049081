/** What is behind a `db`, and the step from its promises to effects. */
import * as E from 'fp-ts/lib/Either.js'
import type { ReaderTaskEither } from 'fp-ts/lib/ReaderTaskEither.js'
import type { Dialect } from '../compile/dialect.js'
import type { PlanCache } from '../compile/plan-cache.js'
import type { Statement } from '../compile/render.js'
import type { RawResult } from '../compile/result.js'
import type { DbError } from '../model/errors.js'
import { invalid, kindOf, toLeft } from '../model/failure.js'
import type { types } from '../model/phantom.js'
import type { TransactionOptions } from './driver.js'
import type { Batch } from './runtime/batch.js'
import { mergeSettings, type Settings } from './settings.js'
import { andThen, promised, type Soon } from './soon.js'

/** A connected database, or a transaction in one. */
export interface Db {
  readonly [types]: { readonly db: true }
  readonly dialect: Dialect
}

/** The environment that effects need. A service's own may have more in it. */
export interface HasDb {
  readonly db: Db
}

/** A description of work on a database. Given `{ db }`, it is a `TaskEither`. */
export type Effect<A> = ReaderTaskEither<HasDb, DbError, A>

/** Runs statements on one connection, one at a time. */
export interface Runner {
  readonly run: (statement: Statement, prepare: boolean) => Soon<RawResult>
}

/** Whether the work may go to a replica. Work that only reads is run again if its connection is lost. */
export type Intent = 'read' | 'write'

export interface BeginOptions extends TransactionOptions {
  /** A savepoint that leaves its parent usable. Rolling it back undoes the parent's later work too. */
  readonly shared?: boolean | undefined
}

export interface Transaction {
  readonly session: Session
  /** Fails unless the work was kept. Either way the transaction has ended. */
  commit(): Soon<void>
  /** Never fails, and does nothing once the transaction has ended. */
  rollback(): Promise<void>
  /** The error of the last statement that failed for a reason of its own. */
  lastError(): DbError | undefined
}

/** A statement that is being read in batches. The caller must close it. */
export interface Reading {
  /** The next batch. One with no rows is the end. */
  readonly read: () => Promise<RawResult>
  /** Runs other reads between two batches. */
  readonly runner: Runner
  readonly close: () => Promise<void>
}

export type AfterCommit = (session: Session) => Promise<unknown>

/** It fails with a `Failure` for every error that a caller is to see. */
export abstract class Session implements Db {
  declare readonly [types]: Db[typeof types]
  abstract readonly inTransaction: boolean
  /** The lookups by key that wait for the end of this tick. */
  batches: Array<Batch> | undefined

  constructor(
    readonly plans: PlanCache,
    readonly settings: Settings,
  ) {}

  get dialect(): Dialect {
    return this.plans.dialect
  }

  /** The same connections, and the same transaction, under other settings. This session is unchanged. */
  with(changes: Settings): Session {
    return this.under(mergeSettings(this.settings, changes))
  }

  protected abstract under(settings: Settings): Session

  /** Lends a connection to `work`, which must use no other part of this session until it ends. */
  abstract use<A>(intent: Intent, work: (runner: Runner) => Soon<A>): Soon<A>

  /** Uses a connection for one statement that may write. `read` is called once the connection is free again. */
  write<A>(statement: Statement, prepare: boolean, read: (result: RawResult) => A): Soon<A> {
    return andThen(
      this.use('write', (runner) => runner.run(statement, prepare)),
      read,
    )
  }

  /** Starts a transaction, or a savepoint inside one. The caller must end it. */
  abstract begin(options: BeginOptions): Soon<Transaction>

  /** Gives `work` a session that stays on one connection to the primary, for state that a connection holds. */
  abstract pinned<A>(work: (session: Session) => Promise<A>): Promise<A>

  abstract openReading(intent: Intent, statement: Statement, batchSize: number): Promise<Reading>

  /** Runs `action` once the outermost transaction has committed, or now if there is none. Its failure is only logged. */
  abstract afterCommit(action: AfterCommit): Promise<void>

  /** Runs `work` in a transaction of its own, or a savepoint, that is rolled back if it rejects. */
  async atomically<A>(work: (session: Session) => Soon<A>, options: TransactionOptions = {}): Promise<A> {
    const transaction = await this.begin(options)
    let result: A
    try {
      result = await work(transaction.session)
    } catch (thrown) {
      await transaction.rollback()
      throw thrown
    }
    await transaction.commit()
    return result
  }
}

export const sessionOf = (environment: HasDb): Session => {
  const db: unknown = (environment as Partial<HasDb> | undefined)?.db
  return db instanceof Session
    ? db
    : invalid(`An effect needs { db } from Db.connect or Db.using, but db is ${kindOf(db)}`)
}

/** Makes an effect of work that fails by throwing a `Failure`. */
export const effect =
  <A>(work: (session: Session) => Soon<A>): Effect<A> =>
  (environment) =>
  () => {
    try {
      const result = work(sessionOf(environment))
      return result instanceof Promise ? result.then(E.right, toLeft) : Promise.resolve(E.right(result))
    } catch (thrown) {
      return promised(() => toLeft(thrown))
    }
  }
