/** The validators that an attribute can name: those of the validator package, and Sequelize's further ones. */
import library from 'validator'
import type { Instance, Loose } from '../model/internal.js'

export type Check = (text: string, ...args: Array<Loose>) => boolean

/** `search` ignores the `lastIndex` of a global pattern, which would make `test` fail every second time. */
const matches = (text: string, pattern: string | RegExp, flags?: string): boolean =>
  String(text).search(pattern instanceof RegExp ? pattern : new RegExp(pattern, flags)) >= 0

const differs: Check = (text, pattern, flags) => !matches(text, pattern, flags)

const contains: Check = (text, part) => Boolean(part) && text.includes(part)

const FURTHER: Record<string, Check> = {
  is: matches,
  regex: matches,
  not: differs,
  notRegex: differs,
  contains,
  notContains: (text, part) => !contains(text, part),
  notEmpty: (text) => text.trim() !== '',
  notNull: (text) => text !== null && text !== undefined,
  isNull: (text) => library.isEmpty(text),
  len: (text, min, max) => library.isLength(text, { min, max }),
  isUrl: (text, options) => library.isURL(text, options),
  isIPv4: (text) => library.isIP(text, 4),
  isIPv6: (text) => library.isIP(text, 6),
  notIn: (text, values) => !library.isIn(text, values),
  isDecimal: (text) => /^-?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text),
  isDate: (text) => !Number.isNaN(Date.parse(text)),
  min: (text, least) => !(parseFloat(text) < least),
  max: (text, most) => !(parseFloat(text) > most),
  isImmutable: (_, name: string, { isNewRecord, dataValues, _previousDataValues }: Instance) =>
    isNewRecord || dataValues[name] === _previousDataValues[name],
}

export interface Validators {
  /** Adds a validator that every model's attributes can name. */
  extend(name: string, check: Check): Validators
  [name: string]: Loose
}

/** `Sequelize.Validator`. */
export const Validator: Validators = {
  ...library,
  ...FURTHER,
  extend(name, check) {
    Validator[name] = check
    return Validator
  },
}
