/** Compiles schema changes. It is pure: what a statement must know of the database comes in as a description. */
import type { SchemaChange } from '../../algebra/schema/change.js'
import { type DatabaseDescription, findNamed, labelOf } from '../../algebra/schema/description.js'
import { beyondLimit, invalid, noSuch } from '../../model/failure.js'
import type { Dialect } from '../dialect.js'
import { evolve } from './evolve.js'
import { findConstraint } from './identity.js'
import { standardChanges } from './standard.js'
import type { ChangeContext, Statements } from './syntax.js'

/** Whether `ifExists` or `ifNotExists` leaves nothing to do within a table. Not every database has those words. */
const isMet = (change: SchemaChange, { known, dialect }: ChangeContext): boolean => {
  const isLenient = ('ifExists' in change && change.ifExists) || ('ifNotExists' in change && change.ifNotExists)
  if (isLenient !== true || !('table' in change)) return false
  const table = findNamed(known.tables, change.table, known.ownSchema)
  const named = (all: ReadonlyArray<{ readonly name?: string | undefined }> | undefined, wanted: string): boolean =>
    all?.some(({ name }) => name === wanted) === true
  const indexes = [...(table?.indexes ?? []), ...(table?.constraints ?? [])]
  switch (change._tag) {
    case 'CreateTable':
      return table !== undefined
    case 'AddColumn':
      return named(table?.columns, change.column.name)
    case 'DropColumn':
      return !named(table?.columns, change.column)
    case 'CreateIndex':
      return named(indexes, change.index.name)
    case 'DropIndex':
      return dialect.name === 'mysql' && !named(indexes, change.index)
    case 'DropConstraint':
      return table === undefined || findConstraint(table, change.constraint, dialect, known.ownSchema) === undefined
    default:
      return false
  }
}

/** PostgreSQL cuts a long name short, where the others refuse it, and would never match the description again. */
export const checkNameLength = (name: string, { limits, title, name: database }: Dialect): void => {
  if (database !== 'postgres' || Buffer.byteLength(name) <= limits.identifier) return
  beyondLimit(`The name "${name}" is longer than the ${limits.identifier} bytes that ${title} keeps`)
}

export const compileChange = (change: SchemaChange, context: ChangeContext): Statements => {
  const spellings = { ...standardChanges, ...context.dialect.schema.changes }
  if (!Object.hasOwn(spellings, change?._tag)) {
    invalid(noSuch('A schema change', '_tag', change?._tag, Object.keys(spellings)))
  }
  if (change._tag === 'CreateTable' && change.table.columns.length === 0 && context.dialect.name !== 'postgres') {
    invalid(`Table "${labelOf(change.table)}" needs columns`)
  }
  const spell = spellings[change._tag] as (change: SchemaChange, context: ChangeContext) => Statements
  return isMet(change, context) ? [] : spell(change, context)
}

export interface CompiledChanges {
  readonly statements: Statements
  readonly after: DatabaseDescription
}

/** The statements of changes that start from `known`, and the description that they lead to. */
export const compileChanges = (
  changes: ReadonlyArray<SchemaChange>,
  { known, dialect }: ChangeContext,
): CompiledChanges =>
  changes.reduce<CompiledChanges>(
    ({ statements, after }, change) => {
      const own = compileChange(change, { known: after, dialect })
      const isSkipped = isMet(change, { known: after, dialect })
      return { statements: [...statements, ...own], after: isSkipped ? after : evolve(after, change, dialect) }
    },
    { statements: [], after: known },
  )
