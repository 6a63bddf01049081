/** Hooks live in `options.hooks` of a model, a Sequelize or its class. A model's own run before its Sequelize's. */
import { isPlainObject } from '../../model/builtin-types.js'
import { currentTransaction } from '../cls.js'
import { isModelClass, type Loose, type ModelClass, type Options } from '../model/internal.js'
import type { HookRegistry, SequelizeHooks } from '../types/hooks.js'
import { listsOf, OLD_NAMES, SEQUELIZE_HOOKS, SYNCHRONOUS } from './names.js'

type Listener = (...args: Array<Loose>) => unknown

type Hook = Listener | { readonly name: string; readonly fn: Listener }

interface Holder {
  options?: { hooks?: Record<string, ReadonlyArray<Hook> | undefined> }
  sequelize?: Holder
}

const NO_HOOKS: ReadonlyArray<Hook> = []

const ownHooks = (target: Holder | undefined, name: string): ReadonlyArray<Hook> =>
  target?.options?.hooks?.[name] ?? NO_HOOKS

const hooksOf = (target: Holder, name: string): ReadonlyArray<Hook> => {
  const own = ownHooks(target, name)
  const permanent = typeof target === 'function' ? ownHooks((target as Holder).sequelize, name) : NO_HOOKS
  return permanent.length === 0 ? own : [...own, ...permanent]
}

const listenerOf = (hook: Hook): Listener => (typeof hook === 'function' ? hook : hook.fn)

const listsIn = (target: Holder): Record<string, ReadonlyArray<Hook> | undefined> =>
  ((target.options ??= {}).hooks ??= {})

/** Whether running the hook would call anything, permanent hooks included. */
export const hasHook = (target: object, name: string): boolean => hooksOf(target, name).length > 0

export const runHooksSync = (target: object, name: string, ...args: Array<unknown>): void => {
  for (const hook of hooksOf(target, name)) listenerOf(hook).apply(target, args)
}

/** A hook that passes its options on, or defers work to the commit, needs the transaction that `useCLS` supplies. */
const showTransaction = (model: ModelClass, options: Options | undefined): void => {
  if (options === undefined || options['transaction'] !== undefined) return
  const transaction = currentTransaction(model.sequelize)
  if (transaction !== undefined) options['transaction'] = transaction
}

export const runHooks = async (target: object, name: string, ...args: Array<unknown>): Promise<void> => {
  const hooks = hooksOf(target, name)
  if (hooks.length > 0 && isModelClass(target)) showTransaction(target, args.findLast(isPlainObject))
  for (const hook of hooks) await listenerOf(hook).apply(target, args)
}

/** Runs a hook for all the instances at once, and reports the first failure only when none is still running. */
export const runHooksForEach = async (
  model: object,
  name: string,
  instances: ReadonlyArray<unknown>,
  options: Options,
): Promise<void> => {
  if (!hasHook(model, name)) return
  const outcomes = await Promise.allSettled(instances.map((instance) => runHooks(model, name, instance, options)))
  for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason
}

const addHook = (target: Holder, type: string, hook: Hook): void => {
  if (typeof (hook as Hook | undefined) === 'undefined' || typeof listenerOf(hook) !== 'function') {
    throw new TypeError(`A ${type} hook must be a function`)
  }
  const lists = listsIn(target)
  // A new list, so that a hook which adds or removes one does not disturb the run that called it.
  for (const name of listsOf(type)) lists[name] = [...ownHooks(target, name), hook]
}

const removeHook = (target: Holder, type: string, unwanted: string | Listener): void => {
  const matches = (hook: Hook): boolean =>
    listenerOf(hook) === unwanted || (typeof hook !== 'function' && hook.name === unwanted)
  const lists = listsIn(target)
  for (const name of listsOf(type)) lists[name] = ownHooks(target, name).filter((hook) => !matches(hook))
}

/** Replaces the hooks of `target` by those of a `hooks` option. */
export const setUpHooks = (target: object, hooks: Options | null | undefined): void => {
  ;((target as Holder).options ??= {}).hooks = {}
  for (const [type, given] of Object.entries(hooks ?? {})) {
    for (const hook of [given ?? []].flat()) {
      // Options copied from another holder list a save hook under create and update as well.
      const lists = listsOf(type)
      if (!lists.some((name) => name !== type && [hooks?.[name]].flat().includes(hook))) addHook(target, type, hook)
      else listsIn(target)[type] = [...ownHooks(target, type), hook]
    }
  }
}

const hookOf = (name: string | Listener | null | undefined, fn: Listener): Hook =>
  typeof name === 'function' ? name : name ? { name, fn } : fn

function add(this: Holder, type: string, name: string | Listener, fn: Listener): Holder {
  addHook(this, type, hookOf(name, fn))
  return this
}

function has(this: Holder, type: string): boolean {
  return ownHooks(this, type).length > 0
}

const METHODS = {
  addHook: add,
  hook: add,
  hasHook: has,
  hasHooks: has,
  removeHook(this: Holder, type: string, unwanted: string | Listener): Holder {
    removeHook(this, type, unwanted)
    return this
  },
  runHooks(this: Holder, type: string, ...args: Array<unknown>): Promise<void> | void {
    return (SYNCHRONOUS.has(type) ? runHooksSync : runHooks)(this, type, ...args)
  },
}

/** Gives `target` the methods that manage hooks, and one that adds a hook for each of `names`. */
export const mixHooksInto = (target: object, names: ReadonlyArray<string>): void => {
  const old = Object.keys(OLD_NAMES).filter((name) => names.includes(OLD_NAMES[name] ?? ''))
  const adders = [...names, ...old].map((type) => [
    type,
    function (this: Holder, name: string | Listener, fn: Listener): Holder {
      return add.call(this, type, name, fn)
    },
  ])
  for (const [name, value] of Object.entries({ ...METHODS, ...Object.fromEntries(adders) })) {
    Object.defineProperty(target, name, { value, writable: true, configurable: true })
  }
}

class HookHolder {}
mixHooksInto(HookHolder.prototype, SEQUELIZE_HOOKS)

/** The base of `Sequelize`: its instances hold every kind of hook. */
export const Hookable = HookHolder as new () => HookRegistry<SequelizeHooks>
