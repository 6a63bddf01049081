/** A transaction inside another. It has its parent's turn when it starts, and passes it on when it ends or fails to start. */
import { serverError } from '../../model/errors.js'
import { invalid } from '../../model/failure.js'
import type { TransactionOptions } from '../driver.js'
import type { BeginOptions, Session, Transaction } from '../session.js'
import type { Settings } from '../settings.js'
import { Ending, type Hold } from './ending.js'
import { Frame, type Line } from './line.js'
import { control, loggable } from './observe.js'

const checkNested = (options: TransactionOptions, outer: TransactionOptions): void => {
  for (const name of ['isolation', 'readOnly', 'constraints', 'settings', 'locking'] as const) {
    const wanted = options[name]
    if (wanted === undefined || JSON.stringify(wanted) === JSON.stringify(outer[name] ?? false)) continue
    invalid(`A nested transaction cannot change ${name}; give it to the outermost one`)
  }
}

const VERBS = { savepoint: 'SAVEPOINT', releaseSavepoint: 'RELEASE SAVEPOINT', rollbackTo: 'ROLLBACK TO SAVEPOINT' }

type Send = (step: keyof typeof VERBS) => Promise<unknown>

const senderOf = (line: Line, parent: Frame, settings: Settings): Send => {
  const { lease } = line
  const name = `sequent_${++line.savepoints}`
  return async (step) =>
    line.call(parent, () => control(lease, settings, `${VERBS[step]} ${name}`, () => lease.connection[step](name)))
}

class Savepoint extends Ending {
  private readonly earlierActions: number
  private isUndoable = false

  constructor(
    line: Line,
    frame: Frame,
    session: Session,
    private readonly parent: Frame,
    private readonly send: Send,
  ) {
    super(line, frame, session)
    this.earlierActions = line.actions.length
  }

  private get isShared(): boolean {
    return this.frame.turns === this.parent.turns
  }

  protected async keep(): Promise<void> {
    this.isUndoable = true
    await this.line.end(this.frame, this.isShared)
    // Releasing would also release the savepoints that the parent has made since.
    if (!this.isShared) await this.send('releaseSavepoint')
  }

  protected kept(): void {
    this.release()
  }

  protected async undo(): Promise<void> {
    const { line, frame } = this
    if (frame.state === 'ended' && !this.isUndoable) return
    await line.end(frame)
    line.actions.splice(this.earlierActions)
    await this.send('rollbackTo').catch((thrown: unknown) => {
      const message = `A savepoint could not be rolled back: ${loggable(thrown).message}`
      line.aborted ??= serverError('TransactionAborted', message)
    })
  }

  protected release(): void {
    if (!this.isShared) this.parent.turns.pass()
  }
}

export const startSavepoint = async (
  line: Line,
  { plans, settings }: Session,
  options: BeginOptions,
  hold: Hold,
  parent: Frame,
): Promise<Transaction> => {
  const send = senderOf(line, parent, settings)
  try {
    checkNested(options, parent.transaction ?? {})
    await send('savepoint')
  } catch (thrown) {
    parent.turns.pass()
    throw thrown
  }
  const frame = new Frame(parent.transaction, options.shared === true ? parent.turns : undefined)
  line.frames.push(frame)
  if (options.shared === true) parent.turns.pass()
  else line.watchForStall(frame, parent)
  return new Savepoint(line, frame, hold(line, frame, plans, settings), parent, send)
}
