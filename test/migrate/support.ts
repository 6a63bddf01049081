import { spawn } from 'node:child_process'
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { onTestFinished } from 'vitest'
import * as Migrate from 'sequent-orm/migrate'
import { listTables } from '../../src/effects/schema/introspect.js'
import { sessionOf } from '../../src/effects/session.js'
import { rightOf, type TestDatabase } from '../support/databases.js'

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))

export const describeOn = (on: TestDatabase, schema) => rightOf(Migrate.describe(on.db.dialect)(schema))

export const diffOn = (on: TestDatabase, from, to, renames = []) =>
  rightOf(Migrate.diff(on.db.dialect)(from, to, renames))

export const tableNames = async (on: TestDatabase) => (await listTables(sessionOf(on))).map(({ name }) => name)

export const emptyDatabase = async (on: TestDatabase) => {
  if (on.name === 'postgres')
    return void (await on.raw('DROP SCHEMA public CASCADE').then(() => on.raw('CREATE SCHEMA public')))
  await on.run(Migrate.apply(diffOn(on, await on.run(Migrate.introspect()), { tables: [] })))
  await on.raw('DROP TABLE IF EXISTS sequent_migrations')
}

export const urlOf = (on: TestDatabase) => (on.name === 'sqlite' ? `sqlite:${on.url}` : on.url)

/** A user's project in a temporary folder, which runs the built command. It is removed when the test ends. */
export const project = (files: Record<string, string | Uint8Array> = {}, url?: string) => {
  const folder = mkdtempSync(join(tmpdir(), 'sequent-project-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  const write = (path: string, content: string | Uint8Array) => {
    mkdirSync(dirname(join(folder, path)), { recursive: true })
    writeFileSync(join(folder, path), content)
  }
  write('package.json', '{}')
  mkdirSync(join(folder, 'node_modules'))
  symlinkSync(ROOT, join(folder, 'node_modules/sequent-orm'))
  for (const name of ['fp-ts', 'io-ts', '@types'])
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name))
  for (const [path, content] of Object.entries(files)) write(path, content)

  const node = (...args: Array<string>) => {
    const child = spawn(process.execPath, args, { cwd: folder, env: { ...process.env, DATABASE_URL: url } })
    const output = { out: '', err: '' }
    child.stdout.on('data', (data) => (output.out += data))
    child.stderr.on('data', (data) => (output.err += data))
    const ended = new Promise<{ code: number | null; out: string; err: string }>((done) =>
      child.on('close', (code) => done({ code, ...output })),
    )
    return Object.assign(ended, { child, output })
  }
  return {
    folder,
    write,
    node,
    read: (path: string) => readFileSync(join(folder, path), 'utf8'),
    list: (path: string) =>
      readdirSync(join(folder, path))
        .filter((name) => !name.startsWith('.'))
        .sort(),
    sequent: (...args: Array<string>) => node(join(ROOT, 'dist/cli/main.js'), ...args),
    typeCheck: (...paths: Array<string>) =>
      node(
        join(ROOT, 'node_modules/typescript/bin/tsc'),
        ...'--strict --skipLibCheck --module node16 --target es2022 --types node --outDir built'.split(' '),
        ...paths,
      ),
  }
}
