import { InstanceError } from '../../errors.js'
import { attachIncluded } from '../hydrate.js'
import { classOf, type Instance, type Options, withDefaults } from '../internal.js'
import { markStored } from './changes.js'
import { completeKeyOf } from './identity.js'
import { includesOf } from './included.js'

export const reload = async (instance: Instance, given?: Options): Promise<Instance> => {
  const options = withDefaults(given, { include: instance._options['include'] })
  const where = completeKeyOf(instance, 'reload')
  const fresh: Instance | null = await classOf(instance)['findOne']({ ...options, where })
  if (fresh === null) {
    throw new InstanceError(
      'Instance could not be reloaded because it does not exist anymore (find call returned null)',
    )
  }
  const isPartial = options['attributes'] !== undefined
  instance._options = fresh._options
  instance.dataValues = isPartial ? { ...instance.dataValues, ...fresh.dataValues } : fresh.dataValues
  for (const { as } of includesOf(fresh)) attachIncluded(instance, as, fresh.dataValues[as])
  if (isPartial) markStored(instance, Object.keys(fresh.dataValues))
  else Object.assign(instance, { _previousDataValues: { ...fresh.dataValues }, _changes: undefined })
  return instance
}
