/** Checks and completes what is to be written, before any SQL is sent. */
import { isComputed } from '../../algebra/term.js'
import type { Dialect } from '../../compile/dialect.js'
import type { Row } from '../../compile/result.js'
import { type Convert, wireOf } from '../../compile/wire.js'
import { isPlainObject } from '../../model/builtin-types.js'
import { issuesOf } from '../../model/column-type.js'
import { validationError, type ValidationIssue } from '../../model/errors.js'
import { BadValue, fail, kindOf } from '../../model/failure.js'
import type { ModelDefinition } from '../../model/model.js'
import type { SqlKind } from '../../model/sql-type.js'
import type { Field } from '../../model/table.js'
import type { Session } from '../session.js'
import { builderSource, type BuildRow, ownValue } from './row-builder.js'

export type Path = ValidationIssue['path']

/** Where the rows of a write are in the caller's argument, for the paths of its issues. */
export interface Origin {
  readonly owner: string
  readonly pathOf: (index: number) => Path
}

export const oneRow = ({ name }: ModelDefinition): Origin => ({ owner: name, pathOf: () => [] })

export const manyRows = ({ name }: ModelDefinition): Origin => ({ owner: name, pathOf: (index) => [index] })

/** Types that have values which some database cannot hold, such as NaN or a NUL character. */
const UNEVEN: ReadonlyArray<SqlKind> = ['text', 'citext', 'float', 'json', 'array', 'hstore']

const isRequired = ({ nullable, default: given, role }: Field): boolean =>
  !nullable && given === undefined && role === undefined

interface Checked {
  readonly name: string
  readonly field: Field
  /** Set where it can refuse a value. */
  readonly encode: Convert | undefined
}

interface Checks {
  readonly fields: ReadonlyArray<Checked>
  readonly builderFor: (rows: number) => BuildRow<Checked>
}

const checksOf = (model: ModelDefinition, dialect: Dialect): Checks => {
  const fields = Array.from(model.table.fields.values(), (field) => ({
    name: field.name,
    field,
    encode: UNEVEN.includes(field.type.sql.kind) ? wireOf(field.type, dialect).encode : undefined,
  }))
  return { fields, builderFor: builderSource(fields) }
}

/** Gathers every issue of one write. Its methods take the index of the row in the origin. */
export class Validation {
  private readonly checks: Checks
  /** One time for all the rows. */
  private now: Date | undefined

  constructor(
    private readonly model: ModelDefinition,
    { plans }: Session,
    private readonly origin: Origin,
    private readonly issues: Array<ValidationIssue> = [],
  ) {
    this.checks = plans.about(model, checksOf)
  }

  private defaultOf({ default: given, role }: Field): unknown {
    if (given?.from === 'constant') return given.value
    if (given?.from === 'function') return given.make()
    return role === 'createdAt' || role === 'updatedAt' ? (this.now ??= new Date()) : undefined
  }

  report(index: number, path: Path, message: string): void {
    this.issues.push({ path: [...this.origin.pathOf(index), ...path], message })
  }

  finish(): void {
    if (this.issues.length > 0) fail(validationError(this.origin.owner, this.issues))
  }

  isRow(given: unknown, index: number): given is Row {
    if (!isPlainObject(given)) {
      this.report(index, [], `must be an object (got ${kindOf(given)})`)
      return false
    }
    for (const name in given) if (!this.model.table.fields.has(name)) this.report(index, [name], 'is not a field')
    return true
  }

  private checkValue(
    { name, nullable, type }: Field,
    encode: Convert | undefined,
    value: unknown,
    index: number,
  ): void {
    if (value === null) return nullable ? undefined : this.report(index, [name], 'cannot be null')
    const issues = issuesOf(type, value)
    if (issues.length > 0) return issues.forEach(({ path, message }) => this.report(index, [name, ...path], message))
    if (encode === undefined) return
    try {
      encode(type.custom === undefined ? value : type.custom.encode(value))
    } catch (thrown) {
      if (!(thrown instanceof BadValue)) throw thrown
      this.report(index, [name], thrown.message)
    }
  }

  checkRules(row: Row, index: number): void {
    for (const rule of this.model.table.rules) {
      const found = rule(row) ?? []
      if (typeof found === 'string') this.report(index, [], found)
      else for (const { path, message } of found) this.report(index, path, message)
    }
  }

  /** The value to insert: the caller's own, or a default. With none, the field is the database's to fill. */
  settle({ field, encode }: Checked, own: unknown, index: number): unknown {
    const value = own === undefined ? this.defaultOf(field) : own
    if (value !== undefined) this.checkValue(field, encode, value, index)
    else if (field.default !== undefined) return undefined
    else if (field.nullable) return null
    else this.report(index, [field.name], 'is required')
    return value
  }

  /** A row to insert, with every default that Sequent gives. */
  completed(given: unknown, index: number): Row {
    const before = this.issues.length
    if (!this.isRow(given, index)) return {}
    const row = this.checks.builderFor(1)(given, this, index)
    // A rule is written for values of the right types.
    if (this.issues.length === before && this.model.table.rules.length > 0) this.checkRules(row, index)
    return row
  }

  /** The fields of a change that are not `undefined`. */
  changes(given: unknown, index: number): Row {
    const changes: Row = {}
    if (!this.isRow(given, index)) return changes
    for (const { field, encode } of this.checks.fields) {
      const value = ownValue(given, field.name)
      if (value === undefined) continue
      changes[field.name] = value
      if (!isComputed(value)) this.checkValue(field, encode, value, index)
    }
    return changes
  }

  /** Checks a row to insert whose `supplied` fields are not known yet. */
  checkAhead(given: Row, supplied: ReadonlyArray<string>, index: number): void {
    const values = this.changes(given, index)
    for (const { field } of this.checks.fields) {
      const isMissing = isRequired(field) && !Object.hasOwn(values, field.name) && !supplied.includes(field.name)
      if (isMissing) this.report(index, [field.name], 'is required')
    }
  }
}
