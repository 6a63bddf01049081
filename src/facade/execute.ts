/** The one way from the facade to a database. */
import type { PlanCache } from '../compile/plan-cache.js'
import type { Intent, Session } from '../effects/session.js'
import type { Soon } from '../effects/soon.js'
import { Failure } from '../model/failure.js'
import { currentTransaction } from './cls.js'
import { Call } from './connection/call.js'
import { CallSession, NO_SETTINGS } from './connection/call-session.js'
import { type ErrorContext, translated } from './connection/translate-error.js'
import type { StatementOptions } from './options.js'
import type { Sequelize } from './sequelize.js'
import type { Transaction } from './transaction.js'

/** The transaction that the options name, or else the one that `useCLS` passes. `null` asks for none. */
export const transactionOf = (sequelize: Sequelize, options?: StatementOptions | null): Transaction | undefined =>
  options?.transaction === undefined ? currentTransaction(sequelize) : options.transaction || undefined

const checkUsable = (transaction: Transaction, sql: string | undefined): void => {
  if (typeof transaction.session !== 'function') {
    throw new TypeError('"transaction" must be a Transaction; sequelize.transaction() gives a promise of one')
  }
  if (transaction.finished === undefined) return
  const message = `${transaction.finished} has been called on this transaction(${transaction.id}), you can no longer use it.`
  throw Object.assign(new Error(`${message} (The rejected query is attached as the 'sql' property of this error)`), {
    sql,
  })
}

/** Runs `work` as the options say, connecting first if need be. It rejects with Sequelize's error classes. */
export const withSession = async <A>(
  sequelize: Sequelize,
  given: StatementOptions | null | undefined,
  work: (session: Session) => Soon<A>,
  context?: ErrorContext,
): Promise<A> => {
  const options = given ?? {}
  const manager = sequelize.connectionManager
  const transaction = transactionOf(sequelize, options)
  try {
    if (transaction !== undefined) checkUsable(transaction, context?.sql)
    if (manager.plans === undefined) await manager.pool.write.acquire()
    const behind = (intent: Intent): Soon<Session> =>
      transaction?.session() ?? manager.occupant ?? manager.pool[options.useMaster ? 'write' : intent].acquire()
    const call = new Call(sequelize, options, transaction?.id ?? 'default', context)
    const inTransaction = transaction !== undefined || manager.occupant !== undefined
    return await work(new CallSession(behind, call, inTransaction, manager.plans as PlanCache, NO_SETTINGS))
  } catch (thrown) {
    throw (options.rawErrors && thrown instanceof Failure && thrown.error.cause) || translated(thrown, context)
  }
}

/** Runs one statement that the core's compiler wrote. */
export const runCommand = (
  sequelize: Sequelize,
  options: StatementOptions | null | undefined,
  write: (dialect: Session['dialect']) => string,
): Promise<unknown> =>
  withSession(sequelize, options, async (session) => {
    const statement = { sql: write(session.dialect), parameters: [] }
    return (await session.use('write', (runner) => runner.run(statement, false))).rows[0]?.[0]
  })
