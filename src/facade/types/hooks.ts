/** The signatures of hooks, and of the methods that add them. */
import type { Loose } from '../model/internal.js'
import type { Model } from '../model/model.js'
import type { Sequelize } from '../sequelize.js'
import type { Attributes, ModelStatic } from './attributes.js'
import type { ModelAttributes, ModelOptions } from './definition.js'
import type { CountOptions, FindOptions } from './find.js'
import type * as W from './write.js'

type Around<Name extends string, Args extends Array<unknown>> = {
  [Hook in `before${Name}` | `after${Name}`]: (...args: Args) => unknown
}

export interface ModelHooks<M extends Model = Model, A = Attributes<M>>
  extends
    Around<'Validate', [instance: M, options: W.ValidationOptions]>,
    Around<'Create' | 'Save', [instance: M, options: W.CreateOptions<A>]>,
    Around<'Update', [instance: M, options: W.InstanceUpdateOptions<A>]>,
    Around<'Destroy' | 'Restore', [instance: M, options: W.InstanceDestroyOptions]>,
    Around<'BulkCreate', [instances: Array<M>, options: W.BulkCreateOptions<A>]>,
    Around<'BulkUpdate', [options: W.UpdateOptions<A> & { attributes: Partial<A> }]>,
    Around<'BulkDestroy' | 'BulkRestore', [options: W.DestroyOptions<A>]>,
    Around<'Sync' | 'BulkSync', [options: W.SyncOptions]>,
    Around<'Associate' | 'Query', [first: Loose, second: Loose]> {
  validationFailed: (instance: M, options: W.ValidationOptions, error: unknown) => unknown
  beforeUpsert: (values: Partial<A>, options: W.UpsertOptions<A>) => unknown
  afterUpsert: (result: [M, boolean | null], options: W.UpsertOptions<A>) => unknown
  beforeFind: (options: FindOptions<A>) => unknown
  beforeFindAfterExpandIncludeAll: (options: FindOptions<A>) => unknown
  beforeFindAfterOptions: (options: FindOptions<A>) => unknown
  afterFind: (result: Array<M> | M | null, options: FindOptions<A>) => unknown
  beforeCount: (options: CountOptions<A>) => unknown
}

export interface SequelizeHooks extends ModelHooks {
  beforeDefine: (attributes: ModelAttributes, options: ModelOptions) => void
  afterDefine: (model: ModelStatic) => void
  beforeInit: (config: Loose, options: Loose) => void
  afterInit: (sequelize: Sequelize) => void
  beforeConnect: (config: Loose) => unknown
  afterConnect: (connection: Loose, config: Loose) => unknown
  beforeDisconnect: (connection: Loose) => unknown
  afterDisconnect: (connection: Loose) => unknown
  beforePoolAcquire: (options: Loose) => unknown
  afterPoolAcquire: (connection: Loose, options: Loose) => unknown
}

type Named<Hook> = [hook: Hook] | [name: string, hook: Hook]

interface HookManagement<Names> {
  removeHook(type: Names, nameOrHook: string | ((...args: never) => unknown)): this
  hasHook(type: Names): boolean
  hasHooks(type: Names): boolean
  runHooks(type: Names, ...args: Array<unknown>): Promise<void>
}

export type HookRegistry<Hooks> = HookManagement<keyof Hooks> & {
  addHook<This, Type extends keyof Hooks>(this: This, type: Type, ...hook: Named<Hooks[Type]>): This
} & { [Type in keyof Hooks]: <This>(this: This, ...hook: Named<Hooks[Type]>) => This }

export type ModelHookName = keyof ModelHooks<Loose, Loose>

interface ModelHookAdder<Type extends ModelHookName> {
  <M extends Model>(this: new () => M, hook: ModelHooks<M>[Type]): void
  <M extends Model>(this: new () => M, name: string, hook: ModelHooks<M>[Type]): void
}

export interface ModelHookStatics extends HookManagement<ModelHookName>, ModelHookAdders {
  addHook<M extends Model, Type extends ModelHookName>(this: new () => M, type: Type, hook: ModelHooks<M>[Type]): void
  addHook<M extends Model, Type extends ModelHookName>(
    this: new () => M,
    type: Type,
    name: string,
    hook: ModelHooks<M>[Type],
  ): void
}

type ModelHookAdders = { [Type in ModelHookName]: ModelHookAdder<Type> }
