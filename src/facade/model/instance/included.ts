/** Related instances that are built along with their parent. */
import { attachIncluded } from '../hydrate.js'
import { type Instance, isInstance, type Loose, type ModelClass, type Options } from '../internal.js'

export interface Included extends Options {
  readonly as: string
  readonly model: ModelClass
  readonly association: Loose
}

const NO_INCLUDES: ReadonlyArray<Included> = []

export const includesOf = (instance: Instance): ReadonlyArray<Included> => instance._options['include'] ?? NO_INCLUDES

export const includeNamed = (instance: Instance, name: string): Included | undefined =>
  includesOf(instance).find(({ as }) => as === name)

const buildRelated = ({ model, association, include }: Included, given: Loose, options: Options): Instance => {
  if (isInstance(given)) return given
  const related: Instance = model['build'](given, include?.length ? { ...options, include } : options)
  const through: ModelClass | undefined = association.through?.model
  const link = through && given?.[through.name]
  if (through && link) attachIncluded(related, through.name, isInstance(link) ? link : through['build'](link, options))
  return related
}

export const setIncluded = (instance: Instance, include: Included, given: unknown, { raw }: Options): void => {
  const options = { isNewRecord: instance.isNewRecord, raw }
  const related = [given ?? []].flat().map((each) => buildRelated(include, each, options))
  attachIncluded(instance, include.as, include.association.isSingleAssociation ? (related[0] ?? null) : related)
}
