import type { Either } from 'fp-ts/lib/Either.js'
import { NONE } from '../../algebra/expr.js'
import { type DbError, requestError } from '../../model/errors.js'
import { beyondLimit, fail, invalid, kindOf } from '../../model/failure.js'
import { isSameModel, type ModelDefinition } from '../../model/model.js'
import type { Session } from '../session.js'
import { type AnyHook, type Attached, attachedTo } from './attach.js'
import type { HookName } from './types.js'

const DEPTH = Symbol('hook depth')
const MOST_DEPTH = 32

const isDbError = (error: unknown): error is DbError => {
  const { _tag, message, retryable } = (error ?? {}) as Partial<DbError>
  return typeof _tag === 'string' && typeof message === 'string' && typeof retryable === 'boolean'
}

const reasonOf = (error: unknown): string => {
  const message = typeof error === 'string' ? error : (error as Partial<Error> | undefined)?.message
  return typeof message === 'string' ? `: ${message}` : ''
}

/** The hooks of one model on one db: the model's own, then the db's, each in the order that they were attached. */
export class ModelHooks {
  private readonly attached: ReadonlyArray<Attached>

  constructor(
    session: Session,
    private readonly model: ModelDefinition,
  ) {
    const own = attachedTo(model) ?? NONE
    const shared = attachedTo(session)?.filter((each) => each.model === undefined || isSameModel(each.model, model))
    this.attached = shared === undefined ? own : [...own, ...shared]
  }

  has(...names: ReadonlyArray<HookName>): boolean {
    return this.attached.some(({ hooks }) => names.some((name) => hooks[name] !== undefined))
  }

  private async call(session: Session, name: HookName, hook: AnyHook, value: unknown, more?: object): Promise<unknown> {
    const place = `The ${name} hook of ${this.model.name}`
    const depth = (session.settings[DEPTH] as number | undefined) ?? 0
    if (depth >= MOST_DEPTH) beyondLimit(`${place} is inside ${MOST_DEPTH} other hooks; does it set itself off?`)
    const program = hook(value, { model: this.model.name, ...more })
    const task: unknown =
      typeof program === 'function' ? program({ db: session.with({ [DEPTH]: depth + 1 }) }) : undefined
    const outcome = (typeof task === 'function' ? await task() : undefined) as Either<unknown, unknown> | undefined
    if (outcome?._tag === 'Right') return outcome.right
    if (outcome?._tag !== 'Left') invalid(`${place} must return a ReaderTaskEither, but returned ${kindOf(program)}`)
    const cause = outcome.left
    return fail(isDbError(cause) ? cause : { ...requestError('HookError', `${place} failed${reasonOf(cause)}`), cause })
  }

  /** Passes a value through each hook in turn. */
  async transform<A>(
    session: Session,
    name: HookName,
    value: A,
    expected: { readonly is: (value: unknown) => boolean; readonly name: string },
    more?: object,
  ): Promise<A> {
    let current: unknown = value
    for (const { hooks } of this.attached) {
      const hook = hooks[name]
      if (hook === undefined) continue
      current = await this.call(session, name, hook, current, more)
      if (!expected.is(current)) {
        invalid(`The ${name} hook of ${this.model.name} must give ${expected.name}, but gave ${kindOf(current)}`)
      }
    }
    return current as A
  }

  /** Shows each value to each hook. */
  async notify(session: Session, name: HookName, values: ReadonlyArray<unknown>): Promise<void> {
    const hooks = this.attached.flatMap((each) => each.hooks[name] ?? [])
    if (hooks.length === 0) return
    for (const value of values) {
      if (value !== undefined) for (const hook of hooks) await this.call(session, name, hook, value)
    }
  }
}
