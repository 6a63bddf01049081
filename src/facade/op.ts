const NAMES = [
  ...(['eq', 'ne', 'gte', 'gt', 'lte', 'lt', 'not', 'is', 'in', 'notIn', 'between', 'notBetween'] as const),
  ...(['like', 'notLike', 'iLike', 'notILike', 'startsWith', 'endsWith', 'substring', 'match'] as const),
  ...(['regexp', 'notRegexp', 'iRegexp', 'notIRegexp', 'overlap', 'contains', 'contained', 'adjacent'] as const),
  ...(['strictLeft', 'strictRight', 'noExtendRight', 'noExtendLeft'] as const),
  ...(['and', 'or', 'any', 'all', 'values', 'col', 'placeholder', 'join'] as const),
]

/** Each operator is its own `unique symbol`, so that it can be a key in the type of a `where`. */
export interface Operators {
  readonly eq: unique symbol
  readonly ne: unique symbol
  readonly gte: unique symbol
  readonly gt: unique symbol
  readonly lte: unique symbol
  readonly lt: unique symbol
  readonly not: unique symbol
  readonly is: unique symbol
  readonly in: unique symbol
  readonly notIn: unique symbol
  readonly between: unique symbol
  readonly notBetween: unique symbol
  readonly like: unique symbol
  readonly notLike: unique symbol
  readonly iLike: unique symbol
  readonly notILike: unique symbol
  readonly startsWith: unique symbol
  readonly endsWith: unique symbol
  readonly substring: unique symbol
  readonly match: unique symbol
  readonly regexp: unique symbol
  readonly notRegexp: unique symbol
  readonly iRegexp: unique symbol
  readonly notIRegexp: unique symbol
  readonly overlap: unique symbol
  readonly contains: unique symbol
  readonly contained: unique symbol
  readonly adjacent: unique symbol
  readonly strictLeft: unique symbol
  readonly strictRight: unique symbol
  readonly noExtendRight: unique symbol
  readonly noExtendLeft: unique symbol
  readonly and: unique symbol
  readonly or: unique symbol
  readonly any: unique symbol
  readonly all: unique symbol
  readonly values: unique symbol
  readonly col: unique symbol
  readonly placeholder: unique symbol
  readonly join: unique symbol
}

/** The operators of a `where`. They are registered symbols, so those of another copy of Sequelize work too. */
export const Op = Object.fromEntries(NAMES.map((name) => [name, Symbol.for(name)])) as unknown as Operators

/** Version 4's string operators, such as `$gt`. */
export const LEGACY_OPERATORS: Readonly<Record<string, symbol>> = Object.fromEntries(
  NAMES.map((name) => [`$${name}`, Symbol.for(name)]),
)
