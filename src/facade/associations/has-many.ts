import type { Instance, ModelClass, Options } from '../model/internal.js'
import { Op } from '../op.js'
import { bothWhere } from '../query/merge-options.js'
import { Has } from './has.js'
import { distinctRows, idOf, keyOf, ownKey, rowId, rowWhere, sizeOf, storedValue } from './keys.js'

/** The condition that finds these instances or primary keys. */
const whereAmong = (model: ModelClass, items: ReadonlyArray<unknown>): Options => {
  const [key, ...rest] = model.primaryKeyAttributes
  if (key === undefined) throw new Error(`${model.name} has no primary key, so its rows cannot be told apart`)
  return rest.length === 0
    ? { [key]: items.map((item) => keyOf(item, key)) }
    : { [Op.or]: items.map((item) => rowWhere(model, item)) }
}

/** Any number of the target's rows hold the key of a row of the source. */
export class HasMany extends Has {
  constructor(source: ModelClass, target: ModelClass, options: Options) {
    if (options['through'])
      throw new Error('N:M associations are not supported with hasMany. Use belongsToMany instead')
    super('HasMany', source, target, options, source.options.name.singular)
  }

  /** For a list of instances, it gives their rows by their keys. */
  async get(instance: Instance | ReadonlyArray<Instance>, options: Options = {}): Promise<unknown> {
    if (Array.isArray(instance)) return this.getForEach(instance, options)
    const where = bothWhere(this.whereLinked(instance as Instance), options['where'])
    return this.targetFor(options).findAll({ ...options, where })
  }

  private async getForEach(instances: ReadonlyArray<Instance>, { limit, ...options }: Options): Promise<unknown> {
    const keys = instances.map((instance) => ownKey(instance, this.sourceKey))
    const rows = await this.findByKeys(this.foreignKey, keys, {
      ...options,
      groupedLimit: limit && { limit, on: this },
    })
    const byKey = new Map<string, Array<Instance>>(keys.map((key) => [idOf(key), []]))
    for (const row of rows) byKey.get(idOf(storedValue(row, this.foreignKey)))?.push(row)
    return Object.fromEntries(byKey)
  }

  async count(instance: Instance, options: Options = {}): Promise<unknown> {
    const where = bothWhere(this.whereLinked(instance), options['where'])
    return sizeOf(await this.targetFor(options).count({ ...options, where }))
  }

  async has(instance: Instance, items: unknown, options: Options = {}): Promise<boolean> {
    const wanted = distinctRows(this.target, items)
    const where = bothWhere(whereAmong(this.target, wanted), options['where'])
    return (await this.count(instance, { ...options, scope: false, where })) === wanted.length
  }

  async set(instance: Instance, items: unknown, options: Options = {}): Promise<Instance> {
    const { target } = this
    const wanted = distinctRows(target, items)
    const reading = { ...options, scope: false, raw: false, attributes: target.primaryKeyAttributes }
    const current = (await this.get(instance, reading)) as Array<Instance>
    const without = (these: ReadonlyArray<unknown>, those: ReadonlyArray<unknown>): Array<unknown> => {
      const ids = new Set(those.map((item) => rowId(target, item)))
      return these.filter((item) => !ids.has(rowId(target, item)))
    }
    await this.remove(instance, without(current, wanted), options)
    return this.add(instance, without(wanted, current), options)
  }

  async add(instance: Instance, items: unknown, options: Options = {}): Promise<Instance> {
    await this.update(this.linkTo(instance), items, {}, options)
    return instance
  }

  async remove(instance: Instance, items: unknown, options: Options = {}): Promise<Instance> {
    await this.update({ [this.foreignKey]: null }, items, this.whereLinked(instance), options)
    return instance
  }

  private async update(values: Options, items: unknown, where: Options, options: Options): Promise<void> {
    const rows = distinctRows(this.target, items)
    if (rows.length === 0) return
    const among = whereAmong(this.target, rows)
    const overlaps = Object.keys(where).some((name) => name in among)
    await this.target
      .unscoped()
      .update(values, { ...options, where: overlaps ? bothWhere(where, among) : { ...where, ...among } })
  }
}
