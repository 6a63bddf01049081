/** What the four kinds of association share. */
import { pluralize, singularize } from 'inflection'
import { camelize } from '../camelize.js'
import type { Instance, ModelClass, Options } from '../model/internal.js'
import { bothWhere } from '../query/merge-options.js'

export type AssociationType = 'BelongsTo' | 'HasOne' | 'HasMany' | 'BelongsToMany'

const upperFirst = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1)

/** The default name of a foreign key, such as `userId`. */
export const keyName = (owner: string, key: string): string => camelize(`${owner}_${key}`)

export interface Names {
  readonly singular: string
  readonly plural: string
}

const namesOf = (as: string | Names | undefined, target: ModelClass, many: boolean): Names => {
  if (!as) return target.options.name
  if (typeof as !== 'string') return as
  return many ? { singular: singularize(as), plural: as } : { singular: as, plural: pluralize(as) }
}

/** A link from the rows of `source` to those of `target`. */
export abstract class Association {
  readonly as: string
  readonly isAliased: boolean
  readonly isSelfAssociation: boolean
  readonly isMultiAssociation: boolean
  readonly isSingleAssociation: boolean
  readonly associationAccessor: string
  /** Values that each of the target's rows must have, and that new ones are given. */
  readonly scope: Options | undefined
  /** The name of each instance method, by the method of the association that it calls. */
  readonly accessors: Readonly<Record<string, string>>
  readonly options: Options
  abstract readonly foreignKey: string

  constructor(
    readonly associationType: AssociationType,
    readonly source: ModelClass,
    readonly target: ModelClass,
    options: Options,
  ) {
    const many = associationType.endsWith('Many')
    const name = namesOf(options['as'], target, many)
    this.options = { ...options, name }
    this.as = this.associationAccessor = many ? name.plural : name.singular
    this.isAliased = Boolean(options['as'])
    this.isSelfAssociation = source === target
    this.isMultiAssociation = many
    this.isSingleAssociation = !many
    this.scope = options['scope']
    const [one, all] = [upperFirst(name.singular), upperFirst(this.as)]
    this.accessors = {
      get: `get${all}`,
      set: `set${all}`,
      create: `create${one}`,
      ...(many && {
        addMultiple: `add${all}`,
        add: `add${one}`,
        removeMultiple: `remove${all}`,
        remove: `remove${one}`,
        hasAll: `has${all}`,
        hasSingle: `has${one}`,
        count: `count${all}`,
      }),
    }
  }

  /** The source's attribute, and the one that equals it in the target or the join table. */
  abstract get joinKeys(): readonly [string, string]

  /** Adds the foreign keys to the models that hold them. */
  abstract addKeys(): void

  abstract get(instance: Instance, options?: Options): Promise<unknown>

  /** The target, under the scope and in the schema that a getter was asked for. */
  protected targetFor(options: Options): ModelClass {
    const scoped = Object.hasOwn(options, 'scope') ? this.target.scope(options['scope'] || null) : this.target
    return Object.hasOwn(options, 'schema') ? scoped.schema(options['schema'], options['schemaDelimiter']) : scoped
  }

  protected findByKeys(attribute: string, keys: ReadonlyArray<unknown>, options: Options): Promise<Array<Instance>> {
    const where = bothWhere({ ...this.scope, [attribute]: keys }, options['where'])
    return this.targetFor(options).findAll({ ...options, where })
  }

  /** Whether an include with this alias means this association. */
  verifyAssociationAlias(alias?: string | Names): boolean {
    if (alias === undefined) return !this.isAliased
    return this.as === (typeof alias === 'string' ? alias : this.isMultiAssociation ? alias.plural : alias.singular)
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return this.as
  }
}
