/** The values that `fn`, `col`, `literal`, `cast`, `where` and `json` make. */
import { isPlainObject } from '../model/builtin-types.js'
import { Op } from './op.js'

export class SequelizeMethod {
  /** Keeps the type checker from taking any object for an expression. */
  declare private readonly isExpression: true
}

export class Fn extends SequelizeMethod {
  constructor(
    public fn: string,
    public args: Array<unknown>,
  ) {
    super()
  }

  clone(): Fn {
    return new Fn(this.fn, this.args)
  }
}

export class Col extends SequelizeMethod {
  col: string | Array<string>

  constructor(col: string | Array<string>, ...rest: Array<string>) {
    super()
    this.col = rest.length > 0 ? [col, ...rest].flat() : col
  }
}

export class Literal extends SequelizeMethod {
  constructor(public val: unknown) {
    super()
  }
}

export class Cast extends SequelizeMethod {
  type: string

  constructor(
    public val: unknown,
    type: unknown,
    public json = false,
  ) {
    super()
    this.type = String(type ?? '').trim()
  }
}

export class Where extends SequelizeMethod {
  comparator: string | symbol
  logic: unknown

  constructor(
    public attribute: unknown,
    comparator: unknown,
    logic?: unknown,
  ) {
    super()
    this.comparator = logic === undefined ? '=' : (comparator as string | symbol)
    this.logic = logic === undefined ? comparator : logic
  }
}

export class Json extends SequelizeMethod {
  conditions: Readonly<Record<string, unknown>> | undefined
  path: string | undefined

  constructor(
    conditionsOrPath: string | object,
    public value?: unknown,
  ) {
    super()
    if (isPlainObject(conditionsOrPath)) this.conditions = conditionsOrPath
    else this.path = String(conditionsOrPath)
  }
}

/** A call of a database function. Arguments that are not expressions are sent as values. */
export const fn = (name: string, ...args: Array<unknown>): Fn => new Fn(name, args)

/** A column by its name in the database. */
export const col = (name: string | Array<string>, ...rest: Array<string>): Col => new Col(name, ...rest)

/** SQL that is written into the statement as it is. */
export const literal = (sql: string): Literal => new Literal(sql)

/** A conversion to the database type of that name. */
export const cast = (value: unknown, type: string): Cast => new Cast(value, type)

/** A condition whose left side is an expression. */
export const where = (attribute: unknown, comparator: unknown, logic?: unknown): Where =>
  new Where(attribute, comparator, logic)

/** A path into a JSON column, or conditions on one. */
export const json = (conditionsOrPath: string | object, value?: unknown): Json => new Json(conditionsOrPath, value)

export type AllOf<Conditions> = { [Op.and]: Conditions }

export type AnyOf<Conditions> = { [Op.or]: Conditions }

/** Holds when every condition does. */
export const and = <Conditions extends Array<unknown>>(...conditions: Conditions): AllOf<Conditions> => ({
  [Op.and]: conditions,
})

/** Holds when any condition does. */
export const or = <Conditions extends Array<unknown>>(...conditions: Conditions): AnyOf<Conditions> => ({
  [Op.or]: conditions,
})
