export * from './find.js'
