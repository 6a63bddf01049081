/** The accounts and the transfer between them, for the tests and for the programs that they start. */
import { pipe } from 'fp-ts/lib/function.js'
import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
import { Column as C, Db, Expr as X, Model as M, Query as Q } from 'sequent-orm'

export const ACCOUNTS = 200
export const OPENING_BALANCE = 1000

export const ledger = M.schema(
  {
    Account: M.table('ledger_accounts', { id: C.primaryKey(C.integer()), balance: C.integer() }),
    Transfer: M.table('ledger_transfers', { id: C.primaryKey(C.integer()) }),
  },
  {},
)

export const { Account, Transfer } = ledger

export const openLedger = pipe(
  Db.sync(ledger),
  RTE.flatMap(() =>
    Db.insertMany(
      Account,
      Array.from({ length: ACCOUNTS }, (_, id) => ({ id, balance: OPENING_BALANCE })),
    ),
  ),
)

/** The terms follow from the id. Accounts are locked in no fixed order, so transfers can deadlock. */
export const termsOf = (id) => {
  const pick = (salt) => (Math.imul(id + 1, salt) >>> 8) % ACCOUNTS
  return { from: pick(2654435761), to: pick(2246822519), amount: 1 + (id % 17), isRefused: id % 50 === 49 }
}

const add = (id, amount) =>
  Db.update(pipe(Q.from(Account), Q.where({ id })), (row) => ({ balance: X.add(row.balance, amount) }))

const retry = { attempts: 500, on: ['Deadlock', 'SerializationFailure', 'LockTimeout', 'ConnectionError'] }

export const transfer = (id) => {
  const { from, to, amount, isRefused } = termsOf(id)
  const verdict = isRefused ? RTE.left({ _tag: 'Refused' }) : RTE.right(undefined)
  const steps = [add(from, -amount), add(to, amount), Db.insert(Transfer, { id }), verdict]
  return Db.transaction(RTE.sequenceSeqArray(steps), { retry })
}
