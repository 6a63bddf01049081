import { runHooksSync, setUpHooks } from '../../hooks/hooks.js'
import type { Loose, ModelClass, Options } from '../internal.js'
import { withAutomaticAttributes } from './attributes.js'
import {
  checkModelValidators,
  completeOptions,
  namesOf,
  tableNameOf,
  timestampAttributesOf,
  withDefineDefaults,
} from './options.js'
import { refreshAttributes } from './refresh.js'

const REMOVED = ['classMethods', 'instanceMethods']

const versionAttributeOf = ({ version }: Options): string | undefined =>
  typeof version === 'string' ? version : version ? 'version' : undefined

export const initModel = (model: ModelClass, declared: Options, given: Options = {}): void => {
  const sequelize: Loose = given['sequelize']
  if (!sequelize) throw new Error('No Sequelize instance passed')
  const removed = REMOVED.find((name) => given[name] !== undefined && Object.keys(given[name]).length > 0)
  if (removed !== undefined) {
    throw new Error(`The option "${removed}" is not supported: put the methods on the model's class or its prototype`)
  }
  const attributes = { ...declared }
  const early = withDefineDefaults(given, sequelize.options.define)
  early['modelName'] ||= model.name
  early['name'] = namesOf(early['modelName'], early['name'])
  runHooksSync(sequelize, 'beforeDefine', attributes, early)

  const { modelName, ...options } = completeOptions(early, sequelize.options)
  Object.defineProperty(model, 'name', { value: modelName })
  const earlier = sequelize.modelManager.getModel(modelName)
  if (earlier) sequelize.modelManager.removeModel(earlier)
  Object.assign(model, {
    sequelize,
    options,
    associations: {},
    underscored: options['underscored'],
    tableName: tableNameOf(modelName, options),
    _schema: options['schema'],
    _schemaDelimiter: options['schemaDelimiter'],
    _timestampAttributes: timestampAttributesOf(options),
    _versionAttribute: versionAttributeOf(options),
    _scope: options['defaultScope'],
    _scopeNames: ['defaultScope'],
  })
  setUpHooks(model, options['hooks'])
  checkModelValidators(modelName, options['validate'], attributes)
  model.rawAttributes = withAutomaticAttributes(model, attributes)
  refreshAttributes(model)
  sequelize.modelManager.addModel(model)
  runHooksSync(sequelize, 'afterDefine', model)
}
