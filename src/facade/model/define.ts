import type { Sequelize } from '../sequelize.js'
import type { ModelClass, Options } from './internal.js'
import { Model } from './model.js'

/** `sequelize.define`: a new class, initialized. */
export const defineModel = (
  sequelize: Sequelize,
  modelName: string,
  attributes: Options,
  options?: Options,
): ModelClass => {
  const model = class extends Model {} as unknown as ModelClass
  model['init'](attributes, { ...options, modelName, sequelize })
  return model
}
