import type { Instance, ModelClass, Options } from '../model/internal.js'
import { bothWhere } from '../query/merge-options.js'
import { Association, keyName } from './association.js'
import { addForeignKey, attributeOf, firstByKey, keyOf, keyOption, referencedKey, storedValue } from './keys.js'

/** Each row of the source holds the key of one row of the target. */
export class BelongsTo extends Association {
  readonly foreignKey: string
  readonly targetKey: string

  constructor(source: ModelClass, target: ModelClass, options: Options) {
    super('BelongsTo', source, target, options)
    this.targetKey = referencedKey(target, options, 'targetKey')
    this.foreignKey =
      keyOption(options['foreignKey']).name ?? keyName(this.as, target.primaryKeyAttribute ?? this.targetKey)
  }

  get joinKeys(): readonly [string, string] {
    return [this.foreignKey, this.targetKey]
  }

  get identifier(): string {
    return this.foreignKey
  }

  get identifierField(): string {
    return attributeOf(this.source, this.foreignKey).field
  }

  get targetKeyField(): string {
    return attributeOf(this.target, this.targetKey).field
  }

  get targetIdentifier(): string {
    return this.targetKeyField
  }

  addKeys(): void {
    const { source: holder, foreignKey: name, target: parent, targetKey: key } = this
    addForeignKey({ holder, name, parent, key, otherwise: 'NO ACTION' }, this.options)
  }

  async get(instance: Instance | Array<Instance>, options: Options = {}): Promise<unknown> {
    if (Array.isArray(instance)) {
      const keys = instance.map((each) => storedValue(each, this.foreignKey) ?? null)
      return firstByKey(keys, await this.findByKeys(this.targetKey, keys, options), this.targetKey)
    }
    const key = storedValue(instance, this.foreignKey)
    if (key === null || key === undefined) return null
    const where = bothWhere({ ...this.scope, [this.targetKey]: key }, options['where'])
    return this.targetFor(options).findOne({ ...options, where })
  }

  async set(instance: Instance, associated: unknown, options: Options = {}): Promise<unknown> {
    instance.set(this.foreignKey, keyOf(associated, this.targetKey) ?? null)
    if (options['save'] === false) return undefined
    return instance.save({ fields: [this.foreignKey], allowNull: [this.foreignKey], association: true, ...options })
  }

  async create(instance: Instance, values: Options = {}, options: Options = {}): Promise<unknown> {
    const created = await this.target.create({ ...values, ...this.scope }, options)
    const { fields: _fields, include: _include, ...shared } = options
    await this.set(instance, created, shared)
    return created
  }
}
