/** Makes the function that builds the row to write from a caller's object. */
import { generated, onceRepaid } from '../../compile/generate.js'
import type { Row } from '../../compile/result.js'

interface Named {
  readonly name: string
}

/** Gives a field's value from the caller's own, or `undefined` to leave the field out. */
export interface Settler<F> {
  settle(field: F, own: unknown, index: number): unknown
}

export type BuildRow<F> = (given: Row, settler: Settler<F>, index: number) => Row

export const ownValue = (row: Row, name: string): unknown => (Object.hasOwn(row, name) ? row[name] : undefined)

export const interpretedBuilder =
  <F extends Named>(fields: ReadonlyArray<F>): BuildRow<F> =>
  (given, settler, index) => {
    const row: Row = {}
    for (const field of fields) {
      const value = settler.settle(field, ownValue(given, field.name), index)
      if (value !== undefined) row[field.name] = value
    }
    return row
  }

export const generatedBuilder = <F extends Named>(fields: ReadonlyArray<F>): BuildRow<F> =>
  generated((pass) => {
    const steps = fields.map((field) => {
      const name = pass(field.name)
      const own = `(value = from[${name}]) !== undefined && Object.hasOwn(from, ${name}) ? value : undefined`
      return `if ((value = settler.settle(${pass(field)}, ${own}, index)) !== undefined) row[${name}] = value;`
    })
    return `(from, settler, index) => { const row = {}; let value; ${steps.join(' ')} return row }`
  })

export const builderSource = <F extends Named>(fields: ReadonlyArray<F>): ((rows: number) => BuildRow<F>) =>
  onceRepaid(interpretedBuilder(fields), () => generatedBuilder(fields))
