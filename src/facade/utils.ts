/** The helpers of `Sequelize.Utils` that applications and sequelize-cli use. */
import { pluralize, singularize, underscore } from 'inflection'
import { isPlainObject } from '../model/builtin-types.js'
import { camelize } from './camelize.js'
import { defaultValueSchemable, now, toDefaultValue } from './data-types/index.js'
import { Cast, Col, Fn, Json, Literal, SequelizeMethod, Where } from './expressions.js'
import { invokable } from './invokable.js'
import { nameIndex } from './schema/indexes.js'

const removeTicks = (text: string, tick = '`'): string => text.replaceAll(tick, '')

/** Copies plain objects and arrays, and shares all else. */
const cloneDeep = <A>(value: A): A => {
  if (Array.isArray(value)) return value.map(cloneDeep) as A
  if (!isPlainObject(value)) return value
  return Object.fromEntries(Reflect.ownKeys(value).map((key) => [key, cloneDeep(value[key as string])])) as A
}

export const Utils = {
  ...{ SequelizeMethod, Cast, Col, Fn, Json, Literal, Where },
  ...{ camelize, cloneDeep, defaultValueSchemable, nameIndex, now, removeTicks, toDefaultValue },
  classToInvokable: invokable,
  pluralize: (word: string): string => pluralize(word),
  singularize: (word: string): string => singularize(word),
  underscore: (text: string): string => underscore(text),
  underscoredIf: (text: string, condition: unknown): string => (condition ? underscore(text) : text),
  camelizeIf: (text: string, condition: unknown): string => (condition ? camelize(text) : text),
  addTicks: (text: string, tick = '`'): string => tick + removeTicks(text, tick) + tick,
}
