/** One write on one model: its validation and hooks, and the transaction that they need. */
import type { Row } from '../../compile/result.js'
import { isPlainObject } from '../../model/builtin-types.js'
import type { ModelDefinition } from '../../model/model.js'
import { hasHooks } from '../hooks/attach.js'
import { ModelHooks } from '../hooks/run.js'
import type { HookName } from '../hooks/types.js'
import type { Session } from '../session.js'
import { allFields } from './returning.js'
import { type Matched, type Names, pick } from './store/keys.js'
import { type Origin, Validation } from './validate.js'

export type Stage = 'Insert' | 'Upsert' | 'Update' | 'Delete' | 'Restore'

export const AN_OBJECT = { is: isPlainObject, name: 'an object' }

/** A rule is about a whole row, which an update knows only once the database has made it. */
const checksStored = (model: ModelDefinition, stage: Stage): boolean =>
  (stage === 'Update' || stage === 'Upsert') && model.table.rules.length > 0

/** Whether a write is only a validation and a statement, with nothing to wait for around them. */
export const isPlainWrite = (session: Session, model: ModelDefinition, stage: Stage): boolean =>
  !checksStored(model, stage) && !hasHooks(session, model)

export class Operation {
  readonly hooks: ModelHooks
  private readonly checksStored: boolean

  constructor(
    private readonly session: Session,
    readonly model: ModelDefinition,
    private readonly stage: Stage,
    private readonly origin: Origin,
  ) {
    this.hooks = new ModelHooks(session, model)
    this.checksStored = checksStored(model, stage)
  }

  get before(): HookName {
    return `before${this.stage}`
  }

  private get after(): HookName {
    return `after${this.stage}`
  }

  get isPlain(): boolean {
    return isPlainWrite(this.session, this.model, this.stage)
  }

  private get inspects(): boolean {
    return this.checksStored || this.hooks.has(this.after)
  }

  /** Runs `work` in a transaction when anything but the write itself can fail or write. */
  run<A>(work: (session: Session) => Promise<A>, always = false): Promise<A> {
    const needed = always || this.inspects || this.hooks.has(this.before, 'beforeValidate', 'afterValidate')
    return needed ? this.session.atomically(work) : work(this.session)
  }

  /** Gives what `check` makes of each row, unless it finds an issue in any. */
  validated<A>(
    rows: ReadonlyArray<unknown>,
    check: (validation: Validation, row: unknown, index: number) => A,
  ): Array<A> {
    const validation = new Validation(this.model, this.session, this.origin)
    const checked: Array<A> = []
    for (let index = 0; index < rows.length; index++) checked.push(check(validation, rows[index], index))
    validation.finish()
    return checked
  }

  /** Passes each row through a hook. What is no row at all is left for validation to report. */
  async through<A>(session: Session, name: HookName, rows: ReadonlyArray<A>): Promise<ReadonlyArray<A>> {
    if (!this.hooks.has(name)) return rows
    const changed: Array<A> = []
    for (const row of rows)
      changed.push(isPlainObject(row) ? await this.hooks.transform(session, name, { ...row }, AN_OBJECT) : row)
    return changed
  }

  /** The fields to ask the database for, when the caller wants `shown`. */
  returning(shown: Names): Names {
    return this.inspects ? allFields(this.model) : shown
  }

  /** Checks the stored rows, shows them to the hooks, and gives them as the caller is to see them. */
  async finish(session: Session, stored: Matched, shown: Names): Promise<Matched> {
    if (!this.inspects) return stored
    if (this.checksStored)
      this.validated(stored, (validation, row, index) => row && validation.checkRules(row as Row, index))
    await this.hooks.notify(session, this.after, stored)
    return shown.length === 0 ? [] : stored.map((row) => row && pick(row, shown))
  }
}
