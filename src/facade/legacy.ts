/** Bluebird's `.spread`, which version 4's promises had. Promises come from everywhere, so it is added to all of them. */
export const enableSpread = (): void => {
  if ('spread' in Promise.prototype) return
  Object.defineProperty(Promise.prototype, 'spread', {
    configurable: true,
    writable: true,
    value(this: Promise<Iterable<unknown>>, use: (...values: ReadonlyArray<unknown>) => unknown): Promise<unknown> {
      return this.then(async (values) => use(...(await Promise.all(values))))
    },
  })
}
