/** Version 4's `sequelize.import`. */
import { dirname, isAbsolute, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'

/** The file that called `method`, against which a relative path is resolved. */
const callerOf = (method: (...args: never) => unknown): string | undefined => {
  const { prepareStackTrace } = Error
  const trace: { stack?: ReadonlyArray<NodeJS.CallSite> } = {}
  try {
    Error.prepareStackTrace = (_, sites) => sites
    Error.captureStackTrace(trace, method)
    const file = trace.stack?.[0]?.getFileName() ?? undefined
    return file?.startsWith('file:') ? fileURLToPath(file) : file
  } finally {
    Error.prepareStackTrace = prepareStackTrace
  }
}

export const pathFrom = (method: (...args: never) => unknown, path: string): string =>
  isAbsolute(path) ? path : resolve(dirname(callerOf(method) ?? '.'), path)

export const definerIn = (path: string): ((...args: ReadonlyArray<unknown>) => unknown) => {
  const loaded = require(path) as { default?: unknown }
  const definer = typeof loaded === 'function' ? loaded : loaded.default
  if (typeof definer !== 'function') throw new TypeError(`${path} must export a function that defines a model`)
  return definer as (...args: ReadonlyArray<unknown>) => unknown
}
