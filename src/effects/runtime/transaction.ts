import type { PlanCache } from '../../compile/plan-cache.js'
import { serverError } from '../../model/errors.js'
import { fail, Failure } from '../../model/failure.js'
import type { Connection, TransactionOptions } from '../driver.js'
import { type Intent, type Runner, Session, type Transaction } from '../session.js'

class TransactionSession extends Session {
  readonly inTransaction = true
  private open = true
  private last: Promise<unknown> = Promise.resolve()

  constructor(
    private readonly connection: Connection,
    plans: PlanCache,
    private readonly depth: number,
  ) {
    super(plans)
  }

  /** Waits for the work that was queued before, and gives the function that lets the next in. */
  private async turn(): Promise<() => void> {
    if (!this.open) fail(serverError('TransactionClosed', 'This db belongs to a transaction that has ended'))
    const before = this.last
    let next = (): void => undefined
    this.last = new Promise<void>((resolve) => (next = resolve))
    await before
    return next
  }

  async use<A>(_: Intent, work: (runner: Runner) => Promise<A>): Promise<A> {
    const next = await this.turn()
    return work(this.connection).finally(next)
  }

  async begin(): Promise<Transaction> {
    const next = await this.turn()
    const command = async (verb: string): Promise<void> =>
      void (await this.connection.run({ sql: `${verb} sequent_${this.depth}`, parameters: [] }, false))
    const inner = new TransactionSession(this.connection, this.plans, this.depth + 1)
    const steps = {
      begin: () => command('SAVEPOINT'),
      commit: () => command('RELEASE SAVEPOINT'),
      rollback: () => command('ROLLBACK TO SAVEPOINT').then(() => command('RELEASE SAVEPOINT')),
    }
    return inner.start(steps, next)
  }

  async start(
    steps: Readonly<Record<'begin' | 'commit' | 'rollback', () => Promise<void>>>,
    release: () => void,
  ): Promise<Transaction> {
    // A connection that cannot roll back is closed, which also undoes the work.
    const undo = (): Promise<void> => steps.rollback().catch(() => this.connection.close())
    const end = async (finish: () => Promise<void>): Promise<void> => {
      const turn = this.turn()
      this.open = false
      await turn
      await finish().finally(release)
    }
    await steps.begin().catch((thrown: unknown) => {
      release()
      throw thrown
    })
    return {
      session: this,
      rollback: () => end(undo),
      commit: () =>
        end(() =>
          steps.commit().catch(async (thrown: unknown) => {
            await undo()
            if (this.depth > 0 || !(thrown instanceof Failure) || thrown.error._tag !== 'ConnectionError') throw thrown
            fail(
              serverError(
                'CommitUnknown',
                'The connection was lost during COMMIT, so its outcome is unknown',
                thrown.error.cause,
              ),
            )
          }),
        ),
    }
  }
}

export const beginOn = (
  connection: Connection,
  plans: PlanCache,
  options: TransactionOptions,
  release: () => void,
): Promise<Transaction> =>
  new TransactionSession(connection, plans, 0).start(
    {
      begin: () => connection.begin(options),
      commit: () => connection.commit(),
      rollback: () => connection.rollback(),
    },
    release,
  )
