/** The `ts` blocks of a page, one after another, are a program. A block marked `ts excerpt` is left out of it. */
import { spawnSync } from 'node:child_process'
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { basename } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'

const FOLDER = '.samples'
const node = (...args) => {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8', timeout: 100_000 })
  return { status, output: stdout + stderr }
}

const programs = ['README.md', ...readdirSync('docs').map((page) => `docs/${page}`)]
  .filter((page) => page.endsWith('.md'))
  .map((page) => [
    page,
    [...readFileSync(page, 'utf8').matchAll(/^```ts\n(.*?)^```/gms)].map(([, code]) => code).join('\n'),
  ])
  .filter(([, code]) => code !== '')
const fileOf = (page, extension) => `${FOLDER}/${basename(page, '.md')}.${extension}`

let compiled
beforeAll(() => {
  mkdirSync(FOLDER, { recursive: true })
  for (const [page, code] of programs) writeFileSync(fileOf(page, 'mts'), code)
  const flags = ['--strict', '--skipLibCheck', '--module', 'nodenext', '--target', 'es2023', '--types', 'node']
  compiled = node('node_modules/typescript/bin/tsc', ...flags, ...programs.map(([page]) => fileOf(page, 'mts')))
})
afterAll(() => rmSync(FOLDER, { recursive: true }))

test('the samples compile under strict', () => expect(compiled).toEqual({ status: 0, output: '' }))

test.each(programs)('%s runs', (page) => {
  const { status, output } = node(fileOf(page, 'mjs'))
  expect(status, output).toBe(0)
  expect(output).not.toContain("_tag: 'Left'")
})
