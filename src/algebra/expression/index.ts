export * from './structured.js'
