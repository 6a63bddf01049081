import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import * as Migrate from 'sequent-orm/migrate'
import { readText } from '../../src/migrate/text.js'
import { eachDatabase, leftOf, rightOf } from '../support/databases.js'
import { project, tableNames, urlOf } from './support.js'

const models = (user: string) => `
import { Column as C, Model as M, Where as W } from 'sequent-orm'
export const schema = M.schema(
  {
    User: M.table('users', { id: C.id(), ${user} }),
    Post: M.table('posts', { id: C.id(), authorId: C.integer(), views: C.integer(), likes: C.integer() }, {
      checks: { counted: { views: W.gte(0) }, ordered: (row) => ({ likes: W.lte(row.views) }) },
      indexes: [{ fields: ['authorId', { field: 'views', order: 'desc' }] }],
    }),
  },
  { Post: { author: M.belongsTo('User', 'authorId', { onDelete: 'cascade' }) } },
)`

const SEED = `
import { Db } from 'sequent-orm'
import { schema } from '../models'
export const up = [Db.insert(schema.User, { name: 'Ada' }), 'INSERT INTO posts VALUES (5, 1, 3, 2)']`

const SLOW = { timeout: 600_000 }
const utf16 = (text: string) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')

eachDatabase('the command', (on) => {
  test.runIf(on.server.label === on.name)(
    'takes a project from its first models through a rename and back',
    SLOW,
    async () => {
      const { sequent, write, list, typeCheck } = project(
        { 'models.ts': models('name: C.text(50)'), 'seeds/1_ada.ts': SEED },
        urlOf(on),
      )
      expect(await sequent('generate')).toMatchObject({
        code: 0,
        out: expect.stringMatching(/_initial\.ts\n {2}Create table users\n/),
      })
      expect((await sequent('migrate', '--dry-run')).out).toMatch(/^-- \d+_initial\nCREATE TABLE .users. \(.*\);\n/)
      expect(await tableNames(on)).toEqual([])
      expect(await sequent('migrate')).toMatchObject({ code: 0, out: 'Applied 1 migration.\n' })
      expect(await sequent('seed')).toMatchObject({ code: 0, out: 'Ran 1 seed.\n' })

      write('models.ts', models('title: C.text(80), age: C.nullable(C.integer())'))
      expect(await sequent('check')).toMatchObject({
        code: 3,
        out: expect.stringMatching(/no migration has[^]*database differs/),
      })
      expect(await sequent('generate')).toMatchObject({
        code: 4,
        err: expect.stringContaining('--rename users.name=title'),
      })
      expect(list('migrations')).toHaveLength(2)
      expect(await sequent('generate', 'Add age', '--rename', 'users.name=title')).toMatchObject({ code: 0, err: '' })
      expect(await sequent('migrate')).toMatchObject({ code: 0 })
      expect(await sequent('check')).toMatchObject({ code: 0, out: 'No drift.\n' })
      expect(await on.raw('SELECT title, age FROM users')).toEqual([['Ada', null]])

      expect(await sequent('undo')).toMatchObject({ code: 4, err: expect.stringContaining('users.name') })
      expect(await sequent('undo', '--allow-data-loss')).toMatchObject({ code: 0, out: 'Undid 1 migration.\n' })
      expect(await on.raw('SELECT name FROM users JOIN posts ON views = 3')).toEqual([['Ada']])
      if (on.name !== 'sqlite') return
      const generated = list('migrations')
        .filter((name) => name.endsWith('.ts'))
        .map((name) => `migrations/${name}`)
      expect(await typeCheck('models.ts', ...generated)).toEqual({ code: 0, out: '', err: '' })
    },
  )
})

