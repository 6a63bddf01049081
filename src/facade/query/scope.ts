/** Named, default and ad hoc scopes. */
import { isQuery } from '../../algebra/clauses.js'
import { isPlainObject } from '../../model/builtin-types.js'
import { SequelizeScopeError } from '../errors.js'
import type { ModelClass, Options } from '../model/internal.js'
import { coreScope } from './core-scope.js'
import { bothWhere, mergeOptions } from './merge-options.js'

const asOptions = (model: ModelClass, scope: unknown): Options =>
  isQuery(scope) ? coreScope(model, scope) : (scope as Options)

const scopeNamed = (model: ModelClass, name: string, args: ReadonlyArray<unknown>): unknown => {
  const { defaultScope, scopes = {} } = model.options
  const scope: unknown = name === 'defaultScope' ? (defaultScope ?? {}) : Object.hasOwn(scopes, name) && scopes[name]
  const built: unknown = typeof scope === 'function' ? scope.apply(model, args) : scope
  if (!built) throw new SequelizeScopeError(`Invalid scope ${name} called.`)
  return built
}

const resolve = (model: ModelClass, choice: unknown): readonly [name: string | null, scope: unknown] => {
  if (isQuery(choice)) return [null, choice]
  if (!isPlainObject(choice)) return [String(choice), scopeNamed(model, String(choice), [])]
  if (choice['method'] === undefined) return [null, choice]
  const [name, ...args] = [choice['method']].flat()
  return [String(name), scopeNamed(model, String(name), args)]
}

/** The model with these scopes in place of its default one. */
export const scoped = (model: ModelClass, ...choices: ReadonlyArray<unknown>): ModelClass => {
  const scopes = choices
    .flat()
    .filter((choice) => choice !== null && choice !== undefined)
    .map((choice) => resolve(model, choice))
  const subclass = class extends (model as unknown as new () => object) {}
  Object.defineProperty(subclass, 'name', { value: model.name })
  return Object.assign(subclass, {
    scoped: true,
    _scopeNames: scopes.map(([name]) => name ?? 'defaultScope'),
    _scope: scopes.reduce<Options>(
      (merged, [, scope]) => mergeOptions(merged, asOptions(model, scope), model.options.whereMergeStrategy),
      {},
    ),
  }) as unknown as ModelClass
}

export const addScope = (model: ModelClass, name: string, scope: unknown, options: Options = {}): void => {
  const { defaultScope, scopes = {} } = model.options
  const exists = name === 'defaultScope' ? Object.keys(defaultScope ?? {}).length > 0 : Object.hasOwn(scopes, name)
  if (exists && options['override'] !== true) {
    throw new Error(`The scope ${name} already exists. Pass { override: true } as options to silence this error`)
  }
  if (name === 'defaultScope') model.options.defaultScope = model._scope = scope as Options
  else model.options.scopes = { ...scopes, [name]: scope }
}

const alreadyScoped = new WeakSet<Options>()

/** Marks options that hold their model's scope, for one finder that hands them to another. */
export const markScoped = (options: Options): Options => {
  alreadyScoped.add(options)
  return options
}

/** New options, with the model's current scope merged in under them. */
export const applyScope = (model: ModelClass, options: Options = {}): Options => {
  const scope: unknown = model._scope
  if (scope === undefined || scope === null || alreadyScoped.has(options)) return { ...options }
  const merged = mergeOptions(asOptions(model, scope), options, model.options.whereMergeStrategy)
  if (merged['coreFilters'] === undefined) return merged
  const { coreFilters, ...rest } = merged
  return { ...rest, where: bothWhere(rest['where'], coreFilters) }
}
