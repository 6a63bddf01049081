/** Installs the package outside the checkout, as a user would. */
import { execFileSync, spawnSync } from 'node:child_process'
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'

const LONG = 1_200_000
const scratch = mkdtempSync(join(tmpdir(), 'sequent-package-'))
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' }).trim()
const entries = Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).exports)
  .filter((entry) => !['./package.json', './testing', './sequelize/register'].includes(entry))
  .filter((entry) => !entry.endsWith('/inferred'))
  .map((entry) => `sequent-orm${entry.slice(1)}`)

/** For a checker, whose findings are in its output. */
const check = (cwd, command, ...args) => {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, encoding: 'utf8' })
  expect(status, stdout + stderr).toBe(0)
  return stdout
}
const tscOf = (name) => join(dirname(createRequire(resolve('package.json')).resolve(`${name}/package.json`)), 'bin/tsc')
const STRICT = ['--strict', '--module', 'nodenext', '--target', 'es2022', '--types', 'node']

let tarball
beforeAll(() => {
  tarball = join(scratch, run('.', 'npm', 'pack', '--silent', '--pack-destination', scratch).split('\n').at(-1))
}, LONG)
afterAll(() => rmSync(scratch, { recursive: true }))

test('publint has no remark on the packed package', () => {
  expect(check('.', 'publint', 'run', tarball, '--strict')).toContain('All good')
})

test(
  'its types resolve in every module mode',
  () => {
    expect(check('.', 'attw', tarball, '--no-definitely-typed')).toContain('No problems found')
  },
  LONG,
)

describe.each([
  ['npm pack', () => tarball],
  ['a git URL', () => `git+${pathToFileURL(resolve('.'))}`],
])('installed from %s', (origin, specifier) => {
  const app = join(scratch, origin.replaceAll(' ', '-'))
  const node = (...args) => run(app, process.execPath, ...args)
  const tsc = (name, ...args) => check(app, process.execPath, tscOf(name), ...STRICT, ...args)

  beforeAll(() => {
    mkdirSync(app)
    writeFileSync(join(app, 'package.json'), '{ "private": true }')
    run(app, 'npm', 'install', specifier(), '@types/node@20')
    for (const name of ['first-program.mts', 'exported.mts']) copyFileSync(`test/package/${name}`, join(app, name))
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
    tsc('typescript', 'first-program.mts')
    expect(node('first-program.mjs')).toBe(
      '{"_tag":"Right","right":[{"email":"ada@example.com","posts":[{"title":"post 9"},{"title":"post 5"}]}]}',
    )
  })

  test('the first program compiles on the newest TypeScript', () => {
    expect(tsc('typescript-latest', '--noEmit', 'first-program.mts')).toBe('')
  })

  test.each(['typescript', 'typescript-latest'])('%s can write the declarations of what a user exports', (name) => {
    tsc(name, '--declaration', '--emitDeclarationOnly', '--outDir', name, 'exported.mts')
    expect(tsc(name, '--noEmit', `${name}/exported.d.mts`)).toBe('')
  })
})
