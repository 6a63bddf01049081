/** Makes functions from text, so that the engine sees one shape of object at each place in their code. */

/** Gives the name of a constant that holds a value. It is the only way for a name or a value to reach the code. */
export type Pass = (value: unknown) => string

/** The engine's own copy of a name. A store by any other, such as one that was joined from parts, is slow. */
const asKey = (name: string): string => Object.keys({ [name]: true })[0] as string

/** The function whose text `write` gives. */
export const generated = <F>(write: (pass: Pass) => string): F => {
  const given: Array<unknown> = []
  const text = write((value) => `given${given.push(typeof value === 'string' ? asKey(value) : value) - 1}`)
  const constants = given.map((_, index) => `const given${index} = given[${index}];`)
  // The engine would make one function of equal texts, and that one would see the objects of them all.
  const unique = `/* ${Math.random()} */`
  const make = new Function('given', `${unique} ${constants.join(' ')} return ${text}`)
  return (make as (given: ReadonlyArray<unknown>) => F)(given)
}

/** Generating code costs about as much as interpreting this many rows. */
const ROWS_BEFORE_GENERATING = 200

/** Gives the function for the next `rows` rows: the interpreted one, until there have been enough to repay generating. */
export const onceRepaid = <F>(interpreted: F, generate: () => F): ((rows: number) => F) => {
  let current = interpreted
  let remaining = ROWS_BEFORE_GENERATING
  return (rows) => {
    if (remaining <= 0 || (remaining -= rows) > 0) return current
    try {
      current = generate()
    } catch (thrown) {
      // Where making code from text is forbidden, the interpreted function stays.
      if (!(thrown instanceof EvalError)) throw thrown
    }
    return current
  }
}
