/** Builds the tests that look inside JSON documents and the other structured values. */
import { kindOf } from '../model/failure.js'
import * as X from './expr.js'
import { exprOf } from './term.js'
import { operandsOf } from './tree.js'

/** A key of an object, or a position in an array counted from 0. */
export type Step = string | number

/** The way into a JSON document: keys of objects, and positions in arrays from 0. */
export type Path = Step | ReadonlyArray<Step>

const DEEPEST = 500

/** The levels of arrays and objects in a value. It stops counting where no value is JSON any more. */
export const jsonDepth = (value: unknown): number => {
  let depth = 0
  for (let level = [value]; depth <= DEEPEST; depth++) {
    const containers = new Set(level.filter((each) => typeof each === 'object' && each !== null))
    if (containers.size === 0) break
    level = [...containers].flatMap((each) => (ArrayBuffer.isView(each) ? [] : (Object.values(each) as Array<unknown>)))
  }
  return depth
}

const isStep = (step: unknown): boolean =>
  typeof step === 'string' ? step.isWellFormed() && !step.includes('\0') : step === ((step as number) | 0) && step >= 0

/** Applies an operation to the part of a document that a path leads to. */
export const atPath = (operation: string, document: X.Expr, path: unknown): X.Expr => {
  const steps: ReadonlyArray<unknown> = Array.isArray(path) ? Array.from(path) : [path]
  const wrong = steps.findIndex((step) => (typeof step !== 'string' && typeof step !== 'number') || !isStep(step))
  return wrong < 0
    ? X.apply(operation, [document], steps as ReadonlyArray<Step>)
    : X.invalidExpr(`a path is made of keys and of positions from 0, but has ${kindOf(steps[wrong])}`)
}

/** An operation on a subject and a value. A database that spells out containment needs the value's depth. */
export const containment = (operation: string, subject: X.Expr, value: unknown): X.Expr => {
  if (value === null || value === undefined) return X.invalidExpr(`"${operation}" needs a value, but got ${value}`)
  const expr = exprOf(value)
  return X.apply(operation, [subject, expr ?? X.operandOf(value)], expr === undefined ? [jsonDepth(value)] : X.NONE)
}

const READERS: Readonly<Record<string, string>> = { string: 'stringAt', number: 'numberAt', boolean: 'booleanAt' }

const readerFor = (value: unknown): string => READERS[typeof value] ?? 'at'

const MAX_TEST_DEPTH = 200

/**
 * Moves a test of the subject to a path inside it. Each comparison reads the path as the type of its own value,
 * so that it means the same on every database and holds for no value of another type.
 */
export const testAt = (path: unknown, test: X.Expr, depth = 0): X.Expr => {
  const on = (reader: string, inner = test): X.Expr => {
    const subject = atPath(reader, X.SUBJECT, path)
    return subject._tag === 'Invalid' ? subject : { _tag: 'On', subject, test: inner }
  }
  if (depth > MAX_TEST_DEPTH) return X.invalidExpr(`a test at a path is nested more than ${MAX_TEST_DEPTH} levels deep`)
  switch (test._tag) {
    case 'And':
    case 'Or':
      return { _tag: test._tag, operands: operandsOf(test).map((operand) => testAt(path, operand, depth + 1)) }
    case 'Not':
      return X.not(testAt(path, test.operand, depth + 1))
    case 'Compare':
      return on(test.right._tag === 'Value' ? readerFor(test.right.value) : 'at')
    case 'Like':
      return on('stringAt')
    case 'In': {
      const members = (test.list as X.Value).value as ReadonlyArray<unknown>
      const among = (reader: string): X.Expr =>
        on(reader, { ...test, list: X.operandOf(members.filter((member) => readerFor(member) === reader)) })
      return X.junction('Or', [...new Set(members.map(readerFor))].sort().map(among))
    }
    default:
      return on('at')
  }
}
