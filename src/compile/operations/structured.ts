/** Operations on JSON, arrays, ranges and the other structured types. */
import type { Operations } from './operation.js'

export const structuredOperations: Operations = {}
