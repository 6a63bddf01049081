import { mixHooksInto } from '../hooks/hooks.js'
import { MODEL_HOOKS } from '../hooks/names.js'
import type { ModelHookStatics } from '../types/hooks.js'
import type { ModelInstance } from '../types/instance.js'
import type { Definition, Finders, OldNames, Writers } from '../types/statics.js'
import type { BuildOptions } from '../types/write.js'
import { DECODED } from './hydrate.js'
import { initialize } from './instance/build.js'
import { instanceMethods } from './instance/methods.js'
import type { Instance, Loose, Options, Values } from './internal.js'
import { staticMethods } from './statics.js'

/** As a class's own methods are: writable, and hidden from `for ... in`. */
const addMembers = (target: object, members: object): void => {
  for (const key of Reflect.ownKeys(members)) {
    Object.defineProperty(target, key, { ...Object.getOwnPropertyDescriptor(members, key), enumerable: false })
  }
}

class Row {
  constructor(values?: Values, options: Options = {}) {
    const instance = this as unknown as Instance
    const isDecoded = DECODED in options
    instance.dataValues = isDecoded ? (values ?? {}) : {}
    instance._previousDataValues = isDecoded ? { ...values } : {}
    instance._changes = undefined
    instance._options = options
    instance.isNewRecord = options['isNewRecord'] ?? true
    if (!isDecoded) initialize(instance, values, options)
  }
}

interface ModelConstructor extends Definition, Finders, Writers, OldNames, ModelHookStatics {
  new <A, C>(values?: Partial<C>, options?: BuildOptions): ModelInstance<A, C>
}

/** The base of every model: a class stands for a table, and each instance for a row. */
export class Model<A extends object = Loose, C extends object = A> extends (Row as unknown as ModelConstructor)<A, C> {}

addMembers(Model.prototype, instanceMethods)
addMembers(Model, staticMethods)
mixHooksInto(Model, MODEL_HOOKS)
