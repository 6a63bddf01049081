/** Makes the function that builds one object from one of a driver's rows. */
import type { RawRow, Row } from '../result.js'
import type { Convert } from '../wire.js'
import type { Layout } from './layout.js'

/** Gives the value for a relation that is loaded later, and remembers where its rows are to go. */
export type Await = (load: number, raw: RawRow, parent: Row, name: string) => unknown

export type DecodeRow = (raw: RawRow, awaiting: Await) => Row

export const interpretedDecoder = (layout: Layout, decoders: ReadonlyArray<Convert>): DecodeRow => {
  const fields = layout.fields.map((field) => ({ ...field, decode: decoders[field.column] as Convert }))
  const nested = layout.nested.map((each) => ({ ...each, decode: interpretedDecoder(each.layout, decoders) }))
  return (raw, awaiting) => {
    const row: Row = {}
    for (const { name, column, decode } of fields) row[name] = raw[column] === null ? null : decode(raw[column])
    for (const { name, present, decode } of nested) {
      row[name] = present.length > 0 && present.every((column) => raw[column] === null) ? null : decode(raw, awaiting)
    }
    for (const { name, load } of layout.loads) row[name] = awaiting(load, raw, row, name)
    return row
  }
}

/** The engine's own copy of a name. A store by any other, such as one that was joined from parts, is slow. */
const asKey = (name: string): string => Object.keys({ [name]: true })[0] as string

/**
 * The same function as code of its own, so that the engine sees one shape of object at each site.
 * The code holds only positions. Names and decoders reach it as arguments, never as text.
 */
export const generatedDecoder = (layout: Layout, decoders: ReadonlyArray<Convert>): DecodeRow => {
  const given: Array<unknown> = []
  const pass = (value: unknown): string => `given${given.push(typeof value === 'string' ? asKey(value) : value) - 1}`
  const properties = [
    ...layout.fields.map(
      ({ name, column }) =>
        `[${pass(name)}]: (cell = raw[${column}]) === null ? null : ${pass(decoders[column])}(cell)`,
    ),
    ...layout.nested.map(({ name, present, layout: inner }) => {
      const guard =
        present.length === 0 ? '' : `${present.map((column) => `raw[${column}] === null`).join(' && ')} ? null : `
      return `[${pass(name)}]: ${guard}${pass(generatedDecoder(inner, decoders))}(raw, awaiting)`
    }),
    ...layout.loads.map(({ name }) => `[${pass(name)}]: null`),
  ]
  const loads = layout.loads.map(({ name, load }) => `row[${pass(name)}] = awaiting(${load}, raw, row, ${pass(name)});`)
  const constants = given.map((_, index) => `const given${index} = given[${index}];`)
  const body = `let cell; const row = { ${properties.join(', ')} }; ${loads.join(' ')} return row`
  // The engine would make one function of equal texts, and that one would see the objects of many plans.
  const unique = `/* ${Math.random()} */`
  const make = new Function('given', `${unique} ${constants.join(' ')} return (raw, awaiting) => { ${body} }`)
  return (make as (given: ReadonlyArray<unknown>) => DecodeRow)(given)
}

/** Generating code costs about as much as interpreting this many rows. */
const ROWS_BEFORE_GENERATING = 200

/** Gives the decoder for the next `rows` rows: an interpreted one until a plan has read enough to repay generating. */
export const decoderSource = (layout: Layout, decoders: ReadonlyArray<Convert>): ((rows: number) => DecodeRow) => {
  let decode = interpretedDecoder(layout, decoders)
  let remaining = ROWS_BEFORE_GENERATING
  return (rows) => {
    if (remaining <= 0 || (remaining -= rows) > 0) return decode
    try {
      decode = generatedDecoder(layout, decoders)
    } catch (thrown) {
      // Where making code from text is forbidden, the interpreted decoder stays.
      if (!(thrown instanceof EvalError)) throw thrown
    }
    return decode
  }
}
