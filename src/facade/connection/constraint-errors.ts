/** Sequelize's errors for a broken key, whose columns and values are read from the server's own words. */
import type { ConstraintError } from '../../model/errors.js'
import * as E from '../errors.js'
import type { ModelClass } from '../model/internal.js'

/** What a statement was about, which makes a constraint's error more exact. */
export interface ErrorContext {
  readonly model?: ModelClass | undefined
  readonly values?: Readonly<Record<string, unknown>> | undefined
  readonly instance?: unknown
  /** The text of a raw query. */
  readonly sql?: string | undefined
}

export type Cause = E.DriverError & {
  detail?: string
  constraint?: string
  table?: string
  severity?: string
  fatal?: boolean
}

const unquoted = (name: string): string => name.replace(/^["`]|["`]$/g, '')

/** PostgreSQL's `Key (a, b)=(1, 2)`. */
export const keyIn = (detail = ''): Record<string, unknown> | undefined => {
  const [, names, values = ''] = /\((.+?)\)=\((.*?)\)(?: already| conflicts| is |[^)]*$)/s.exec(detail) ?? []
  const columns = names?.split(', ').map(unquoted)
  const parts = columns?.length === 1 ? [values] : values.split(/, (?![^[(]*[\])])/)
  return columns && Object.fromEntries(columns.map((name, index) => [name, parts[index]]))
}

const valueIn = ({ model, values, instance }: ErrorContext, column: string): unknown => {
  const known = values ?? (instance as { dataValues?: Record<string, unknown> } | undefined)?.dataValues
  return known?.[model?.fieldRawAttributesMap[column]?.fieldName ?? column]
}

/** How MySQL and SQL Server word a repeated key, and what they put between its values. */
const DUPLICATES = [
  [/^Duplicate entry '(?<entry>.*)' for key '(?:.*\.)?(?<key>.*)'$/s, '-'],
  [/(?:constraint|unique index) '(?<key>.+?)'\..* The duplicate key value is \((?<entry>.*)\)\.$/s, ', '],
] as const

/** SQL Server's key over one column has a name of the server's making, unless the column can be null. */
const columnsOfKey = (key: string, entry: string, context: ErrorContext): ReadonlyArray<string> => {
  const { model } = context
  if (model === undefined) return [key]
  if (key.startsWith('PK__')) return Object.values(model.primaryKeys).map(({ field }) => field)
  const all = Object.values(model.uniqueKeys).map(({ fields }) => fields)
  const holding = all.filter((fields) => fields.length === 1 && String(valueIn(context, fields.join())) === entry)
  const guessed = key.startsWith('UQ__') && holding.length === 1 ? holding[0] : undefined
  const named = all.find((fields) => key === `${model.tableName}_${fields.join('_')}_key`)
  return model.uniqueKeys[key]?.fields ?? named ?? guessed ?? [key]
}

const duplicateEntry = (cause: Cause, context: ErrorContext): Record<string, unknown> | undefined => {
  const [wording, separator = ''] = DUPLICATES.find(([each]) => each.test(cause.message)) ?? []
  const { entry, key } = wording?.exec(cause.message)?.groups ?? {}
  if (entry === undefined || key === undefined) return undefined
  const columns = columnsOfKey(key, entry, context)
  const parts = entry.split(separator)
  const partOf = (column: string, index: number): unknown =>
    columns.length === 1 ? entry : parts.length === columns.length ? parts[index] : valueIn(context, column)
  return Object.fromEntries(columns.map((column, index) => [column, partOf(column, index)]))
}

export const uniqueError = (error: ConstraintError, parent: Cause, context: ErrorContext): Error => {
  const reported = keyIn(parent.detail) ?? duplicateEntry(parent, context)
  const columns = reported === undefined ? (error.columns ?? []) : Object.keys(reported)
  const declared = Object.values(context.model?.uniqueKeys ?? {}).find(
    (key) => key.msg && key.fields.length === columns.length && columns.every((column) => key.fields.includes(column)),
  )
  const errors = columns.map((column) => {
    const value = reported === undefined ? valueIn(context, column) : reported[column]
    const message = declared?.msg ?? `${column} must be unique`
    return new E.ValidationErrorItem(message, 'unique violation', column, value, context.instance, 'not_unique')
  })
  return new E.UniqueConstraintError({
    message: declared?.msg ?? 'Validation error',
    errors,
    parent,
    fields: reported ?? columns,
  })
}

export const foreignKeyError = (error: ConstraintError, parent: Cause, context: ErrorContext): Error => {
  const referenced = /REFERENCES `(.+?)`/.exec(parent.message)?.[1]
  if (referenced === undefined) {
    const table = /on table "(.+?)"/.exec(parent.message)?.[1]
    return new E.ForeignKeyConstraintError({
      parent,
      table,
      index: error.constraint,
      fields: table === undefined ? undefined : null,
    })
  }
  return new E.ForeignKeyConstraintError({
    parent,
    table: referenced,
    index: error.constraint,
    fields: error.columns,
    value: valueIn(context, error.columns?.[0] ?? ''),
    reltype: parent.message.includes('parent row') ? 'parent' : 'child',
  })
}
