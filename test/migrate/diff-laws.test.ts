import fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import { expect, test } from 'vitest'
import { Db, Query as Q } from 'sequent-orm'
import * as Migrate from 'sequent-orm/migrate'
import { reversed } from '../../src/migrate/diff/renames.js'
import { eachDatabase, rightOf } from '../support/databases.js'
import { pairs, plainValue, renamesOf, rowOf, ROWS, schemaOf, sharedFields, TABLES } from './schemas.js'
import { describeOn, diffOn, emptyDatabase } from './support.js'

const numRuns = Number(process.env.MIGRATION_RUNS ?? 12)
const seed = Number(process.env.MIGRATION_SEED ?? 1)

eachDatabase('a diff', (on) => {
  const fill = async (pair, a) => {
    const { quote } = on.db.dialect
    for (const [place, name] of TABLES.entries()) {
      if (a[name])
        await on.run(
          Db.insertMany(
            a[name],
            ROWS.map((n) => rowOf(pair, place, n)),
          ),
        )
    }
    for (const [name, model] of Object.entries(a)) {
      for (const parent of model.relations.keys()) await on.raw(`UPDATE ${quote(name)} SET ${parent}_id = 4 - id`)
    }
  }

  /** What the columns that both schemas have hold, read through the models of one. */
  const surviving = async (through, a, b) => {
    const found = {}
    for (const name of TABLES.filter((each) => a[each] && b[each])) {
      const rows = await on.run(Db.findAll(pipe(Q.from(through[name]), Q.orderBy('id'))))
      found[name] = rows.map((row) => sharedFields(a, b, name).map((field) => plainValue(field, row[field])))
    }
    return found
  }

  test(
    'leads to its target, keeps the data, and its reverse leads back',
    { timeout: 120_000 + numRuns * 40_000 },
    async () => {
      const seen = new Set()
      const law = fc.asyncProperty(pairs, async (pair) => {
        await emptyDatabase(on)
        const [a, b] = ['a', 'b'].map((which) => schemaOf(pair, which, on.name))
        const [from, to] = [describeOn(on, a), describeOn(on, b)]
        const renames = renamesOf(pair, a, b)
        await on.run(Db.sync(a))
        await fill(pair, a)
        const data = await surviving(a, a, b)
        const live = await on.run(Migrate.introspect())
        expect(diffOn(on, live, from)).toEqual([])

        // A migration's file holds its changes as text.
        const up = JSON.parse(JSON.stringify(diffOn(on, from, to, renames)))
        for (const { _tag } of up) seen.add(_tag)
        const foreseen = rightOf(Migrate.compile(on.db.dialect)(up, live))
        const sent = []
        await on.run(pipe(Migrate.apply(up), Db.withOptions({ logger: (event) => sent.push(event.sql) })))
        const isChange = (sql) => /^(CREATE|ALTER|DROP|RENAME|COMMENT)/.test(sql)
        expect(foreseen.filter(isChange)).toHaveLength(sent.filter(isChange).length)
        expect(diffOn(on, await on.run(Migrate.introspect()), to)).toEqual([])
        expect(await surviving(b, a, b)).toEqual(data)

        await on.run(Migrate.apply(diffOn(on, to, from, reversed(renames))))
        expect(diffOn(on, await on.run(Migrate.introspect()), from)).toEqual([])
        expect(await surviving(a, a, b)).toEqual(data)
      })
      await fc.assert(law, { numRuns, seed, endOnFailure: true })
      const kinds = ['Table', 'Column'].flatMap((kind) => [`Drop${kind}`, `Rename${kind}`])
      expect([...seen]).toEqual(
        expect.arrayContaining([
          ...kinds,
          'CreateTable',
          'AddColumn',
          'ChangeColumn',
          'CreateIndex',
          'DropIndex',
          'AddConstraint',
          'DropConstraint',
        ]),
      )
    },
  )
})
