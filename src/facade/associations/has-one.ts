import { singularize } from 'inflection'
import { type Instance, isInstance, type ModelClass, type Options } from '../model/internal.js'
import { bothWhere } from '../query/merge-options.js'
import { Has } from './has.js'
import { firstByKey, ownKey, rowId, rowWhere } from './keys.js'

/** One row of the target holds the key of a row of the source. */
export class HasOne extends Has {
  constructor(source: ModelClass, target: ModelClass, options: Options) {
    super('HasOne', source, target, options, singularize(options['as']?.singular ?? (options['as'] || source.name)))
  }

  async get(instance: Instance | Array<Instance>, options: Options = {}): Promise<unknown> {
    if (Array.isArray(instance)) {
      const keys = instance.map((each) => ownKey(each, this.sourceKey))
      return firstByKey(keys, await this.findByKeys(this.foreignKey, keys, options), this.foreignKey)
    }
    return this.targetFor(options).findOne({
      ...options,
      where: bothWhere(this.whereLinked(instance), options['where']),
    })
  }

  async set(instance: Instance, associated: unknown, options: Options = {}): Promise<unknown> {
    const { target, foreignKey } = this
    const isGiven = associated !== null && associated !== undefined
    const current = (await this.get(instance, { ...options, scope: false, raw: false })) as Instance | null
    if (current !== null) {
      if (isGiven && rowId(target, current) === rowId(target, associated)) return null
      current.set(foreignKey, null)
      await current.save({ ...options, fields: [foreignKey], allowNull: [foreignKey], association: true })
    }
    if (!isGiven) return null
    const next: Instance = isInstance(associated)
      ? associated
      : target.build(rowWhere(target, associated), { isNewRecord: false, raw: true })
    next.set(this.linkTo(instance))
    return next.save(options)
  }
}
