/** Loads the project's TypeScript. A file is compiled once, and evaluated afresh by each loader, so no state is shared. */
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, resolve } from 'node:path'
import { compileFunction } from 'node:vm'
import * as vitest from 'vitest'

const require = createRequire(import.meta.url)
const ts = require('typescript')
const manifest = JSON.parse(readFileSync('package.json', 'utf8'))

const once = (compute) => {
  const known = new Map()
  return (key) => known.get(key) ?? known.set(key, compute(key)).get(key)
}

/** Nothing, for another package. */
const sourceOf = (specifier, importer) => {
  const built = specifier.startsWith('.')
    ? resolve(dirname(importer), specifier)
    : manifest.exports[specifier.replace(manifest.name, '.')]?.default.replace('./dist', resolve('src'))
  return built?.replace(/\.js$/, '.ts')
}

const compiled = once((filename) => {
  const compilerOptions = { module: 'commonjs', target: 'es2023', esModuleInterop: true }
  const { outputText } = ts.transpileModule(readFileSync(filename, 'utf8'), { compilerOptions })
  return {
    evaluate: compileFunction(outputText, ['exports', 'require'], { filename }),
    sourceOf: once((specifier) => sourceOf(specifier, filename) ?? false),
  }
})

const packageOf = once((name) => (name === 'vitest' ? vitest : require(name)))

export const freshLoader = () => {
  const loaded = new Map()
  const load = (filename) => {
    if (loaded.has(filename)) return loaded.get(filename)
    const { evaluate, sourceOf } = compiled(filename)
    const exports = {}
    loaded.set(filename, exports)
    evaluate(exports, (specifier) => (sourceOf(specifier) ? load(sourceOf(specifier)) : packageOf(specifier)))
    return exports
  }
  return load
}
