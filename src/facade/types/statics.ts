/** The static side of a model. */
import type { Loose } from '../model/internal.js'
import type { Model } from '../model/model.js'
import type { Sequelize } from '../sequelize.js'
import type * as R from './associations.js'
import type {
  Attributes,
  Changes,
  CreationAttributes,
  ForeignKeysOf,
  Identifier,
  ModelStatic,
  Optional,
} from './attributes.js'
import type { InitOptions, ModelAttributeColumnOptions, ModelAttributes, ScopeOptions } from './definition.js'
import type { CoreModel } from './core.js'
import type * as F from './find.js'
import type * as W from './write.js'

/** A model's class, as far as it is needed to tell the type of its instances. */
type Of<M> = new () => M

type Columns<M extends Model> = { readonly [K in keyof Attributes<M>]: ModelAttributeColumnOptions }

type ByKey<M extends Model> = Omit<F.FindOptions<Attributes<M>>, 'where'>

type Grouped = { group: F.GroupOption }

export interface Definition {
  readonly sequelize?: Sequelize
  readonly options: InitOptions
  readonly tableName: string
  readonly primaryKeyAttribute: string
  readonly primaryKeyAttributes: ReadonlyArray<string>
  readonly rawAttributes: Record<string, ModelAttributeColumnOptions>
  readonly associations: Record<string, R.AssociationOf>

  init<Class extends Of<Model>, M extends Model = InstanceType<Class>>(
    this: Class,
    attributes: ModelAttributes<NoInfer<M>, Optional<Attributes<M>, ForeignKeysOf<Attributes<M>>>>,
    options: InitOptions<NoInfer<M>>,
  ): Class
  getAttributes<M extends Model>(this: Of<M>): Columns<M>
  /** This model for the core's queries and effects. They know nothing of its hooks, validators, getters or setters. */
  toCore<M extends Model>(this: Of<M>): CoreModel<M>
  removeAttribute(name: string): void
  /** Takes in changes made to `rawAttributes`. */
  refreshAttributes(): void
  getTableName(): string | { tableName: string; schema: string; delimiter: string }
  sync<Class>(this: Class, options?: W.SyncOptions): Promise<Class>
  drop(options?: W.DropOptions): Promise<void>
  describe(schema?: string, options?: F.RunOptions): Promise<Record<string, Loose>>
  /** The same model, on the table of that name in another schema. */
  schema<Class>(this: Class, schema: string, options?: string | { schemaDelimiter?: string }): Class
  scope<Class>(this: Class, ...scopes: Array<string | ScopeOptions | F.FindOptions | object | null | undefined>): Class
  unscoped<Class>(this: Class): Class
  addScope<M extends Model>(
    this: Of<M>,
    name: string,
    scope: F.FindOptions<Attributes<M>> | ((...args: Array<Loose>) => F.FindOptions<Attributes<M>>),
    options?: { override?: boolean },
  ): void

  hasOne<M extends Model, T extends Model>(
    this: Of<M>,
    target: ModelStatic<T>,
    options?: R.HasOneOptions,
  ): R.AssociationOf<M, T>
  hasMany<M extends Model, T extends Model>(
    this: Of<M>,
    target: ModelStatic<T>,
    options?: R.HasManyOptions,
  ): R.AssociationOf<M, T>
  belongsTo<M extends Model, T extends Model>(
    this: Of<M>,
    target: ModelStatic<T>,
    options?: R.BelongsToOptions,
  ): R.AssociationOf<M, T>
  belongsToMany<M extends Model, T extends Model>(
    this: Of<M>,
    target: ModelStatic<T>,
    options: R.BelongsToManyOptions,
  ): R.AssociationOf<M, T>
}

