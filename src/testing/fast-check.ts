import type * as FastCheck from 'fast-check'

export type { Arbitrary } from 'fast-check'

const load = (): typeof FastCheck => {
  try {
    return require('fast-check') as typeof FastCheck
  } catch (cause) {
    if ((cause as { code?: unknown }).code !== 'MODULE_NOT_FOUND') throw cause
    throw new Error('sequent-orm/testing needs fast-check; run: npm install --save-dev fast-check', { cause })
  }
}

/** fast-check is an optional peer, so its absence gets a message of its own. */
export const fc = load()
