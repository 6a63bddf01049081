/** A model's options, with the defaults of its Sequelize and their own. */
import { pluralize, singularize, underscore } from 'inflection'
import { type Options, type TimestampAttributes, withDefaults } from '../internal.js'

const MERGED = ['hooks', 'scopes', 'validate', 'getterMethods', 'setterMethods']

export const withDefineDefaults = (given: Options, defaults: Options = {}): Options => {
  const options = withDefaults(given, defaults)
  for (const name of MERGED) if (options[name]) options[name] = { ...defaults[name], ...given[name] }
  if (given['defaultScope'] && defaults['defaultScope']) {
    options['defaultScope'] = { ...defaults['defaultScope'], ...given['defaultScope'] }
  }
  if (options['indexes']) options['indexes'] = options['indexes'].map((index: Options) => ({ ...index }))
  return options
}

export const namesOf = (modelName: string, given: Options | string | undefined): Options =>
  typeof given === 'string'
    ? namesOf(given, undefined)
    : withDefaults(given, { plural: pluralize(modelName), singular: singularize(modelName) })

export const completeOptions = (options: Options, connection: Options): Options =>
  withDefaults(options, {
    timestamps: true,
    validate: {},
    freezeTableName: false,
    underscored: false,
    paranoid: false,
    rejectOnEmpty: false,
    schema: connection['schema'] ?? null,
    schemaDelimiter: '',
    defaultScope: {},
    scopes: {},
    indexes: [],
    whereMergeStrategy: 'overwrite',
    omitNull: connection['omitNull'] ?? false,
  })

export const tableNameOf = (modelName: string, options: Options): string => {
  if (options['tableName']) return options['tableName']
  if (options['freezeTableName']) return modelName
  const plural = pluralize(modelName)
  return options['underscored'] ? underscore(plural) : plural
}

export const timestampAttributesOf = (options: Options): TimestampAttributes => {
  const names: TimestampAttributes = {}
  if (!options['timestamps']) return names
  for (const role of ['createdAt', 'updatedAt', 'deletedAt'] as const) {
    const given: unknown = options[role] ?? true
    if (typeof given !== 'string' && typeof given !== 'boolean') {
      throw new Error(`Value for "${role}" option must be a string or a boolean, got ${typeof given}`)
    }
    if (given === '') throw new Error(`Value for "${role}" option cannot be an empty string`)
    if (given !== false && (role !== 'deletedAt' || options['paranoid'])) names[role] = given === true ? role : given
  }
  return names
}

export const checkModelValidators = (modelName: string, validators: Options, attributes: Options): void => {
  for (const [name, validator] of Object.entries(validators)) {
    if (Object.hasOwn(attributes, name)) {
      throw new Error(
        `A model validator function must not have the same name as a field. Model: ${modelName}, field/validation name: ${name}`,
      )
    }
    if (typeof validator !== 'function') {
      throw new Error(
        `Members of the validate option must be functions. Model: ${modelName}, error with validate member ${name}`,
      )
    }
  }
}
