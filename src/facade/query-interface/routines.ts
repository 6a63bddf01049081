import * as R from '../../compile/schema/routines.js'
import { runCommand } from '../execute.js'
import type { TableReference } from '../table-name.js'
import type { Options } from './databases.js'
import { KeyInterface } from './keys.js'

type Parameters = ReadonlyArray<R.RoutineParameter>

const signatureOf = (name: string, parameters: Parameters): R.Signature => {
  if (!name) throw new Error('requires functionName')
  if (!Array.isArray(parameters as unknown)) {
    throw new Error('function parameters array required, including an empty one for no arguments')
  }
  if (parameters.some(({ type }) => !type))
    throw new Error('function or trigger used with a parameter without any type')
  return { name, parameters }
}

const wordsOf = (given: unknown): ReadonlyArray<string> => (Array.isArray(given) ? given.map(String) : [])

const TIMINGS: Readonly<Record<string, R.Trigger['timing']>> = {
  before: 'before',
  after: 'after',
  after_constraint: 'after',
  instead_of: 'instead of',
}

const eventsOf = (fireOn: object): R.Trigger['events'] => {
  const events = Object.entries(fireOn ?? {}).map(([key, value]: [string, unknown]) => {
    const on = (typeof value === 'string' ? value : key).toLowerCase()
    if (on !== 'insert' && on !== 'update' && on !== 'delete' && on !== 'truncate')
      throw new Error(`undefined trigger event ${on}`)
    return { on, columns: on === 'update' ? wordsOf(value) : [] } as const
  })
  if (events.length === 0) throw new Error('no table change events specified to trigger on')
  return events
}

/** The part of QueryInterface for PostgreSQL's functions and triggers. */
export class RoutineInterface extends KeyInterface {
  async createFunction(
    name: string,
    parameters: Parameters,
    returns: string,
    language: string,
    body: string,
    attributes?: ReadonlyArray<string> | null,
    options?: Options<{ force?: boolean; variables?: R.Routine['variables'] }>,
  ): Promise<void> {
    if (!name || !returns || !language || !body) {
      throw new Error(
        'createFunction missing some parameters. Did you pass functionName, returnType, language and body?',
      )
    }
    const { variables = [], force = false } = options ?? {}
    if (!Array.isArray(variables as unknown))
      throw new Error('expandFunctionVariableList: function variables must be an array')
    if (variables.some((each) => !each.name || !each.type))
      throw new Error('function variable must have a name and type')
    const routine = {
      ...signatureOf(name, parameters),
      returns,
      language,
      body,
      variables,
      attributes: wordsOf(attributes),
      replace: force,
    }
    await runCommand(this.sequelize, options, (dialect) => R.createFunctionSql(routine, dialect))
  }

  async dropFunction(name: string, parameters: Parameters, options?: Options): Promise<void> {
    await runCommand(this.sequelize, options, (dialect) => R.dropFunctionSql(signatureOf(name, parameters), dialect))
  }

  async renameFunction(name: string, parameters: Parameters, to: string, options?: Options): Promise<void> {
    await runCommand(this.sequelize, options, (dialect) =>
      R.renameFunctionSql(signatureOf(name, parameters), to, dialect),
    )
  }

  async createTrigger(
    table: TableReference,
    name: string,
    when: string,
    fireOn: object,
    functionName: string,
    parameters: Parameters,
    attributes?: ReadonlyArray<string> | null,
    options?: Options,
  ): Promise<void> {
    const timing = TIMINGS[when]
    if (timing === undefined) throw new Error(`Invalid trigger event specified: ${when}`)
    const trigger: R.Trigger = {
      name,
      table: this.tableOf(table, options),
      timing,
      isConstraint: when === 'after_constraint',
      events: eventsOf(fireOn),
      calls: signatureOf(functionName, parameters),
      attributes: wordsOf(attributes),
    }
    await runCommand(this.sequelize, options, (dialect) => R.createTriggerSql(trigger, dialect))
  }

  async dropTrigger(table: TableReference, name: string, options?: Options): Promise<void> {
    await runCommand(this.sequelize, options, (dialect) =>
      R.dropTriggerSql(this.tableOf(table, options), name, dialect),
    )
  }

  async renameTrigger(table: TableReference, name: string, to: string, options?: Options): Promise<void> {
    await runCommand(this.sequelize, options, (dialect) =>
      R.renameTriggerSql(this.tableOf(table, options), name, to, dialect),
    )
  }
}
