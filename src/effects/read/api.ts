export * from './find.js'
export * from './attach.js'
export * from './explain.js'
export * from './pages.js'
