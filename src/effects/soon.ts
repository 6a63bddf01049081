/**
 * A result that is a promise only when there was something to wait for. An embedded database answers at once, and a
 * promise for each layer above it would cost as much as its statement. What gives one may throw as well as reject.
 */
export type Soon<A> = A | Promise<A>

export const andThen = <A, B>(result: Soon<A>, next: (value: A) => Soon<B>): Soon<B> =>
  result instanceof Promise ? result.then(next) : next(result)

/** Goes on from either outcome of `work`. As with a promise's `then`, `failed` does not see what `passed` throws. */
export const onOutcome = <A, B>(
  work: () => Soon<A>,
  passed: (value: A) => Soon<B>,
  failed: (thrown: unknown) => Soon<B>,
): Soon<B> => {
  let result: Soon<A>
  try {
    result = work()
  } catch (thrown) {
    return failed(thrown)
  }
  return result instanceof Promise ? result.then(passed, failed) : passed(result)
}

/** Runs `last` when `work` has ended, however it did. */
export const lastly = <A>(work: () => Soon<A>, last: () => void): Soon<A> =>
  onOutcome(
    work,
    (value) => (last(), value),
    (thrown) => {
      last()
      throw thrown
    },
  )

export const promised = async <A>(work: () => Soon<A>): Promise<A> => work()