export interface Finders {
  findAll<M extends Model>(this: Of<M>, options?: F.FindOptions<Attributes<M>>): Promise<Array<M>>
  findOne<M extends Model>(this: Of<M>, options: F.NonNullFindOptions<Attributes<M>>): Promise<M>
  findOne<M extends Model>(this: Of<M>, options?: F.FindOptions<Attributes<M>>): Promise<M | null>
  findByPk<M extends Model>(
    this: Of<M>,
    key: Identifier,
    options: ByKey<M> & { rejectOnEmpty: true | Error },
  ): Promise<M>
  findByPk<M extends Model>(this: Of<M>, key?: Identifier | null, options?: ByKey<M>): Promise<M | null>
  findAndCountAll<M extends Model>(
    this: Of<M>,
    options: F.FindAndCountOptions<Attributes<M>> & Grouped,
  ): Promise<{ rows: Array<M>; count: Array<F.GroupedCountResultItem> }>
  findAndCountAll<M extends Model>(
    this: Of<M>,
    options?: F.FindAndCountOptions<Attributes<M>>,
  ): Promise<{ rows: Array<M>; count: number }>
  count<M extends Model>(
    this: Of<M>,
    options: F.CountOptions<Attributes<M>> & Grouped,
  ): Promise<Array<F.GroupedCountResultItem>>
  count<M extends Model>(this: Of<M>, options?: F.CountOptions<Attributes<M>>): Promise<number>
  aggregate<T, M extends Model>(
    this: Of<M>,
    attribute: keyof Attributes<M> | '*',
    name: string,
    options?: F.AggregateOptions<Attributes<M>>,
  ): Promise<T>
  min<T, M extends Model>(
    this: Of<M>,
    attribute: keyof Attributes<M>,
    options?: F.AggregateOptions<Attributes<M>>,
  ): Promise<T>
  max<T, M extends Model>(
    this: Of<M>,
    attribute: keyof Attributes<M>,
    options?: F.AggregateOptions<Attributes<M>>,
  ): Promise<T>
  sum<M extends Model>(
    this: Of<M>,
    attribute: keyof Attributes<M>,
    options?: F.AggregateOptions<Attributes<M>>,
  ): Promise<number>
}

type FindOrMake = <M extends Model>(
  this: Of<M>,
  options: W.FindOrCreateOptions<Attributes<M>, CreationAttributes<M>>,
) => Promise<[M, boolean]>

type Step = <M extends Model>(
  this: Of<M>,
  fields: W.Amounts<Attributes<M>>,
  options: W.IncrementDecrementOptionsWithBy<Attributes<M>>,
) => Promise<[[rows: Array<Attributes<M>> | undefined, affected: number]]>

export interface Writers {
  build<M extends Model>(this: Of<M>, values?: CreationAttributes<M>, options?: W.BuildOptions): M
  bulkBuild<M extends Model>(
    this: Of<M>,
    rows: ReadonlyArray<CreationAttributes<M>>,
    options?: W.BuildOptions,
  ): Array<M>
  create<M extends Model>(
    this: Of<M>,
    values?: CreationAttributes<M>,
    options?: W.CreateOptions<Attributes<M>>,
  ): Promise<M>
  bulkCreate<M extends Model>(
    this: Of<M>,
    rows: ReadonlyArray<CreationAttributes<M>>,
    options?: W.BulkCreateOptions<Attributes<M>>,
  ): Promise<Array<M>>
  findOrBuild: FindOrMake
  findOrCreate: FindOrMake
  findCreateFind: FindOrMake
  upsert<M extends Model>(
    this: Of<M>,
    values: CreationAttributes<M>,
    options?: W.UpsertOptions<Attributes<M>>,
  ): Promise<[M, boolean | null]>
  update<M extends Model>(
    this: Of<M>,
    values: Changes<Attributes<M>>,
    options: W.UpdateOptions<Attributes<M>> & { returning: true | ReadonlyArray<unknown> },
  ): Promise<[affected: number, rows: Array<M>]>
  update<M extends Model>(
    this: Of<M>,
    values: Changes<Attributes<M>>,
    options: W.UpdateOptions<Attributes<M>>,
  ): Promise<[affected: number]>
  destroy<M extends Model>(this: Of<M>, options?: W.DestroyOptions<Attributes<M>>): Promise<number>
  truncate<M extends Model>(this: Of<M>, options?: W.TruncateOptions<Attributes<M>>): Promise<void>
  restore<M extends Model>(this: Of<M>, options?: W.RestoreOptions<Attributes<M>>): Promise<void>
  increment: Step
  decrement: Step
}

/** Version 4's names. */
export interface OldNames {
  all: Finders['findAll']
  find: Finders['findOne']
  findById: Finders['findByPk']
  findByPrimary: Finders['findByPk']
  findAndCount: Finders['findAndCountAll']
  findOrInitialize: FindOrMake
  insertOrUpdate: Writers['upsert']
}
