/** Whether rows from elsewhere are a right answer: the same as the interpreter's, up to the order of ties. */
import { isDeepStrictEqual } from 'node:util'
import { Answer, type Shown } from './result.js'
import type { Cells } from './world.js'

/** SQL has one zero. */
const isSame = (expected: unknown, actual: unknown): boolean =>
  expected === actual || isDeepStrictEqual(expected, actual)

const isRow = (expected: Shown | null, actual: unknown): boolean => {
  if (expected === null || typeof actual !== 'object' || actual === null) return expected === actual
  const [values, nested, row] = [Object.entries(expected.values), Object.entries(expected.nested), actual as Cells]
  return (
    Object.keys(row).length === values.length + nested.length &&
    values.every(([name, value]) => isSame(value, row[name])) &&
    nested.every(([name, part]) => (part instanceof Answer ? accepts(part, row[name]) : isRow(part, row[name])))
  )
}

export const accepts = ({ runs }: Answer, actual: unknown): boolean => {
  if (!Array.isArray(actual)) return false
  const rest: Array<unknown> = [...actual]
  const takesRun = (run: ReadonlyArray<Shown>): boolean => {
    const candidates = rest.splice(0, run.length)
    return run.every((expected) => {
      const index = candidates.findIndex((row) => isRow(expected, row))
      return index >= 0 && candidates.splice(index, 1).length === 1
    })
  }
  return runs.every(takesRun) && rest.length === 0
}
