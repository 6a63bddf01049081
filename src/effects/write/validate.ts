/** Checks and completes what is to be written, before any SQL is sent. */
import { named, type NamedExpr } from '../../algebra/clauses.js'
import { apply, fieldRef, operandOf, valueOf } from '../../algebra/expr.js'
import { exprOf } from '../../algebra/term.js'
import type { Row } from '../../compile/result.js'
import { isPlainObject } from '../../model/builtin-types.js'
import { issuesOf } from '../../model/column-type.js'
import { validationError, type ValidationIssue } from '../../model/errors.js'
import { fail, invalid, kindOf } from '../../model/failure.js'
import type { ModelDefinition } from '../../model/model.js'
import type { Field } from '../../model/table.js'

type Path = ValidationIssue['path']

const checkValue = (field: Field, value: unknown, path: Path, issues: Array<ValidationIssue>): void => {
  if (value === null) {
    if (!field.nullable) issues.push({ path: [...path, field.name], message: 'cannot be null' })
    return
  }
  for (const issue of issuesOf(field.type, value)) issues.push({ ...issue, path: [...path, field.name, ...issue.path] })
}

const isRow = (model: ModelDefinition, given: unknown, path: Path, issues: Array<ValidationIssue>): given is Row => {
  if (!isPlainObject(given)) {
    issues.push({ path, message: `must be an object (got ${kindOf(given)})` })
    return false
  }
  for (const name in given)
    if (!model.table.fields.has(name)) issues.push({ path: [...path, name], message: 'is not a field' })
  return true
}

const defaultOf = ({ default: given, role }: Field, now: Date): unknown => {
  if (given?.from === 'constant') return given.value
  if (given?.from === 'function') return given.make()
  return role === 'createdAt' || role === 'updatedAt' ? now : undefined
}

const completeRow = (
  model: ModelDefinition,
  given: unknown,
  now: Date,
  path: Path,
  issues: Array<ValidationIssue>,
): Row => {
  const row: Row = {}
  const before = issues.length
  if (!isRow(model, given, path, issues)) return row
  for (const field of model.table.fields.values()) {
    const own = Object.hasOwn(given, field.name) ? given[field.name] : undefined
    const value = own === undefined ? defaultOf(field, now) : own
    if (value !== undefined) checkValue(field, (row[field.name] = value), path, issues)
    else if (field.default !== undefined) continue
    else if (field.nullable) row[field.name] = null
    else issues.push({ path: [...path, field.name], message: 'is required' })
  }
  for (const rule of issues.length === before ? model.table.rules : []) {
    const found = rule(row) ?? []
    for (const issue of typeof found === 'string' ? [{ path: [], message: found }] : found) {
      issues.push({ ...issue, path: [...path, ...issue.path] })
    }
  }
  return row
}

/** Rows with every default that Sequent gives. A field that is left out is the database's to fill. */
export const completeRows = (
  model: ModelDefinition,
  given: ReadonlyArray<unknown>,
  indexed: boolean,
): ReadonlyArray<Row> => {
  const issues: Array<ValidationIssue> = []
  const now = new Date()
  const rows = Array.from(given, (row, index) => completeRow(model, row, now, indexed ? [index] : [], issues))
  return issues.length === 0 ? rows : fail(validationError(model.name, issues))
}

/** The assignments of an update, with those of the columns that Sequent keeps up to date. */
export const assignmentsOf = (model: ModelDefinition, changes: unknown): ReadonlyArray<NamedExpr> => {
  const issues: Array<ValidationIssue> = []
  const set: Array<NamedExpr> = []
  const given = isRow(model, changes, [], issues) ? changes : {}
  for (const field of model.table.fields.values()) {
    const value = Object.hasOwn(given, field.name) ? given[field.name] : undefined
    if (value === undefined) continue
    const expr = exprOf(value)
    if (expr === undefined) checkValue(field, value, [], issues)
    set.push(named(field.name, expr ?? operandOf(value)))
  }
  if (issues.length > 0) fail(validationError(model.name, issues))
  if (set.length === 0) invalid(`${model.name}: an update needs a field to change`)
  const { updatedAt, version } = model.table.roles
  const isFree = (field: Field | undefined): field is Field => field !== undefined && given[field.name] === undefined
  if (isFree(updatedAt)) set.push(named(updatedAt.name, operandOf(new Date())))
  if (isFree(version)) set.push(named(version.name, apply('add', [fieldRef(version.name), valueOf(1)])))
  return set
}
