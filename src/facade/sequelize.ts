import type { ReaderTaskEither } from 'fp-ts/lib/ReaderTaskEither.js'
import { arraySql, PING, randomFunction, setVariablesSql } from '../compile/commands.js'
import type { Dialect } from '../compile/dialect.js'
import type { HasDb } from '../effects/session.js'
import { runEffect } from './bridge/effect.js'
import { builtInNamespace, type Namespace, runInNamespace } from './cls.js'
import { type Config, configure, type SettledOptions } from './connection/config.js'
import { ConnectionManager } from './connection/manager.js'
import { DIALECTS } from './connection/source.js'
import { QueryTypes } from './constants.js'
import { withConventions } from './data-types/conventions.js'
import { ColumnTypes } from './data-types/conversion.js'
import { type ABSTRACT, COMMON_TYPES, type DataType, DataTypes, normalizeType } from './data-types/index.js'
import { runCommand, transactionOf } from './execute.js'
import { and, cast, col, type Fn, fn, json, literal, or, where } from './expressions.js'
import { Hookable, mixHooksInto, runHooksSync, setUpHooks } from './hooks/hooks.js'
import { definerIn, pathFrom } from './import-model.js'
import { enableSpread } from './legacy.js'
import { type Callback, runManaged } from './managed.js'
import { ModelManager } from './model-manager.js'
import { defineModel } from './model/define.js'
import type { Model } from './model/model.js'
import type { DialectOption, Options, QueryOptions, StatementOptions, SyncOptions } from './options.js'
import { QueryInterface } from './query-interface/index.js'
import { escapeValue } from './raw/placeholders.js'
import { rawQuery, type RawSql } from './raw/query.js'
import { dropAll, syncAll } from './schema/index.js'
import type { Statics } from './statics.js'
import { Transaction, type TransactionOptions } from './transaction.js'
import type { Attributes, ModelAttributes, ModelOptions, ModelStatic } from './types/index.js'

const BUILDERS = { and, cast, col, fn, json, literal, or, where }

type Base = Statics & typeof BUILDERS & (new () => InstanceType<typeof Hookable> & typeof BUILDERS)

type Selecting = QueryOptions & { type: QueryTypes.SELECT | 'SELECT' }

/** A database, and the models on it. It connects when it is first used. */
export class Sequelize extends (Hookable as Base) {
  /** The version of Sequelize whose API this is. */
  static readonly version = '6.37.8'
  static _cls: Namespace | undefined

  readonly options: SettledOptions
  readonly config: Config
  readonly models: Record<string, ModelStatic<Model>> = {}
  readonly modelManager = new ModelManager(this.models)
  readonly queryInterface: QueryInterface = new QueryInterface(this)
  readonly connectionManager: ConnectionManager
  readonly dialect: {
    readonly name: DialectOption
    readonly connectionManager: ConnectionManager
    readonly queryGenerator: QueryInterface['queryGenerator']
  }
  /** @internal The core's dialect, with Sequelize's text for dates. */
  readonly coreDialect: Dialect
  /** @internal */
  readonly columnTypes: ColumnTypes
  readonly importCache: Record<string, unknown> = {}
  declare readonly Sequelize: typeof Sequelize
  declare readonly QueryTypes: typeof QueryTypes
  declare readonly validate: Sequelize['authenticate']

  constructor(database: string, username: string, password?: string | null, options?: Options)
  constructor(database: string, username: string, options?: Options)
  constructor(uri: string, options?: Options)
  constructor(options?: Options)
  constructor(...args: ReadonlyArray<unknown>) {
    super()
    const { options, config } = configure(args, (...given) => runHooksSync(Sequelize, 'beforeInit', ...given))
    const { timezone, dialect: name } = options
    this.options = options
    this.config = config
    this.coreDialect = withConventions(DIALECTS[name], timezone)
    this.columnTypes = new ColumnTypes({
      dialect: this.coreDialect,
      timezone,
      bindParam: (value) => value,
      escape: (value) => this.escape(value),
    })
    this.connectionManager = new ConnectionManager(this)
    this.dialect = {
      name,
      connectionManager: this.connectionManager,
      queryGenerator: this.queryInterface.queryGenerator,
    }
    setUpHooks(this, options.hooks)
    if (options.legacy) enableSpread()
    runHooksSync(Sequelize, 'afterInit', this)
  }

  /** Passes each managed transaction to the calls inside its callback. It takes a namespace of `cls-hooked`, or needs none. */
  static useCLS(namespace: Namespace = builtInNamespace()): typeof Sequelize {
    if (typeof namespace?.run !== 'function') throw new Error('Must provide CLS namespace')
    Sequelize._cls = namespace
    return this
  }

  static _clsRun<A>(work: () => A): A {
    return runInNamespace(Sequelize._cls, work)
  }

  getDialect(): DialectOption {
    return this.options.dialect
  }

  getDatabaseName(): string {
    return this.config.database as string
  }

  getQueryInterface(): QueryInterface {
    return this.queryInterface
  }

  define<M extends Model, A = Attributes<M>>(
    name: string,
    attributes: ModelAttributes<M, A> = {} as never,
    options?: ModelOptions<M>,
  ): ModelStatic<M> {
    return defineModel(this, name, attributes, options) as unknown as ModelStatic<M>
  }

  model(name: string): ModelStatic<Model> {
    if (!this.isDefined(name)) throw new Error(`${name} has not been defined`)
    return this.modelManager.getModel(name) as unknown as ModelStatic<Model>
  }

  isDefined(name: string): boolean {
    return this.modelManager.getModel(name) !== undefined
  }

