/** `sequent-orm/sequelize/inferred`: what `sequent-orm/inferred` is to the core. */
export type { ABSTRACT } from './data-types/abstract.js'
export type * from './data-types/dates.js'
export type * from './data-types/defaults.js'
export type * from './data-types/numbers.js'
export type * from './data-types/structured.js'
export type * from './data-types/text.js'
export type * from './expressions.js'
export type { Invokable } from './invokable.js'
