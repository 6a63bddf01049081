import { beforeEach, expect, onTestFinished, test } from 'vitest'
import { DataTypes, Deferrable, ForeignKeyConstraintError, Sequelize, Transaction } from 'sequent-orm/sequelize'
import type { Loose } from '../../src/facade/model/internal.js'
import { eachSequelize } from './connection.js'

eachSequelize('transactions', (on) => {
  let Step: Loose
  const stored = async (options = {}) =>
    (await Step.findAll({ order: ['id'], ...options })).map((step: Loose) => step.id)
  const fail = () => Promise.reject(new Error('undo'))

  beforeEach(async () => {
    Step = on.sequelize.define('step', { note: DataTypes.STRING }, { timestamps: false })
    await Step.sync()
  })

  test('a managed one commits on resolve and rolls back on reject', async () => {
    expect(
      await on.sequelize.transaction((transaction: Transaction) =>
        Step.create({ id: 1 }, { transaction }).then(() => 'done'),
      ),
    ).toBe('done')
    await expect(
      on.sequelize.transaction((transaction: Transaction) => Step.create({ id: 2 }, { transaction }).then(fail)),
    ).rejects.toThrow('undo')
    expect(await stored()).toEqual([1])
  })

  test('an unmanaged one is hidden until it commits, and is then refused', async () => {
    const transaction = await on.sequelize.transaction()
    await Step.create({ id: 1 }, { transaction })
    expect([await stored(), await stored({ transaction })]).toEqual([[], [1]])
    await transaction.commit()
    expect(await stored()).toEqual([1])
    await expect(stored({ transaction })).rejects.toThrow('commit has been called on this transaction')
    await expect(transaction.rollback()).rejects.toThrow('finished with state: commit')
  })

  test('it resolves only if its writes were kept, even after a caught error', async () => {
    const outcome = on.sequelize.transaction(async (transaction: Transaction) => {
      await Step.create({ id: 1 }, { transaction })
      await Step.create({ id: 1 }, { transaction }).catch(() => undefined)
    })
    const resolved = await outcome.then(
      () => true,
      () => false,
    )
    expect([resolved, await stored()]).toEqual(on.name === 'postgres' ? [false, []] : [true, [1]])
  })

  test('many at once all commit', async () => {
    const ids = Array.from({ length: 20 }, (_, index) => index + 1)
    await Promise.all(
      ids.map((id) => on.sequelize.transaction((transaction: Transaction) => Step.create({ id }, { transaction }))),
    )
    expect(await stored()).toEqual(ids)
  })

  test('a savepoint undoes all its own work and none of its siblings', async () => {
    await on.sequelize.transaction(async (outer: Transaction) => {
      const nested = (id: number, end: () => unknown) =>
        on.sequelize.transaction({ transaction: outer }, async (middle: Transaction) => {
          await Step.create({ id }, { transaction: middle })
          await on.sequelize.transaction({ transaction: middle }, (inner: Transaction) =>
            Step.create({ id: id + 1 }, { transaction: inner }),
          )
          return end()
        })
      await Promise.allSettled([nested(10, fail), nested(20, () => 0), nested(30, fail)])
    })
    expect(await stored()).toEqual([20, 21])
  })

  test('afterCommit waits for the outermost commit', async () => {
    const seen: Array<string> = []
    const run = (name: string, end: () => unknown) =>
      on.sequelize.transaction(async (outer: Transaction) => {
        await on.sequelize.transaction({ transaction: outer }, (inner: Transaction) =>
          inner.afterCommit(() => seen.push(name)),
        )
        seen.push(`inside ${name}`)
        return end()
      })
    await run('kept', () => 0)
    await run('undone', fail).catch(() => undefined)
    expect(seen).toEqual(['inside kept', 'kept', 'inside undone'])
  })

  test('useCLS passes the transaction with no further package, and only to its own database', async () => {
    Sequelize.useCLS()
    onTestFinished(() => void delete Sequelize._cls)
    const other = on.open()
    const outcome = on.sequelize.transaction(async () => {
      await Step.create({ id: 1 })
      expect([await stored(), await stored({ transaction: null })]).toEqual([[1], []])
      expect(await other.query('SELECT id FROM steps', { type: 'SELECT' })).toEqual([])
      return fail()
    })
    await expect(outcome).rejects.toThrow('undo')
    expect(await stored()).toEqual([])
  })

  test('under useCLS, findOrCreate reads and writes in one transaction, and still settles a race', async () => {
    Sequelize.useCLS()
    onTestFinished(() => void delete Sequelize._cls)
    const seen: Array<unknown> = []
    Step.beforeFind(({ transaction }) => void seen.push(transaction))
    Step.beforeCreate((_, { transaction }) => void seen.push(transaction))
    await Step.findOrCreate({ where: { id: 1 } })
    expect([seen.length, seen[0] instanceof Transaction, seen[1] === seen[0]]).toEqual([2, true, true])
    const outcomes = await Promise.all([1, 2, 3].map(() => Step.findOrCreate({ where: { id: 2 } })))
    expect(outcomes.map(([{ id }, created]) => `${id} ${created}`).sort()).toEqual(['2 false', '2 false', '2 true'])
  })

  test('a promise in place of a transaction is named', async () => {
    const pending = on.sequelize.transaction()
    await expect(stored({ transaction: pending })).rejects.toThrow('must be a Transaction')
    await (await pending).rollback()
  })

  if (on.name === 'sqlite') return

  test('the isolation level decides what a second read sees', async () => {
    const { READ_COMMITTED, REPEATABLE_READ } = Transaction.ISOLATION_LEVELS
    const growth = (isolationLevel: string) =>
      on.sequelize.transaction({ isolationLevel }, async (transaction: Transaction) => {
        const before = await Step.count({ transaction })
        await Step.create({})
        return (await Step.count({ transaction })) - before
      })
    expect([await growth(READ_COMMITTED), await growth(REPEATABLE_READ)]).toEqual([1, 0])
  })

  test('a locked row is skipped by skipLocked', async () => {
    await Step.bulkCreate([{ id: 1 }, { id: 2 }])
    await on.sequelize.transaction(async (first: Transaction) => {
      await Step.findByPk(1, { transaction: first, lock: first.LOCK.UPDATE })
      expect(
        await on.sequelize.transaction((transaction: Transaction) =>
          stored({ transaction, lock: true, skipLocked: true }),
        ),
      ).toEqual([2])
    })
  })

  test.runIf(on.name === 'postgres')('a deferrable key is checked at commit when asked', async () => {
    const references = { model: Step, key: 'id', deferrable: Deferrable.INITIALLY_IMMEDIATE }
    const Note = on.sequelize.define('note', { stepId: { type: DataTypes.INTEGER, references } })
    await Note.sync()
    const childFirst = async (transaction: Transaction) => {
      await Note.create({ stepId: 7 }, { transaction })
      await Step.create({ id: 7 }, { transaction })
    }
    await expect(on.sequelize.transaction(childFirst)).rejects.toBeInstanceOf(ForeignKeyConstraintError)
    await on.sequelize.transaction({ deferrable: Deferrable.SET_DEFERRED }, childFirst)
    expect(await stored()).toEqual([7])
  })
})
