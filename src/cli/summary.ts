/** Schema changes in words. */
import type { SchemaChange } from '../algebra/schema/change.js'
import { type ColumnDescription, type ConstraintDescription, labelOf } from '../algebra/schema/description.js'
import { showType } from '../migrate/diff/types.js'

const columnWords = ({ type, typeText, nullable, default: given, autoIncrement }: ColumnDescription): string =>
  [
    typeText ?? showType(type),
    nullable === true ? 'nullable' : 'not null',
    given !== undefined && `default ${'sql' in given ? String(given.sql) : JSON.stringify(given.value)}`,
    autoIncrement === true && 'numbered',
  ]
    .filter(Boolean)
    .join(', ')

const constraintWords = (constraint: string | ConstraintDescription): string => {
  if (typeof constraint === 'string') return `constraint ${constraint}`
  if (constraint.kind === 'check') return `check ${constraint.name ?? String(constraint.condition)}`
  const key = `${constraint.kind} key (${constraint.columns.join(', ')})`
  return constraint.kind === 'foreign' ? `${key} to ${labelOf(constraint.parent)}` : key
}

const wordsOf = (change: SchemaChange): string => {
  const table = 'table' in change ? labelOf(change.table) : ''
  switch (change._tag) {
    case 'CreateTable':
      return `Create table ${table}`
    case 'DropTable':
      return `Drop table ${table}`
    case 'RenameTable':
      return `Rename table ${table} to ${labelOf(change.to)}`
    case 'CommentTable':
      return `Change the comment on ${table}`
    case 'AddColumn':
      return `Add column ${table}.${change.column.name} (${columnWords(change.column)})`
    case 'ChangeColumn':
      return `Change column ${table}.${change.column.name} to (${columnWords(change.column)})`
    case 'DropColumn':
      return `Drop column ${table}.${change.column}`
    case 'RenameColumn':
      return `Rename column ${table}.${change.column} to ${change.to}`
    case 'CreateIndex':
      return `Create index ${change.index.name} on ${table}`
    case 'DropIndex':
      return `Drop index ${change.index} on ${table}`
    case 'AddConstraint':
      return `Add ${constraintWords(change.constraint)} on ${table}`
    case 'DropConstraint':
      return `Drop ${constraintWords(change.constraint)} on ${table}`
    case 'CreateEnum':
      return `Create enum ${labelOf(change.enum)}`
    case 'DropEnum':
      return `Drop enum ${labelOf(change.enum)}`
    case 'RenameEnum':
      return `Rename enum ${labelOf(change.enum)} to ${change.to}`
    case 'AddEnumValue':
      return `Add ${change.value} to enum ${labelOf(change.enum)}`
    case 'CreateSchema':
      return `Create schema ${change.schema}`
    case 'DropSchema':
      return `Drop schema ${change.schema}`
  }
}

/** On one line, so that it can be a comment. */
export const summaryOf = (change: SchemaChange): string => wordsOf(change).replace(/\s+/g, ' ')
