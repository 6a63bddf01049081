/** What is behind a `db`, and the step from its promises to effects. */
import * as E from 'fp-ts/lib/Either.js'
import type { ReaderTaskEither } from 'fp-ts/lib/ReaderTaskEither.js'
import type { Dialect } from '../compile/dialect.js'
import type { PlanCache } from '../compile/plan-cache.js'
import type { Statement } from '../compile/render.js'
import type { RawResult } from '../compile/result.js'
import type { DbError } from '../model/errors.js'
import { invalid, kindOf, toLeft } from '../model/failure.js'
import type { TransactionOptions } from './driver.js'

/** A connected database, or a transaction in one. */
export interface Db {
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
  readonly run: (statement: Statement, prepare: boolean) => Promise<RawResult>
}

/** Whether the work may go to a replica. */
export type Intent = 'read' | 'write'

export interface Transaction {
  readonly session: Session
  readonly commit: () => Promise<void>
  readonly rollback: () => Promise<void>
}

/** Its promises reject with a `Failure` for every error that a caller is to see. */
export abstract class Session implements Db {
  abstract readonly inTransaction: boolean

  constructor(readonly plans: PlanCache) {}

  get dialect(): Dialect {
    return this.plans.dialect
  }

  /** Lends a connection to `work`, which must use no other part of this session until it ends. */
  abstract use<A>(intent: Intent, work: (runner: Runner) => Promise<A>): Promise<A>

  /** Starts a transaction, or a savepoint inside one. The caller must end it. */
  abstract begin(options: TransactionOptions): Promise<Transaction>

  /** Runs `work` in a transaction of its own, or a savepoint, that is rolled back if it rejects. */
  async atomically<A>(work: (session: Session) => Promise<A>, options: TransactionOptions = {}): Promise<A> {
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
  <A>(work: (session: Session) => Promise<A>): Effect<A> =>
  (environment) =>
  async () => {
    try {
      return E.right(await work(sessionOf(environment)))
    } catch (thrown) {
      return toLeft(thrown)
    }
  }
