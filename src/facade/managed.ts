/** Transactions that end with their callback. */
import { AsyncLocalStorage } from 'node:async_hooks'
import { passing } from './cls.js'
import type { Transaction } from './transaction.js'

export type Callback<A> = (transaction: Transaction) => A | PromiseLike<A>

const run = async <A>(transaction: Transaction, callback: Callback<A>): Promise<A> => {
  await transaction.prepareEnvironment()
  let result: A
  try {
    result = await passing(transaction, () => callback(transaction))
  } catch (thrown) {
    if (transaction.finished === undefined) await transaction.rollback()
    throw thrown
  }
  await transaction.commit()
  return result
}

/** The savepoint whose callback is running, which a savepoint started inside it must not wait for. */
const enclosing = new AsyncLocalStorage<Transaction>()
const lastInside = new WeakMap<Transaction, Promise<unknown>>()
let running = 0

/** Savepoints of one transaction take turns, or rolling one back would undo the others' work too. */
const runInTurn = async <A>(savepoint: Transaction, parent: Transaction, callback: Callback<A>): Promise<A> => {
  const around = enclosing.getStore()
  const owner = around?.id === parent.id && around.finished === undefined ? around : parent
  const start = (): Promise<A> => enclosing.run(savepoint, () => run(savepoint, callback))
  const result = (lastInside.get(owner) ?? Promise.resolve()).then(start, start)
  lastInside.set(owner, result)
  running += 1
  try {
    return await result
  } finally {
    // While it is enabled, every promise of the process is slower.
    if (--running === 0) enclosing.disable()
  }
}

export const runManaged = <A>(transaction: Transaction, callback: Callback<A>): Promise<A> =>
  transaction.parent === undefined ? run(transaction, callback) : runInTurn(transaction, transaction.parent, callback)
