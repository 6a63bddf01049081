/** Validation of an instance, between its hooks. */
import { ValidationError } from '../errors.js'
import { hasHook, runHooks } from '../hooks/hooks.js'
import { classOf, type Instance, type Loose, type Options, withDefaults } from '../model/internal.js'
import { checkDefinition, runCustom, runValidators } from './attribute.js'

const check = async (instance: Instance, skip: ReadonlyArray<string>): Promise<void> => {
  const model = classOf(instance)
  const definitions = []
  const validators = []
  for (const [name, attribute] of model._layout.attributes) {
    if (skip.includes(name)) continue
    const value = instance.dataValues[name]
    const broken = checkDefinition(instance, attribute, value)
    if (broken !== undefined) definitions.push(broken)
    if (attribute['validate']) validators.push(...runValidators(instance, attribute, value))
  }
  for (const [name, validator] of Object.entries<Loose>(model.options['validate'])) {
    if (!skip.includes(name)) validators.push(runCustom(instance, name, validator))
  }
  const found = validators.length === 0 ? definitions : [...definitions, ...(await Promise.all(validators))]
  const errors = found.filter((item) => item !== undefined)
  if (errors.length > 0) throw new ValidationError('', errors)
}

/** Rejects with a `ValidationError` that lists every broken rule. `fields` or `skip` narrows the attributes. */
export const validate = async (instance: Instance, given?: Options): Promise<Instance> => {
  const model = classOf(instance)
  const options = withDefaults(given, { hooks: true })
  const { fields, hooks } = options
  options['skip'] ??= fields ? model._layout.names.filter((name) => !fields.includes(name)) : []
  if (hooks && hasHook(model, 'beforeValidate')) await runHooks(model, 'beforeValidate', instance, options)
  try {
    await check(instance, options['skip'])
  } catch (error) {
    if (hooks) await runHooks(model, 'validationFailed', instance, options, error)
    throw error
  }
  if (hooks && hasHook(model, 'afterValidate')) await runHooks(model, 'afterValidate', instance, options)
  return instance
}
