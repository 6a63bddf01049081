/** The many ways to write an include, brought to one: an object that has its association. */
import { isPlainObject } from '../../model/builtin-types.js'
import { Association, type Names } from '../associations/association.js'
import { EagerLoadingError } from '../errors.js'
import { isModelClass, type ModelClass, type Options } from '../model/internal.js'
import { listOf } from './merge-options.js'

export interface IncludeOptions extends Options {
  association: Association
  model: ModelClass
  as: string
}

const associationNamed = (source: ModelClass, name: string): Association => {
  if (Object.hasOwn(source.associations, name)) return source.associations[name] as Association
  throw new Error(`Association with alias "${name}" does not exist on ${source.name}`)
}

const associationTo = (source: ModelClass, target: ModelClass, as: string | Names | undefined): Association => {
  const candidates = (Object.values(source.associations) as Array<Association>).filter(
    (association) => association.target.name === target.name,
  )
  const found = candidates.find((each) => each.verifyAssociationAlias(as))
  if (found !== undefined) return found
  if (candidates.length === 0) throw new EagerLoadingError(`${target.name} is not associated to ${source.name}!`)
  const how = candidates.length === 1 ? 'using an alias' : 'multiple times'
  const advice =
    candidates.length > 1
      ? "To identify the correct association, you must use the 'as' keyword to specify the alias within your include statement."
      : as === undefined
        ? "You must use the 'as' keyword to specify the alias within your include statement."
        : `You've included an alias (${as}), but it does not match the alias(es) defined in your association (${candidates[0]?.as}).`
  throw new EagerLoadingError(`${target.name} is associated to ${source.name} ${how}. ${advice}`)
}

const spelledOut = (include: unknown): Options => {
  if (typeof include === 'string' || include instanceof Association) return { association: include }
  if (isModelClass(include)) return { model: include }
  if (isPlainObject(include) && (include['association'] || isModelClass(include['model']) || include['all']))
    return include
  throw new Error('Include unexpected. Element has to be either a Model, an Association or an object.')
}

const withAssociation = (source: ModelClass, include: Options): IncludeOptions => {
  const given: unknown = include['association']
  const named: string | Names | undefined = include['as']
  const association =
    given instanceof Association
      ? given
      : typeof given === 'string'
        ? associationNamed(source, given)
        : associationTo(source, include['model'], named)
  return {
    ...include,
    association,
    model: include['model'] ?? association.target,
    as: typeof named === 'string' ? named : association.as,
  }
}

const KINDS: Readonly<Record<string, ReadonlyArray<string>>> = {
  BelongsTo: ['BelongsTo'],
  HasOne: ['HasOne'],
  HasMany: ['HasMany'],
  One: ['BelongsTo', 'HasOne'],
  Has: ['HasOne', 'HasMany'],
  Many: ['HasMany'],
  All: ['BelongsTo', 'HasOne', 'HasMany', 'BelongsToMany'],
}

const kindsOf = (all: unknown): ReadonlyArray<string> =>
  listOf(all === true ? 'All' : all).flatMap((kind) => {
    if (Object.hasOwn(KINDS, String(kind))) return KINDS[String(kind)] ?? []
    throw new EagerLoadingError(
      `include all '${String(kind)}' is not valid - must be BelongsTo, HasOne, HasMany, One, Has, Many or All`,
    )
  })

/** With `nested`, it goes on until it meets a model that is already on the way there. */
const everyAssociation = (
  source: ModelClass,
  include: Options,
  visited: ReadonlyArray<string>,
): Array<IncludeOptions> => {
  const { all, nested, ...shared } = include
  const kinds = kindsOf(all)
  return (Object.values(source.associations) as Array<Association>)
    .filter(
      ({ associationType, target }) => kinds.includes(associationType) && !(nested && visited.includes(target.name)),
    )
    .map((association) => {
      const further = nested
        ? { include: everyAssociation(association.target, include, [...visited, source.name]) }
        : {}
      return withAssociation(source, { ...shared, ...further, association })
    })
}

/** One level of includes, with `{ all: true }` expanded. */
export const conformIncludes = (source: ModelClass, includes: unknown): Array<IncludeOptions> => {
  const given = listOf(includes).map(spelledOut)
  const conformed = given.filter((each) => !each['all']).map((each) => withAssociation(source, each))
  for (const include of given.filter((each) => each['all'])) {
    const implied = everyAssociation(source, include, [])
    conformed.push(...implied.filter(({ as }) => !conformed.some((known) => known.as === as)))
  }
  return conformed
}
