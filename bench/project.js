// Every contender gets the project's own copy of a driver, so that all run on the same version.
import { createRequire } from 'node:module'

export const load = createRequire(new URL('../package.json', import.meta.url))
