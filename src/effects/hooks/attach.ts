import { isPlainObject } from '../../model/builtin-types.js'
import { kindOf, malformed, noSuch } from '../../model/failure.js'
import { ModelDefinition } from '../../model/model.js'
import type { AnyModel } from '../../model/schema-types.js'
import { type Db, Session } from '../session.js'
import { HOOK_NAMES, type HookName, type Hooks } from './types.js'

export type AnyHook = (value: unknown, context: object) => unknown

export interface Attached {
  /** Every model, when absent. */
  readonly model: ModelDefinition | undefined
  readonly hooks: Readonly<Partial<Record<HookName, AnyHook>>>
}

const HOOKS = Symbol('hooks')

export const attachedTo = (holder: Session | ModelDefinition): ReadonlyArray<Attached> | undefined =>
  (holder instanceof Session ? holder.settings : holder.attachments)[HOOKS] as ReadonlyArray<Attached> | undefined

export const hasHooks = (session: Session, model: ModelDefinition): boolean =>
  model.attachments[HOOKS] !== undefined || session.settings[HOOKS] !== undefined

const checked = (hooks: unknown): Attached['hooks'] => {
  if (!isPlainObject(hooks)) malformed(`Hooks must be an object of functions, but got ${kindOf(hooks)}`)
  for (const [name, hook] of Object.entries(hooks)) {
    if (!HOOK_NAMES.includes(name as HookName)) malformed(noSuch('Sequent', 'hook', name, HOOK_NAMES))
    if (hook !== undefined && typeof hook !== 'function')
      malformed(`The hook ${name} is ${kindOf(hook)}, not a function`)
  }
  return Object.freeze({ ...hooks })
}

/** A model like the one given, whose operations also run `hooks`. */
export function withHooks<M extends AnyModel>(model: M, hooks: NoInfer<Hooks<M>>): M
/** A view of `db` on which the operations of every model run `hooks`. */
export function withHooks(db: Db, hooks: Hooks): Db
/** A view of `db` on which the operations of one model run `hooks`. */
export function withHooks<M extends AnyModel>(db: Db, model: M, hooks: NoInfer<Hooks<M>>): Db
export function withHooks(holder: unknown, ...rest: ReadonlyArray<unknown>): unknown {
  if (!(holder instanceof Session || holder instanceof ModelDefinition)) {
    malformed(`Hooks attach to a model or a db, but got ${kindOf(holder)}`)
  }
  const [model, hooks] = holder instanceof Session && rest.length > 1 ? rest : [undefined, rest[0]]
  if (rest.length > 1 && !(model instanceof ModelDefinition)) malformed(`Expected a model, but got ${kindOf(model)}`)
  const all = [...(attachedTo(holder) ?? []), { model, hooks: checked(hooks) }]
  return holder instanceof Session
    ? holder.with({ [HOOKS]: all })
    : new ModelDefinition(holder.name, holder.table, holder.relations, { ...holder.attachments, [HOOKS]: all })
}
