import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest'
import { DataTypes, Sequelize } from 'sequent-orm/sequelize'
import { error, result, StandIn } from './stand-in.js'

let server: StandIn
beforeEach(() => {
  server = new StandIn()
  server.computes(/SERVERPROPERTY/, () => result(['version'], [['15.0']]))
})
afterEach(() => void vi.restoreAllMocks())

const open = (options = {}) => {
  const sequelize = new Sequelize('mssql://sa:secret@127.0.0.1/shop', { logging: false, ...options })
  onTestFinished(() => sequelize.close())
  return sequelize
}

test('a named instance is given no port', async () => {
  await open({ dialectOptions: { options: { instanceName: 'SQLEXPRESS' } } }).authenticate()
  expect(server.connections[0].config.options).toMatchObject({ instanceName: 'SQLEXPRESS', port: undefined })
})

const constraint = (kind: string, name: string) =>
  `Violation of ${kind} constraint '${name}'. Cannot insert duplicate key in object 'dbo.users'.`

test.each([
  [constraint('UNIQUE KEY', 'place'), '1, 2', { row: '1', seat: '2' }],
  [constraint('UNIQUE KEY', 'UQ__users__AB6E6164'), 'ada', { login: 'ada' }],
  [constraint('PRIMARY KEY', 'PK__users__3213E83F'), '7', { id: '7' }],
  [
    "Cannot insert duplicate key row in object 'dbo.users' with unique index 'users_email_key'.",
    'a, b',
    { email: 'a, b' },
  ],
])('a repeated key names its fields (%#)', async (message, values, fields) => {
  const { INTEGER, STRING } = DataTypes
  const User = open().define('user', {
    login: { type: STRING, unique: true, allowNull: false },
    email: { type: STRING, unique: true },
    row: { type: INTEGER, unique: 'place' },
    seat: { type: INTEGER, unique: 'place' },
  })
  server.answers(/INSERT/, error(2627, `${message} The duplicate key value is (${values}).`))
  await expect(User.create({ id: 7, login: 'ada', email: 'a, b', row: 1, seat: 2 })).rejects.toMatchObject({
    name: 'SequelizeUniqueConstraintError',
    fields,
    errors: Object.keys(fields).map((path) => ({ path })),
  })
})
