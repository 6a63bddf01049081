/** Which attributes differ from what is stored. */
import { isDeepStrictEqual } from 'node:util'
import { type Instance, pick, type Values } from '../internal.js'

export const isSame = (a: unknown, b: unknown): boolean =>
  a === b || (typeof a === 'object' && typeof b === 'object' && isDeepStrictEqual(a, b))

export const changesOf = (instance: Instance): Array<string> => (instance._changes ? [...instance._changes] : [])

export const markChanged = (instance: Instance, name: string, isChanged: boolean): void => {
  if (isChanged) (instance._changes ??= new Set()).add(name)
  else instance._changes?.delete(name)
}

/** Records that the attributes' values are now the stored ones. */
export const markStored = (instance: Instance, names: Iterable<string>): void => {
  for (const name of names) {
    instance._previousDataValues[name] = instance.dataValues[name]
    instance._changes?.delete(name)
  }
}

export const previousValues = (instance: Instance): Values => pick(instance._previousDataValues, changesOf(instance))

/** The attributes whose values differ from those of an earlier copy of `dataValues`. */
export const changedSince = ({ dataValues }: Instance, earlier: Values): Array<string> =>
  Object.keys(dataValues).filter((name) => !isSame(dataValues[name], earlier[name]))