  /** Defines, once, the model in a file that exports `(sequelize, DataTypes) => model`. */
  import<M = ModelStatic<Model>>(path: string, define?: (sequelize: Sequelize, types: typeof DataTypes) => M): M {
    const file = pathFrom(this.import, path)
    return (this.importCache[file] ??= (define ?? definerIn(file))(this, DataTypes)) as M
  }

  query<M extends Model>(sql: RawSql, options: QueryOptions & { model: ModelStatic<M>; plain: true }): Promise<M | null>
  query<M extends Model>(sql: RawSql, options: QueryOptions & { model: ModelStatic<M> }): Promise<Array<M>>
  query<Row extends object = Record<string, unknown>>(
    sql: RawSql,
    options: QueryOptions & { plain: true },
  ): Promise<Row | null>
  query<Row extends object = Record<string, unknown>>(sql: RawSql, options: Selecting): Promise<Array<Row>>
  query(sql: RawSql, options: QueryOptions & { type: QueryTypes.BULKUPDATE | QueryTypes.BULKDELETE }): Promise<number>
  query(sql: RawSql, options?: QueryOptions): Promise<[Array<unknown>, unknown]>
  async query(sql: RawSql, options?: QueryOptions): Promise<unknown> {
    return await rawQuery(this, sql, options)
  }

  /** Runs an effect of the core on this database, in the transaction that the options name. A `Left` rejects. */
  run<Err, A>(effect: ReaderTaskEither<HasDb, Err, A>, options?: StatementOptions): Promise<A> {
    return runEffect(this, effect, options)
  }

  /** Sets MySQL's user variables on a transaction's connection. */
  async set(variables: Readonly<Record<string, unknown>>, given?: QueryOptions): Promise<void> {
    const options = { ...this.options.set, ...given }
    if (!(transactionOf(this, options) instanceof Transaction)) throw new TypeError('options.transaction is required')
    await runCommand(this, options, (dialect) => setVariablesSql(variables, dialect))
  }

  escape(value: unknown): string {
    const isArray = Array.isArray(value) && this.getDialect() === 'postgres'
    return isArray ? arraySql(value, this.coreDialect) : escapeValue(value, this.coreDialect)
  }

  /** With a callback, commits when that resolves and rolls back when it rejects. Without one, the caller must end it. */
  transaction<A>(options: TransactionOptions | undefined, callback: Callback<A>): Promise<A>
  transaction<A>(callback: Callback<A>): Promise<A>
  transaction(options?: TransactionOptions): Promise<Transaction>
  async transaction<A>(first?: TransactionOptions | Callback<A>, second?: Callback<A>): Promise<A | Transaction> {
    const [options, callback] = typeof first === 'function' ? [{}, first] : [first ?? {}, second]
    const transaction = new Transaction(this, options)
    if (callback !== undefined) return await runManaged(transaction, callback)
    await transaction.prepareEnvironment()
    return transaction
  }

  async sync(options?: SyncOptions): Promise<this> {
    await syncAll(this, options)
    return this
  }

  drop(options?: SyncOptions & { cascade?: boolean }): Promise<void> {
    return dropAll(this, options)
  }

  async truncate(
    options?: StatementOptions & { cascade?: boolean; restartIdentity?: boolean; force?: boolean },
  ): Promise<void> {
    const { models, isCyclic } = this.modelManager.parentsFirst()
    if (isCyclic && !options?.cascade)
      throw new Error('Some of your models have cyclic references, so truncate needs the option "cascade"')
    for (const model of models.toReversed()) await model.truncate(options)
  }

  createSchema(schema: string, options?: StatementOptions): Promise<void> {
    return this.queryInterface.createSchema(schema, options)
  }

  dropSchema(schema: string, options?: StatementOptions): Promise<void> {
    return this.queryInterface.dropSchema(schema, options)
  }

  showAllSchemas(options?: StatementOptions): Promise<Array<string | { name: string }>> {
    return this.queryInterface.showAllSchemas(options)
  }

  dropAllSchemas(options?: StatementOptions): Promise<void> {
    return this.queryInterface.dropAllSchemas(options)
  }

  databaseVersion(options?: StatementOptions): Promise<string> {
    return this.queryInterface.databaseVersion(options)
  }

  async authenticate(options?: StatementOptions): Promise<void> {
    await runCommand(this, options, () => PING)
  }

  /** For a random `order`. */
  random(): Fn {
    return fn(randomFunction(this.coreDialect))
  }

  log(...args: ReadonlyArray<unknown>): void {
    const last = args.at(-1)
    const own = typeof last === 'object' && last !== null && 'logging' in last ? (last as StatementOptions) : undefined
    const { logging } = own ?? this.options
    const log = (logging === true ? console.log : logging) as
      ((...parts: ReadonlyArray<unknown>) => void) | false | undefined
    if (log) log(...(own !== undefined && log === console.log ? args.slice(0, -1) : args))
  }

  normalizeDataType(type: DataType): ABSTRACT | string {
    return normalizeType(type, this)
  }

  /** Takes up changes to the `parse` of data types. */
  refreshTypes(): void {
    const dialect = this.coreDialect.name
    for (const type of Object.values(COMMON_TYPES)) {
      if (Object.hasOwn(type, 'parse') && !(type.prototype as ABSTRACT).existsOn(dialect)) {
        throw new Error(`Parse function not supported for type ${type.key} in dialect ${this.getDialect()}`)
      }
    }
    this.connectionManager.refreshTypeParser()
  }

  close(): Promise<void> {
    return this.connectionManager.close()
  }
}

mixHooksInto(Sequelize, ['beforeInit', 'afterInit'])
Object.assign(Sequelize, BUILDERS, { Sequelize, default: Sequelize })
Object.assign(Sequelize.prototype, BUILDERS, { Sequelize, QueryTypes, validate: Sequelize.prototype.authenticate })
