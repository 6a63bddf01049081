/** CHINOOK_DIR names a folder with the scripts of the Chinook sample database. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { eachDatabase } from '../support/databases.js'
import { project, urlOf } from './support.js'

const SCRIPTS = { sqlite: 'Chinook_Sqlite.sql', postgres: 'Chinook_PostgreSql.sql', mysql: 'Chinook_MySql.sql' }

const queries = (name: string) => `
import { pipe } from 'fp-ts/lib/function.js'
import * as RTE from 'fp-ts/lib/ReaderTaskEither.js'
import { Db, Query as Q, Where as W } from 'sequent-orm'
import { ${name} } from 'sequent-orm/${name}'
import { Artist, Employee, Invoice, Playlist, Track } from './models.js'

const program = pipe(
  RTE.Do,
  RTE.bind('artists', () => Db.findAll(pipe(Q.from(Artist), Q.where({ name: 'AC/DC' }), Q.include('albums', Q.include('tracks'))))),
  RTE.bind('invoices', () => Db.findAll(pipe(Q.from(Invoice), Q.where({ invoiceId: 1 }), Q.include('customer', Q.include('supportRep'))))),
  RTE.bind('playlists', () => Db.findAll(pipe(Q.from(Playlist), Q.where({ name: 'Grunge' }), Q.include('tracks')))),
  RTE.bind('bosses', () => Db.findAll(pipe(Q.from(Employee), Q.where({ employeeId: 1 }), Q.include('employees')))),
  RTE.bind('dear', () => Db.count(pipe(Q.from(Track), Q.where({ unitPrice: W.gt('0.99') })))),
  RTE.bind('early', () => Db.count(pipe(Q.from(Invoice), Q.where({ invoiceDate: W.lte(new Date('2021-01-03T00:00:00Z')) })))),
  RTE.map(({ artists, invoices, playlists, bosses, dear, early }) => {
    const [total, date]: [string, Date] = [invoices[0].total, invoices[0].invoiceDate]
    return {
      tracks: artists[0].albums.map((album) => album.tracks.length).sort(),
      invoice: [total, date.toISOString(), invoices[0].billingAddress, invoices[0].customer?.supportRep?.lastName],
      counts: [playlists[0].tracks.length, bosses[0].employees.length, dear, early],
    }
  }),
)
void Db.using(${name}(process.argv[2]), (db) => program({ db }))().then((result) => console.log(JSON.stringify(result)))
`

eachDatabase(
  'Chinook',
  (on) => {
    const isWanted = process.env.CHINOOK_DIR && on.server.label === on.name
    test.runIf(isWanted)(
      'pulls into models that type-check, query and show no drift',
      { timeout: 600_000 },
      async () => {
        const script = readFileSync(join(process.env.CHINOOK_DIR, SCRIPTS[on.name]), 'utf8')
        const withinDatabase = script.replace(/^(DROP DATABASE|CREATE DATABASE|USE|\\c) .*$/gm, '')
        const loader = project({ 'migrations/1_chinook.sql': withinDatabase }, urlOf(on))
        expect(await loader.sequent('migrate')).toMatchObject({ code: 0 })
        await on.raw('DROP TABLE sequent_migrations')

        const { sequent, typeCheck, node } = project({ 'queries.ts': queries(on.name) }, urlOf(on))
        expect(await sequent('pull')).toEqual({ code: 0, out: 'Wrote 11 models to models.ts\n', err: '' })
        expect(await sequent('check')).toEqual({ code: 0, out: 'No drift.\n', err: '' })
        expect(await typeCheck('queries.ts')).toEqual({ code: 0, out: '', err: '' })
        expect(JSON.parse((await node('built/queries.js', on.url)).out).right).toEqual({
          tracks: [10, 8],
          invoice: ['1.98', '2021-01-01T00:00:00.000Z', 'Theodor-Heuss-Straße 34', 'Johnson'],
          counts: [15, 2, 213, 3],
        })

        await on.raw(`ALTER TABLE ${on.name === 'postgres' ? 'genre' : 'Genre'} ADD COLUMN era INTEGER`)
        expect(await sequent('check')).toMatchObject({ code: 3, out: expect.stringMatching(/Drop column genre\.era/i) })
      },
    )
  },
  ['sqlite', 'postgres', 'mysql'],
)
