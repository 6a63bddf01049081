/** The methods of a model's instances. */
import type { Sequelize } from '../sequelize.js'
import type { Changes } from './attributes.js'
import type { FindOptions } from './find.js'
import type * as W from './write.js'

export interface ModelInstance<A, C> {
  /** For the type checker only. */
  readonly _attributes: A
  /** For the type checker only. */
  readonly _creationAttributes: C
  readonly sequelize: Sequelize
  dataValues: A
  isNewRecord: boolean

  /** Reads through getters, unless `raw`. `plain` turns included instances into objects. */
  get(options?: W.GetOptions): A
  get<K extends keyof this>(name: K, options?: W.GetOptions): this[K]
  get<K extends keyof A>(name: K, options?: W.GetOptions): A[K]
  get(name: string, options?: W.GetOptions): unknown
  /** Writes through setters, unless `raw`. Nothing is stored until `save`. */
  set<K extends keyof A>(name: K, value: Changes<A>[K], options?: W.SetOptions): this
  set(values: Changes<A>, options?: W.SetOptions): this
  setAttributes(values: Changes<A>, options?: W.SetOptions): this
  getDataValue<K extends keyof A>(name: K): A[K]
  setDataValue<K extends keyof A>(name: K, value: A[K]): void
  /** Which attributes have unsaved changes. With a flag, it marks one as changed or not. */
  changed(): Array<string> | false
  changed(name: keyof this | keyof A): boolean
  changed(name: keyof this | keyof A, isChanged: boolean): this
  previous(): Partial<A>
  previous<K extends keyof A>(name: K): A[K] | undefined
  /** The filter that finds this row, by column. */
  where(checkVersion?: boolean): object
  toJSON<T extends A>(): T
  toJSON(): object
  equals(other: this): boolean
  equalsOneOf(others: ReadonlyArray<this>): boolean
  isSoftDeleted(): boolean

  validate(options?: W.ValidationOptions): Promise<this>
  save(options?: W.SaveOptions<A>): Promise<this>
  update(values: Changes<A>, options?: W.InstanceUpdateOptions<A>): Promise<this>
  /** Version 4's name for `update`. */
  updateAttributes(values: Changes<A>, options?: W.InstanceUpdateOptions<A>): Promise<this>
  reload(options?: FindOptions<A>): Promise<this>
  destroy(options?: W.InstanceDestroyOptions): Promise<void>
  restore(options?: W.InstanceRestoreOptions): Promise<void>
  increment(fields: W.Amounts<A>, options?: W.IncrementDecrementOptionsWithBy<A>): Promise<this>
  decrement(fields: W.Amounts<A>, options?: W.IncrementDecrementOptionsWithBy<A>): Promise<this>
}
