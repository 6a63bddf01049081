export * from './common.js'
export * from './modifiers.js'
export * from './structured.js'
