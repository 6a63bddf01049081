/** Installs the package outside the checkout, as a user would. */
import { execFileSync } from 'node:child_process'
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'

const LONG = 1_200_000
const scratch = mkdtempSync(join(tmpdir(), 'sequent-package-'))
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' }).trim()
const entries = Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).exports)
  .filter((entry) => !['./package.json', './testing', './sequelize/register'].includes(entry))
  .map((entry) => `sequent-orm${entry.slice(1)}`)

afterAll(() => rmSync(scratch, { recursive: true }))

describe.each([
  [
    'npm pack',
    () => join(scratch, run('.', 'npm', 'pack', '--silent', '--pack-destination', scratch).split('\n').at(-1)),
  ],
  ['a git URL', () => `git+${pathToFileURL(resolve('.'))}`],
])('installed from %s', (origin, specifier) => {
  const app = join(scratch, origin.replaceAll(' ', '-'))
  const node = (...args) => run(app, process.execPath, ...args)

  beforeAll(() => {
    mkdirSync(app)
    writeFileSync(join(app, 'package.json'), '{ "private": true }')
    run(app, 'npm', 'install', specifier(), '@types/node@20')
  }, LONG)

  test.each(entries)('%s loads with no driver, as one copy under import and require', (entry) => {
    const script = `
      const imported = await import('${entry}')
      const required = (await import('node:module')).createRequire(process.cwd() + '/')('${entry}')
      const names = Object.keys(imported).filter((name) => !['default', '__esModule', 'module.exports'].includes(name))
      console.log(names.length > 0 && names.every((name) => imported[name] === required[name]))`
    expect(node('--input-type=module', '-e', script)).toBe('true')
  })

  test('the register entry makes sequelize resolve to the facade', () => {
    const script = `require('sequelize') === require('sequent-orm/sequelize')`
    expect(node('--import', 'sequent-orm/sequelize/register', '-p', script)).toBe('true')
  })

  test('a missing driver is named', () => {
    const script = `require('sequent-orm').Db.connect(require('sequent-orm/sqlite').sqlite(':memory:'))().then((r) => console.log(r.left.message))`
    expect(node('-e', script)).toContain('npm install sqlite3')
  })

  test('the first program compiles under strict and prints its result', () => {
    // The checkout's own build of the driver saves compiling it again.
    symlinkSync(resolve('node_modules/sqlite3'), join(app, 'node_modules/sqlite3'))
    copyFileSync('test/package/first-program.mts', join(app, 'first-program.mts'))
    node(
      resolve('node_modules/typescript/bin/tsc'),
      '--strict',
      '--module',
      'nodenext',
      '--target',
      'es2022',
      'first-program.mts',
    )
    expect(node('first-program.mjs')).toBe(
      '{"_tag":"Right","right":[{"email":"ada@example.com","posts":[{"title":"post 9"},{"title":"post 5"}]}]}',
    )
  })
})
