/** Follows "A project on PostgreSQL" in docs/getting-started.md, with the page's own files, forgetting each step once. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { eachDatabase } from '../support/databases.js'
import { project, ROOT } from './support.js'

const page = readFileSync(join(ROOT, 'docs/getting-started.md'), 'utf8')
const files = [...page.matchAll(/^```ts excerpt\n\/\/ (\S+)\n(.*?)^```/gms)].map(([, path, text]) => [path, text])
const printed = /app\.ts +# (.*)/.exec(page)[1]

eachDatabase(
  'the first project',
  (on) =>
    test('runs as its page says', { timeout: 600_000 }, async () => {
      const { sequent, write, read, typeCheck, node } = project({ 'package.json': '{ "type": "module" }' })
      const app = () => node('--env-file=.env', 'built/app.js')
      const fails = (err: string) => ({ code: 1, err: expect.stringContaining(err) })
      expect(await sequent('init', '--url', on.url)).toMatchObject({ code: 0 })
      for (const [path, text] of files) write(path, text)
      expect(await typeCheck(...files.map(([path]) => path))).toEqual({ code: 0, out: '', err: '' })

      expect(await node('built/app.js')).toMatchObject(fails('is empty. If it comes from the environment'))
      expect(await app()).toMatchObject(fails('"users" does not exist. If a migration is missing'))
      expect((await sequent('migrate')).err).toContain('run "sequent generate" first')
      expect(await sequent('generate')).toMatchObject({ code: 0 })
      expect(await sequent('seed')).toMatchObject(fails('"sequent check" finds it\nEvery seed of this run was rolled'))
      expect(await sequent('migrate')).toMatchObject({ code: 0 })
      expect(await sequent('seed')).toMatchObject({ code: 0 })
      expect(await app()).toEqual({ code: 0, out: `${printed}\n`, err: '' })

      write('models.ts', read('models.ts').replace('createdAt:', 'name: C.nullable(C.text()), createdAt:'))
      expect(await sequent('check')).toMatchObject({ code: 3, out: expect.stringContaining('Add column users.name') })
      expect(await sequent('generate')).toMatchObject({ code: 0 })
      expect(await sequent('migrate')).toMatchObject({ code: 0, out: 'Applied 1 migration.\n' })
      expect(await sequent('check')).toMatchObject({ code: 0 })
    }),
  ['postgres'],
)
