export type { AnyColumn, Column, Trait } from '../column.js'
export * from './common.js'
export * from './modifiers.js'
export * from './structured.js'
