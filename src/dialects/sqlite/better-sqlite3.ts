/** The `better-sqlite3` package, which runs statements on the main thread and so cannot interrupt one. */
import type Database from 'better-sqlite3'
import type { RawRow } from '../../compile/result.js'
import { loadDriver } from '../shared/errors.js'
import { countResult, type Engine, type EngineOptions, type Prepared, rowsResult } from './engine.js'

/** The package binds every number as a float, which would change what `/` and `||` give, and refuses a boolean. */
const bindable = (value: unknown): unknown =>
  typeof value === 'boolean' || (typeof value === 'number' && (value | 0) === value) ? BigInt(value) : value

const preparedOf = (statement: Database.Statement<[ReadonlyArray<unknown>], RawRow>): Prepared => {
  const { reader } = statement
  const names = (): ReadonlyArray<string> => statement.columns().map(({ name }) => name)
  let iterator: IterableIterator<RawRow> | undefined
  if (reader) statement.raw()
  return {
    run: (parameters) => {
      if (reader) return rowsResult(statement.all(parameters.map(bindable)), names)
      const { changes, lastInsertRowid } = statement.run(parameters.map(bindable))
      return countResult(changes, lastInsertRowid)
    },
    step: (parameters) => {
      const known = names()
      const source = (iterator = statement.iterate(parameters.map(bindable)))
      return (count) => {
        const rows: Array<RawRow> = []
        for (let next; rows.length < count && (next = source.next()).done !== true;) rows.push(next.value)
        return rowsResult(rows, () => known)
      }
    },
    finalize: () => void iterator?.return?.(),
  }
}

export const openBetterSqlite3 = async (
  filename: string,
  { busyTimeoutMs, driver }: EngineOptions,
): Promise<Engine> => {
  const Library = loadDriver('better-sqlite3', () => require('better-sqlite3') as typeof Database)
  const database = new Library(filename, { ...driver, timeout: busyTimeoutMs })
  return {
    native: database,
    prepare: (sql) => preparedOf(database.prepare(sql)),
    exec: (sql) => database.exec(sql),
    inTransaction: () => database.inTransaction,
    interrupt: () => undefined,
    close: () => database.close(),
  }
}