describe('the command', SLOW, () => {
  test('starts a project that works as it is', async () => {
    const { sequent, folder } = project()
    expect(await sequent('init')).toMatchObject({ code: 0 })
    await sequent('generate')
    expect((await sequent('status')).out).toMatch(/^pending +\d{14}_initial\n$/)
    expect(existsSync(join(folder, 'dev.sqlite'))).toBe(false)
    expect(await sequent('migrate')).toMatchObject({ code: 0, out: 'Applied 1 migration.\n' })
    expect(await sequent('undo', '--all')).toMatchObject({ code: 0, out: 'Undid 1 migration.\n' })
  })

  test('says which driver a new project needs, and keeps its --url', async () => {
    expect((await project().sequent('init')).out).toMatch(/npm install sqlite3\nFor another, change DATABASE_URL/)
    const { sequent, read } = project()
    expect((await sequent('init', '--url', 'mysql://me:a#1@127.0.0.1/shop')).out).toContain('npm install mysql2')
    expect((await sequent('init', '--url', 'sqlite:b.db')).out).toContain('Set DATABASE_URL in .env')
    expect(read('.env')).toBe('DATABASE_URL=mysql://me:a%231@127.0.0.1/shop\n')
  })

  test('draws the models', async () => {
    const { out } = await project({ 'models.ts': models('name: C.nullable(C.unique(C.text(50)))') }).sequent('diagram')
    expect(out).toContain('erDiagram\n  "users" {\n    integer id PK\n    text(50) name UK "nullable"\n  }\n')
    expect(out).toContain('\n  "users" ||--o{ "posts" : "authorId"\n')
  })

  test('tells a wrong command line by its exit code', async () => {
    const { sequent } = project()
    expect(await sequent('--help')).toMatchObject({ code: 0, out: expect.stringContaining('Exit codes') })
    expect(await sequent('migrat')).toMatchObject({ code: 2, err: expect.stringContaining('Did you mean migrate?') })
    expect(await sequent('resolve', '1')).toMatchObject({ code: 2, err: expect.stringContaining('one of --applied') })
  })

  test('reads settings, .env and migrations as Windows saves them', async () => {
    const { sequent, folder } = project({
      'sequent.config.json': utf16('\n{ "migrations": "db\\\\steps" }\n\n'),
      '.env': utf16('\n# local\nDATABASE_URL="sqlite:caf%C3%A9.db"\n'),
      'db/steps/1.sql': utf16('-- Up\nCREATE TABLE t (a TEXT);\n\n-- Down\nDROP TABLE t;\n'),
      'db/steps/2.ts': utf16("export const up: Array<string> = ['INSERT INTO t VALUES (1)']\n"),
    })
    expect(await sequent('migrate')).toMatchObject({ code: 0, out: 'Applied 2 migrations.\n' })
    expect(existsSync(join(folder, 'café.db'))).toBe(true)
  })

  const snapshot = (more) =>
    JSON.stringify({ format: 1, dialect: 'sqlite', previous: null, database: { tables: [] }, ...more })

  test.each([
    ['migrate', { 'sequent.config.json': '{\n"models": "a",\n}' }, 'sequent.config.json, line 3: not valid JSON'],
    ['migrate', { 'sequent.config.json': '{ "model": "a" }' }, 'sequent.config.json has no setting "model"'],
    ['migrate', { '.env': 'DATABASE_URL=oracle://me:secret@127.0.0.1/a' }, 'DATABASE_URL in .env must start with'],
    ['migrate', { '.env': 'DATABASE_URL=postgres://me:secret#1@127.0.0.1/a' }, '.env, line 1: a # in DATABASE_URL'],
    ['migrate', { 'migrations/1.sql': "SELECT 'a" }, "migrations/1.sql: The ' that starts"],
    ['migrate', { 'migrations/2.ts': 'export const up = [' }, 'Cannot load migrations/2.ts'],
    ['migrate', { 'migrations/2.js': 'module.exports = { up: async () => {} }' }, 'migrations/2.js must export "up"'],
    ['generate', { 'migrations/1.snapshot.json': snapshot({ format: 2 }) }, '1.snapshot.json is in format 2'],
    ['migrate', { 'sequent.config.json': '{ "migrations": "db" }' }, 'db does not exist. Run "sequent init"'],
    ['migrate', { 'migrations/1.snapshot.json': snapshot({ dialect: 'postgres' }) }, 'generated for postgres, but'],
    ['generate', { 'migrations/1.snapshot.json': snapshot({ dialect: 'mysql' }) }, 'delete the files in migrations'],
    ['generate', { 'migrations/1.snapshot.json': snapshot({ previous: 1 }) }, 'not a snapshot: "previous" must be'],
    ['generate', { 'models.ts': models('name: C.string()') }, 'models.ts, line 5: Column.string is not a function'],
    ['generate --rename User.a=b', { 'models.ts': models('b: C.text()') }, 'names in the database, whose tables are'],
    [
      'migrate',
      {
        'migrations/2.ts': "export const up = [{ _tag: 'AddColumn', table: 't', column: { name: 'a', type: 'text' } }]",
      },
      'migrations/2.ts: In step 1, AddColumn, "column.type" must be { kind: string }',
    ],
    [
      'generate',
      {
        'migrations/1.snapshot.json': snapshot({}),
        'migrations/2.sql': '',
        'migrations/2.snapshot.json': snapshot({}),
      },
      'two branches are merged',
    ],
  ])('%s names the file and the cause on one line (%#)', async (command, files, message) => {
    const { code, err } = await project({
      '.env': 'DATABASE_URL=sqlite:a.db',
      'migrations/1.sql': 'SELECT 1',
      ...files,
    }).sequent(...command.split(' '))
    expect([code, err]).toEqual([1, expect.stringMatching(/^error: .*\n$/)])
    expect(err).toContain(message)
    expect(err).not.toContain('secret')
  })
})

describe('a file', () => {
  const text = "-- é\nSELECT 'ü'\n"

  test.each([
    ['a byte-order mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16', utf16(text)],
    ['big-endian UTF-16', utf16(text).swap16()],
    ['UTF-16 with no mark', Buffer.from(text, 'utf16le')],
    ['old Mac line endings', text.replaceAll('\n', '\r')],
  ])('with %s is the same text, and no edit', async (_, content) => {
    const { folder } = project({ 'm/1.sql': text, 'm/2.sql': content })
    expect(readText(join(folder, 'm/2.sql'))).toBe(text)
    const [plain, saved] = rightOf(await Migrate.load(join(folder, 'm'))())
    expect(saved.checksum).toBe(plain.checksum)
  })

  test('in a legacy code page is refused with its line', async () => {
    const { folder } = project({ 'm/1.sql': Buffer.from(`\n${text}`, 'latin1') })
    expect(leftOf(await Migrate.load(join(folder, 'm'))()).message).toMatch(
      /1\.sql, line 2: the text is not valid UTF-8/,
    )
  })

  test('named .down.sql is the down of its .up.sql, and never a migration', async () => {
    const { folder } = project({ 'm/1.up.sql': 'a', 'm/1.down.sql': 'b', 'm/README.md': '', 'm/_helper.ts': '' })
    const all = rightOf(await Migrate.load(join(folder, 'm'))())
    expect(await Promise.all(all.map(({ load }) => load()))).toMatchObject([{ up: ['a'], down: ['b'] }])
  })
})
