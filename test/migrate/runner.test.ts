import { beforeEach, expect, test, vi } from 'vitest'
import { Column as C, Db, Model as M } from 'sequent-orm'
import * as Migrate from 'sequent-orm/migrate'
import { eachDatabase } from '../support/databases.js'
import { emptyDatabase, project, tableNames, urlOf } from './support.js'

const migration = (name, up, rest = {}) => ({ name, checksum: name, load: () => ({ up, ...rest }) })
const table = (name) => migration(name, [`CREATE TABLE ${name} (n INTEGER)`], { down: [`DROP TABLE ${name}`] })
const { Mark } = M.schema({ Mark: M.table('marks', { n: C.integer() }) })

const PATIENTLY = { timeout: 100_000, interval: 50 }

/** A step that says it has been reached, and then waits for a file to appear. */
const GATE = `() => async () => {
  console.error('at the gate')
  while (!require('node:fs').existsSync('open')) await new Promise((done) => setTimeout(done, 20))
  return { _tag: 'Right' }
}`

eachDatabase('the runner', (on) => {
  const states = async (migrations) => (await on.run(Migrate.status(migrations))).map(({ state }) => state)
  const own = async () => (await tableNames(on)).filter((name) => name !== 'sequent_migrations')
  beforeEach(() => emptyDatabase(on))

  test('goes up and down, and a dry run or a status changes nothing', async () => {
    const all = [
      table('marks'),
      migration('fill', [Db.insert(Mark, { n: 1 })], { down: ['DELETE FROM marks'] }),
      table('z'),
    ]
    expect((await on.run(Migrate.dryRun(all)))[0]).toEqual({
      name: 'marks',
      statements: ['CREATE TABLE marks (n INTEGER)'],
    })
    expect([await states(all), await tableNames(on)]).toEqual([['pending', 'pending', 'pending'], []])
    expect(await on.run(Migrate.migrate(all, { to: 'fill' }))).toEqual(['marks', 'fill'])
    expect(await on.run(Migrate.migrate(all))).toEqual(['z'])
    expect(await on.run(Migrate.migrate(all))).toEqual([])
    expect(await on.raw('SELECT n FROM marks')).toHaveLength(1)
    expect(await on.run(Migrate.undo(all, { to: 'marks' }))).toEqual(['z', 'fill'])
    expect([await states(all), await own()]).toEqual([['applied', 'pending', 'pending'], ['marks']])
  })

  test('warns of a migration that was edited, removed or put in out of order', async () => {
    await on.run(Migrate.migrate([table('b'), table('c')]))
    const warnings = []
    const changed = [table('a'), { ...table('b'), checksum: 'other' }]
    await on.run(
      Migrate.migrate(changed, { onEvent: (event) => event._tag === 'Warning' && warnings.push(event.message) }),
    )
    expect(warnings.join('\n')).toMatch(/^b has been edited.*\nc is applied, but.*\na runs out of order/)
    expect(await states(changed)).toEqual(['edited', 'missing', 'applied'])
  })

  test('rolls a failed migration back, or says exactly what ran', async () => {
    const all = [
      table('a'),
      migration('bad', [
        'BEGIN; CREATE TABLE b (n INTEGER); COMMIT; INSERT INTO b VALUES (1)',
        'DROP TABLE nowhere',
        'DROP TABLE a',
      ]),
    ]
    const failure = await on.failure(Migrate.migrate(all))
    expect(failure.message).toContain('DROP TABLE nowhere')
    if (on.name !== 'mysql')
      return expect([failure.ran, await states(all), await own()]).toEqual([[], ['applied', 'pending'], ['a']])
    const ran = ['CREATE TABLE b (n INTEGER)', 'INSERT INTO b VALUES (1)']
    expect(failure.ran).toEqual(ran)
    expect((await on.run(Migrate.status(all)))[1]).toMatchObject({
      state: 'failed',
      progress: { ran, last: 'DROP TABLE nowhere' },
    })
    expect(await on.failure(Migrate.migrate(all))).toMatchObject({ reason: 'unfinished' })
    await on.run(Migrate.resolve(all, 'bad', 'applied'))
    expect(await states(all)).toEqual(['applied', 'applied'])
  })

  test('rolls back a migration that only writes rows, on every database', async () => {
    const all = [table('marks'), migration('rows', ['INSERT INTO marks VALUES (1); INSERT INTO nowhere VALUES (2)'])]
    await on.failure(Migrate.migrate(all))
    expect([await states(all), await on.raw('SELECT n FROM marks')]).toEqual([['applied', 'pending'], []])
  })

  test('builds an index concurrently, which no transaction allows', async () => {
    const index = {
      _tag: 'CreateIndex',
      table: 'a',
      index: { name: 'by_n', parts: [{ column: 'n' }] },
      concurrently: true,
    }
    await on.run(Migrate.migrate([table('a'), migration('index', [index])]))
    expect((await on.run(Migrate.introspect())).tables[0].indexes).toEqual([index.index])
  })

  test('refuses a ledger in a later format', async () => {
    await on.run(Migrate.migrate([table('a')]))
    await on.raw('UPDATE sequent_migrations SET format = 2')
    expect((await on.failure(Migrate.status([]))).message).toMatch(/format 2.*Upgrade/)
  })

  if (on.server.label !== on.name) return

  const gated = (rest = '') =>
    project(
      {
        'migrations/1_marks.sql': 'CREATE TABLE marks (n INTEGER); INSERT INTO marks VALUES (1)',
        'migrations/2_gate.cjs': `exports.up = ['CREATE TABLE half (n INTEGER)', ${GATE}, 'INSERT INTO marks VALUES (2)']\n${rest}`,
        'migrations/10_last.sql': 'INSERT INTO marks VALUES (10)',
      },
      urlOf(on),
    )

  test('started twice at once, applies each migration once', async () => {
    const { sequent, write } = gated()
    const both = [sequent('migrate'), sequent('migrate')]
    await vi.waitFor(
      () =>
        expect(
          both.map(({ output }) => /at the gate|Waiting/.exec(output.err.split('Applying 1_').at(-1))?.[0]).sort(),
        ).toEqual(['Waiting', 'at the gate']),
      PATIENTLY,
    )
    expect(await on.failure(Migrate.migrate([], { lockTimeoutMs: 0 }))).toMatchObject({ reason: 'locked' })
    write('open', '')
    expect((await Promise.all(both)).map(({ code, out }) => `${code} ${out}`).sort()).toEqual([
      '0 Applied 3 migrations.\n',
      '0 No migration is pending.\n',
    ])
    expect((await on.raw('SELECT n FROM marks ORDER BY n')).flat().map(Number)).toEqual([1, 2, 10])
  })

  test.each(on.name === 'mysql' ? [false] : [true, false])(
    'killed midway with transaction = %s, leaves a state that status tells truly',
    async (transaction) => {
      const { sequent, write, folder } = gated(on.name === 'mysql' ? '' : `exports.transaction = ${transaction}`)
      const all = await on.run(() => Migrate.load(`${folder}/migrations`))
      const running = sequent('migrate')
      await vi.waitFor(() => expect(running.output.err).toContain('at the gate'), PATIENTLY)
      expect(await states(all)).toEqual(['applied', transaction ? 'pending' : 'running', 'pending'])
      running.child.kill('SIGKILL')
      await running
      write('open', '')

      await vi.waitFor(
        async () => expect(await states(all)).toEqual(['applied', transaction ? 'pending' : 'interrupted', 'pending']),
        PATIENTLY,
      )
      expect(await own()).toEqual(transaction ? ['marks'] : ['half', 'marks'])
      if (!transaction) {
        const { code, out } = await sequent('status')
        expect([code, out]).toEqual([
          1,
          expect.stringMatching(
            /interrupted +2_gate.*\n.*ran and were not rolled back:\n +1\. CREATE TABLE half.*\n.*may or may not/,
          ),
        ])
        await on.raw('DROP TABLE half')
        await on.run(Migrate.resolve(all, '2_gate', 'pending'))
      }
      expect(await sequent('migrate')).toMatchObject({ code: 0, out: 'Applied 2 migrations.\n' })
      expect((await on.raw('SELECT n FROM marks ORDER BY n')).flat().map(Number)).toEqual([1, 2, 10])
    },
  )
})
