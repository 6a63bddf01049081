/**
 * A scripted stand-in for a SQL Server. tedious itself builds and checks each request, and its own token handler
 * turns the script into events. Only the socket's part is replaced, by what its state machine does in each case.
 */
import { createRequire } from 'node:module'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { once } from 'node:events'
import { vi } from 'vitest'

const require = createRequire(import.meta.url)
const { Connection, RequestError, TYPES } = require('tedious')
const { RequestTokenHandler } = require('tedious/lib/token/handler')
const { TYPE } = require('tedious/lib/packet')

/** A token of an answer, as the name of tedious's handler for it and what that is given. */
export type Token = readonly [handler: string, token: object]

/** The server says nothing more until the request is cancelled or the connection closed. */
export const SILENCE: Token = ['silence', {}]
export const SOCKET_LOST: Token = ['lost', {}]
export const ROLLED_BACK: Token = ['onRollbackTransaction', {}]

export const count = (rowCount: number): Token => ['onDoneInProc', { rowCount, more: true }]

export const error = (number: number, message: string, severity = 16): Token => [
  'onErrorMessage',
  { number, message, class: severity },
]

/** A column is its name, or that and the name and width of its type in tedious. */
export const result = (
  columns: ReadonlyArray<string | [string, string, number?]>,
  rows: ReadonlyArray<ReadonlyArray<unknown>>,
): Array<Token> => {
  const metadata = columns.map((column) => {
    const [colName, name = 'NVarChar', dataLength] = [column].flat()
    return { colName, type: TYPES[name] ?? { name }, dataLength }
  })
  const row = (values): Token => [
    'onRow',
    { columns: values.map((value, index) => ({ value, metadata: metadata[index] })) },
  ]
  return [['onColMetadata', { columns: metadata }], ...rows.map(row), count(rows.length)]
}

export interface Received {
  readonly via: 'batch' | 'sp_executesql' | 'transaction manager'
  readonly sql: string
  readonly declared: string
  readonly values: ReadonlyArray<unknown>
}

const MANAGER_TOKENS = {
  BEGIN: [['onBeginTransaction', { newValue: Buffer.alloc(8, 1) }]],
  COMMIT: [['onCommitTransaction', {}]],
  ROLLBACK: [ROLLED_BACK],
}

/** A transaction manager request, as the statement that it stands for. Its layout is in MS-TDS 2.2.6.9. */
const managerRequest = (payload: Iterable<Buffer>) => {
  const data = Buffer.concat([...payload])
  const start = data.readUInt32LE(0)
  const verb = { 5: 'BEGIN', 7: 'COMMIT', 8: 'ROLLBACK', 9: 'SAVE' }[data.readUInt16LE(start)]
  if (verb === 'BEGIN') return `BEGIN at level ${data[start + 2]}`
  return `${verb} ${data.toString('ucs2', start + 3, start + 3 + data[start + 2])}`.trim()
}

export class StandIn {
  readonly received: Array<Received> = []
  readonly connections: Array<InstanceType<typeof Connection>> = []
  rowsSent = 0
  loginError: Error | undefined
  private script: Array<readonly [RegExp, ReadonlyArray<Token>]> = []
  private rules: Array<readonly [RegExp, (received: Received) => ReadonlyArray<Token>]> = []

  constructor() {
    const [login, accept] = [this.login.bind(this), this.accept.bind(this)]
    vi.spyOn(Connection.prototype, 'initialiseConnection').mockImplementation(function () {
      return login(this)
    })
    vi.spyOn(Connection.prototype, 'makeRequest').mockImplementation(function (...given) {
      accept(this, ...given)
    })
  }

  /** The statements so far, without those that set a connection up. */
  get statements() {
    return this.received.map(({ sql }) => sql).filter((sql) => sql !== 'SET NOCOUNT OFF')
  }

  /** Gives the next statement that matches this answer. Any other succeeds with no rows. */
  answers(pattern: RegExp, ...tokens: ReadonlyArray<Token>) {
    this.script.push([pattern, tokens])
  }

  /** Answers every statement that matches, from what it was sent. */
  computes(pattern: RegExp, answer: (received: Received) => ReadonlyArray<Token>) {
    this.rules.push([pattern, answer])
  }

  private async login(connection) {
    this.connections.push(connection)
    if (this.loginError !== undefined) throw this.loginError
    connection.state = connection.STATE.LOGGED_IN
  }

  private accept(connection, request, packetType, payload) {
    if (connection.state !== connection.STATE.LOGGED_IN) {
      return request.callback(new RequestError('Requests can only be made in the LoggedIn state', 'EINVALIDSTATE'))
    }
    const via = { [TYPE.SQL_BATCH]: 'batch', [TYPE.RPC_REQUEST]: 'sp_executesql' }[packetType] ?? 'transaction manager'
    const sql = request.sqlTextOrProcedure ?? managerRequest(payload)
    // Serialising the request is where tedious finds a value that its type cannot take.
    Array.from(payload)
    const { parameters } = request
    this.received.push({
      via,
      sql,
      declared: request.makeParamsParameter(parameters),
      values: parameters.map(({ value }) => value),
    })
    const scripted = this.script.findIndex(([pattern]) => pattern.test(sql))
    const rule = this.rules.find(([pattern]) => pattern.test(sql))
    const usual = rule?.[1](this.received.at(-1)!) ?? MANAGER_TOKENS[sql.replace(/ at level \d$/, '')] ?? []
    Object.assign(connection, { request, state: connection.STATE.SENT_CLIENT_REQUEST })
    Object.assign(request, { connection, rowCount: 0, rows: [], rst: [] })
    void this.answer(connection, request, scripted < 0 ? usual : this.script.splice(scripted, 1)[0][1])
  }

  private async answer(connection, request, tokens: ReadonlyArray<Token>) {
    const handler = new RequestTokenHandler(connection, request)
    const cancelled = once(request, 'cancel')
    await nextTurn()
    for (const token of tokens) {
      if (request.paused) await Promise.race([once(request, 'resume'), cancelled])
      if (token === SILENCE) await cancelled
      if (request.canceled || connection.request !== request) break
      if (token === SOCKET_LOST)
        return connection._onSocketError(Object.assign(new Error('read ECONNRESET'), { code: 'ECONNRESET' }))
      if (token[0] === 'onRow') this.rowsSent++
      handler[token[0]](token[1])
    }
    if (connection.request !== request) return
    Object.assign(connection, { request: undefined, state: connection.STATE.LOGGED_IN })
    request.callback(
      request.canceled ? new RequestError('Canceled.', 'ECANCEL') : request.error,
      request.rowCount,
      request.rows,
    )
  }
}
