/** Passes a managed transaction to the calls inside its callback. */
import { AsyncLocalStorage } from 'node:async_hooks'
import type { Sequelize } from './sequelize.js'
import type { Transaction } from './transaction.js'

/** What `cls-hooked` makes. */
export interface Namespace {
  run(work: () => void): unknown
  get(key: string): unknown
  set(key: string, value: unknown): unknown
}

export const builtInNamespace = (): Namespace => {
  const storage = new AsyncLocalStorage<Map<string, unknown>>()
  return {
    run: (work) => storage.run(new Map(storage.getStore()), work),
    get: (key) => storage.getStore()?.get(key),
    set: (key, value) => storage.getStore()?.set(key, value),
  }
}

const namespaceOf = (sequelize: Sequelize): Namespace | undefined => (sequelize.constructor as typeof Sequelize)._cls

export const passesTransactions = (sequelize: Sequelize): boolean => namespaceOf(sequelize) !== undefined

/** A transaction on another Sequelize's database is none for this one. */
export const currentTransaction = (sequelize: Sequelize): Transaction | undefined => {
  const transaction = namespaceOf(sequelize)?.get('transaction') as Transaction | null | undefined
  if (transaction?.sequelize.connectionManager !== sequelize.connectionManager) return undefined
  // Work that outlives the callback, such as an after-commit hook, runs in what is still open around it.
  let open: Transaction | undefined = transaction
  while (open?.finished !== undefined) open = open.parent
  return open
}

export const runInNamespace = <A>(namespace: Namespace | undefined, work: () => A): A => {
  if (namespace === undefined) return work()
  let result: A | undefined
  namespace.run(() => void (result = work()))
  return result as A
}

export const passing = <A>(transaction: Transaction, work: () => A): A => {
  const namespace = namespaceOf(transaction.sequelize)
  return runInNamespace(namespace, () => {
    namespace?.set('transaction', transaction)
    return work()
  })
}
