/** PostgreSQL's functions and triggers. Names of functions, types and bodies are SQL, and are written as given. */
import { literalSql, requireDialect } from '../commands.js'
import { type Dialect, type TableName, tableSql } from '../dialect.js'

export interface RoutineParameter {
  readonly type: string
  readonly name?: string | undefined
  readonly direction?: string | undefined
}

export interface Signature {
  readonly name: string
  readonly parameters: ReadonlyArray<RoutineParameter>
}

export interface Routine extends Signature {
  readonly returns: string
  readonly language: string
  readonly body: string
  readonly variables: ReadonlyArray<{ readonly name: string; readonly type: string; readonly default?: unknown }>
  /** Such as `IMMUTABLE`. */
  readonly attributes: ReadonlyArray<string>
  readonly replace: boolean
}

export interface Trigger {
  readonly name: string
  readonly table: TableName
  readonly timing: 'before' | 'after' | 'instead of'
  readonly isConstraint: boolean
  readonly events: ReadonlyArray<{
    readonly on: 'insert' | 'update' | 'delete' | 'truncate'
    readonly columns?: ReadonlyArray<string>
  }>
  readonly calls: Signature
  /** Such as `FOR EACH ROW`. */
  readonly attributes: ReadonlyArray<string>
}

const words = (dialect: Dialect, ...parts: ReadonlyArray<string | false>): string => {
  requireDialect(dialect, 'changing functions and triggers', 'postgres')
  return parts.filter(Boolean).join(' ')
}

const signatureSql = ({ name, parameters }: Signature): string =>
  `${name}(${parameters.map((each) => [each.direction, each.name, each.type].filter(Boolean).join(' ')).join(', ')})`

export const createFunctionSql = (routine: Routine, dialect: Dialect): string => {
  const declarations = routine.variables.map(
    (each) => `DECLARE ${each.name} ${each.type}${each.default === undefined ? '' : ` := ${String(each.default)}`}; `,
  )
  const body =
    routine.language.toLowerCase() === 'plpgsql' ? `${declarations.join('')}BEGIN ${routine.body}\nEND;` : routine.body
  return words(
    dialect,
    routine.replace ? 'CREATE OR REPLACE FUNCTION' : 'CREATE FUNCTION',
    `${signatureSql(routine)} RETURNS ${routine.returns} AS ${literalSql(body, dialect)}`,
    `LANGUAGE ${literalSql(routine.language, dialect)}`,
    ...routine.attributes,
  )
}

export const dropFunctionSql = (signature: Signature, dialect: Dialect): string =>
  words(dialect, 'DROP FUNCTION', signatureSql(signature), 'RESTRICT')

export const renameFunctionSql = (signature: Signature, to: string, dialect: Dialect): string =>
  words(dialect, 'ALTER FUNCTION', signatureSql(signature), 'RENAME TO', to)

export const createTriggerSql = (trigger: Trigger, dialect: Dialect): string => {
  const events = trigger.events.map(
    ({ on, columns = [] }) =>
      `${on.toUpperCase()}${columns.length === 0 ? '' : ` OF ${columns.map(dialect.quote).join(', ')}`}`,
  )
  return words(
    dialect,
    trigger.isConstraint ? 'CREATE CONSTRAINT TRIGGER' : 'CREATE TRIGGER',
    `${dialect.quote(trigger.name)} ${trigger.timing.toUpperCase()} ${events.join(' OR ')} ON ${tableSql(trigger.table, dialect)}`,
    ...trigger.attributes,
    `EXECUTE PROCEDURE ${signatureSql(trigger.calls)}`,
  )
}

export const dropTriggerSql = (table: TableName, name: string, dialect: Dialect): string =>
  words(dialect, 'DROP TRIGGER', dialect.quote(name), 'ON', tableSql(table, dialect), 'RESTRICT')

export const renameTriggerSql = (table: TableName, name: string, to: string, dialect: Dialect): string =>
  words(dialect, 'ALTER TRIGGER', dialect.quote(name), 'ON', tableSql(table, dialect), 'RENAME TO', dialect.quote(to))
