import { createHash } from 'node:crypto'
import type * as Pg from 'pg'
import type { Statement } from '../../compile/render.js'
import type { RawResult } from '../../compile/result.js'
import type { Connection, TransactionOptions } from '../../effects/driver.js'
import { serverError } from '../../model/errors.js'
import { fail, Failure } from '../../model/failure.js'
import { connectionError, loadDriver } from '../shared/errors.js'
import { postgresDialect } from './dialect.js'
import { classify } from './errors.js'
import { typeOfOid } from './wire.js'

const asText = (text: string): string => text
const TEXT_ONLY = { getTypeParser: () => asText } as unknown as Pg.CustomTypesConfig

const STATEMENTS_KEPT = 256

class PostgresConnection implements Connection {
  readonly dialect = postgresDialect
  alive = true
  /** The names of prepared statements by their text, oldest first. */
  private readonly names = new Map<string, string>()
  private prepared = 0
  private inTransaction = false

  constructor(private readonly client: Pg.Client) {
    client.on('error', () => (this.alive = false))
    client.on('end', () => (this.alive = false))
  }

  private send(text: string, values: ReadonlyArray<unknown>, name?: string): Promise<Pg.QueryArrayResult> {
    return new Promise((resolve, reject) => {
      const config = { text, values: values as Array<unknown>, rowMode: 'array' as const, ...(name && { name }) }
      this.client.query(config, (cause: Error | null, result: Pg.QueryArrayResult | Array<Pg.QueryArrayResult>) => {
        if (!cause) return resolve(Array.isArray(result) ? (result.at(-1) as Pg.QueryArrayResult) : result)
        const error = classify(cause, values)
        if (error._tag === 'ConnectionError') this.alive = false
        reject(new Failure(error))
      })
    })
  }

  private async nameFor(text: string): Promise<string | undefined> {
    if (this.names.size >= STATEMENTS_KEPT) {
      if (this.inTransaction) return undefined
      await this.send('DEALLOCATE ALL', [])
      this.names.clear()
    }
    const name = `s${this.prepared++}_${createHash('sha1').update(text).digest('base64url')}`
    this.names.set(text, name)
    return name
  }

  async run({ sql, parameters }: Statement, prepare: boolean): Promise<RawResult> {
    const name = prepare ? (this.names.get(sql) ?? (await this.nameFor(sql))) : undefined
    const result = await this.send(sql, parameters, name).catch((thrown: unknown) => {
      if (!(thrown instanceof Failure) || thrown.error._tag !== 'StaleStatement') throw thrown
      this.names.delete(sql)
      if (this.inTransaction) throw thrown
      return this.send(sql, parameters)
    })
    return {
      rows: result.rows,
      affected: result.rowCount ?? 0,
      columns: () => result.fields.map((field) => ({ name: field.name, type: typeOfOid(field.dataTypeID) })),
    }
  }

  async begin({ isolation, readOnly }: TransactionOptions): Promise<void> {
    const level = isolation === undefined ? '' : ` ISOLATION LEVEL ${isolation.toUpperCase()}`
    await this.send(`BEGIN${level}${readOnly === true ? ' READ ONLY' : ''}`, [])
    this.inTransaction = true
  }

  async commit(): Promise<void> {
    this.inTransaction = false
    const { command } = await this.send('COMMIT', [])
    if (command === 'ROLLBACK') {
      fail(
        serverError(
          'TransactionAborted',
          'PostgreSQL rolled the transaction back, because a statement in it had failed',
        ),
      )
    }
  }

  async rollback(): Promise<void> {
    this.inTransaction = false
    await this.send('ROLLBACK', [])
  }

  close(): Promise<void> {
    this.alive = false
    return this.client.end()
  }
}

export const connect = async (config: Pg.ClientConfig): Promise<Connection> => {
  const { Client } = loadDriver('pg', () => require('pg') as typeof Pg)
  try {
    const client = new Client({ ...config, types: TEXT_ONLY })
    const connection = new PostgresConnection(client)
    await client.connect()
    return connection
  } catch (cause) {
    return fail(connectionError('PostgreSQL', cause))
  }
}
