/** Loading this makes `sequelize` resolve to the facade in every package, for `require` and for `import`. */
import Module, { register } from 'node:module'
import { pathToFileURL } from 'node:url'

const ENTRY = require.resolve('../entry.js')

/** The paths inside Sequelize that packages load, and that have a counterpart here. */
const TARGETS: ReadonlyMap<string, string> = new Map([
  ['sequelize', ENTRY],
  ['sequelize/lib/sequelize', ENTRY],
  ['sequelize/lib/errors', ENTRY],
  ['sequelize/lib/data-types', ENTRY],
  ['sequelize/package.json', require.resolve('./manifest.js')],
])

type Resolve = (request: string, ...rest: ReadonlyArray<unknown>) => string

// Node 20 has no public hook for `require`.
const loader = Module as unknown as { _resolveFilename: Resolve }
const resolveFilename = loader._resolveFilename
loader._resolveFilename = (request, ...rest) => TARGETS.get(request) ?? resolveFilename.call(Module, request, ...rest)

register('./hooks.mjs', pathToFileURL(__filename))
