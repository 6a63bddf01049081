/** Makes the function that builds one object from one of a driver's rows. */
import { generated, onceRepaid } from '../generate.js'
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

/** The same function as code of its own. */
export const generatedDecoder = (layout: Layout, decoders: ReadonlyArray<Convert>): DecodeRow =>
  generated((pass) => {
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
    const loads = layout.loads.map(
      ({ name, load }) => `row[${pass(name)}] = awaiting(${load}, raw, row, ${pass(name)});`,
    )
    return `(raw, awaiting) => { let cell; const row = { ${properties.join(', ')} }; ${loads.join(' ')} return row }`
  })

/** Gives the decoder for the next `rows` rows. */
export const decoderSource = (layout: Layout, decoders: ReadonlyArray<Convert>): ((rows: number) => DecodeRow) =>
  onceRepaid(interpretedDecoder(layout, decoders), () => generatedDecoder(layout, decoders))
