import type * as Mysql from 'mysql2'
import type { Dialect } from '../../compile/dialect.js'
import type { Statement } from '../../compile/render.js'
import type { RawResult, RawRow } from '../../compile/result.js'
import type { Connection, TransactionOptions } from '../../effects/driver.js'
import { fail, Failure } from '../../model/failure.js'
import { connectionError, loadDriver } from '../shared/errors.js'
import { mariadbDialect, mysqlDialect } from './dialect.js'
import { classify } from './errors.js'
import { typeOfCode } from './wire.js'

const EXACT_VALUES: Mysql.ConnectionOptions = {
  supportBigNumbers: true,
  bigNumberStrings: true,
  dateStrings: true,
  jsonStrings: true,
  rowsAsArray: true,
  timezone: 'Z',
  // The server allows 16,382 in all, across every connection.
  maxPreparedStatements: 256,
}

const resultOf = (answer: unknown, fields: ReadonlyArray<Mysql.FieldPacket> | undefined): RawResult => {
  const columns = (): ReturnType<RawResult['columns']> =>
    (fields ?? []).map(({ name, columnType }) => ({ name, type: typeOfCode(columnType ?? -1) }))
  if (Array.isArray(answer)) return { rows: answer as ReadonlyArray<RawRow>, affected: answer.length, columns }
  const { affectedRows, insertId } = answer as Mysql.ResultSetHeader
  return { rows: [], affected: affectedRows, insertId, columns }
}

class MysqlConnection implements Connection {
  dialect: Dialect = mysqlDialect
  alive = true

  constructor(private readonly client: Mysql.Connection) {
    client.on('error', () => (this.alive = false))
    client.on('end', () => (this.alive = false))
  }

  run({ sql, parameters }: Statement, prepare: boolean): Promise<RawResult> {
    return new Promise((resolve, reject) => {
      const done = (cause: Error | null, answer: unknown, fields?: ReadonlyArray<Mysql.FieldPacket>): void => {
        if (!cause) return resolve(resultOf(answer, fields))
        const error = classify(cause, parameters)
        if (error._tag === 'ConnectionError') this.alive = false
        reject(new Failure(error))
      }
      if (prepare || parameters.length > 0) this.client.execute(sql, parameters as Array<string>, done)
      else this.client.query(sql, done)
    })
  }

  private async command(sql: string): Promise<RawResult> {
    return this.run({ sql, parameters: [] }, false)
  }

  /** Strict mode refuses a value rather than cutting it. MariaDB can also be told to assign as the standard says. */
  async setUp(): Promise<void> {
    const isMariadb = /mariadb/i.test(String((await this.command('SELECT VERSION()')).rows[0]?.[0]))
    const modes = `STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO${isMariadb ? ',SIMULTANEOUS_ASSIGNMENT' : ''}`
    const kept = "NULLIF(REPLACE(@@sql_mode, 'NO_BACKSLASH_ESCAPES', 'STRICT_ALL_TABLES'), '')"
    await this.command(`SET time_zone = '+00:00', sql_mode = CONCAT_WS(',', ${kept}, '${modes}')`)
    this.dialect = isMariadb ? mariadbDialect : mysqlDialect
  }

  async begin({ isolation, readOnly }: TransactionOptions): Promise<void> {
    if (isolation !== undefined) await this.command(`SET TRANSACTION ISOLATION LEVEL ${isolation.toUpperCase()}`)
    await this.command(`START TRANSACTION${readOnly === true ? ' READ ONLY' : ''}`)
  }

  async commit(): Promise<void> {
    await this.command('COMMIT')
  }

  async rollback(): Promise<void> {
    await this.command('ROLLBACK')
  }

  close(): Promise<void> {
    const wasAlive = this.alive
    this.alive = false
    return new Promise((done) => (wasAlive ? this.client.end(() => done()) : done(this.client.destroy())))
  }
}

export const connect = async (config: Mysql.ConnectionOptions): Promise<Connection> => {
  const { createConnection } = loadDriver('mysql2', () => require('mysql2') as typeof Mysql)
  try {
    const client = createConnection({ ...config, ...EXACT_VALUES })
    const connection = new MysqlConnection(client)
    await new Promise<void>((resolve, reject) => client.connect((cause) => (cause ? reject(cause) : resolve())))
    await connection.setUp()
    return connection
  } catch (cause) {
    return fail(cause instanceof Failure ? cause.error : connectionError('MySQL', cause))
  }
}
