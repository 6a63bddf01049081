import type { Instance, ModelClass, Options } from '../model/internal.js'
import { Association, keyName } from './association.js'
import { addForeignKey, attributeOf, createOptions, keyOption, ownKey, referencedKey, withFields } from './keys.js'

/** An association whose target holds the key. */
export abstract class Has extends Association {
  readonly foreignKey: string
  readonly sourceKey: string

  /** `owner` is what the default name of the key starts with. */
  constructor(type: 'HasOne' | 'HasMany', source: ModelClass, target: ModelClass, options: Options, owner: string) {
    super(type, source, target, options)
    this.sourceKey = referencedKey(source, options, 'sourceKey')
    this.foreignKey =
      keyOption(options['foreignKey']).name ?? keyName(owner, source.primaryKeyAttribute ?? this.sourceKey)
  }

  get joinKeys(): readonly [string, string] {
    return [this.sourceKey, this.foreignKey]
  }

  get sourceKeyAttribute(): string {
    return this.sourceKey
  }

  get sourceKeyField(): string {
    return attributeOf(this.source, this.sourceKey).field
  }

  get identifierField(): string {
    return attributeOf(this.target, this.foreignKey).field
  }

  get foreignKeyField(): string {
    return this.identifierField
  }

  addKeys(): void {
    const { target: holder, foreignKey: name, source: parent, sourceKey: key } = this
    addForeignKey({ holder, name, parent, key, otherwise: 'CASCADE' }, this.options)
  }

  /** The values that make a row of the target belong to an instance. */
  protected linkTo(instance: Instance): Options {
    return { ...this.scope, [this.foreignKey]: ownKey(instance, this.sourceKey) }
  }

  /** Finds an instance's rows. An instance with no key has none, rather than all those that belong to nobody. */
  protected whereLinked(instance: Instance): Options {
    const link = this.linkTo(instance)
    return link[this.foreignKey] === null ? { [this.foreignKey]: [] } : link
  }

  async create(instance: Instance, values: Options = {}, options?: Options): Promise<unknown> {
    const link = this.linkTo(instance)
    return this.target.create({ ...values, ...link }, withFields(createOptions(options), Object.keys(link)))
  }
}
