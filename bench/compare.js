// Usage: node compare.js [--rounds N] [--ms N] [--only a,b] [--workloads a,b] [--json FILE] [--chart FILE] [database ...]
import assert from 'node:assert/strict'
import { writeFileSync } from 'node:fs'
import { isDeepStrictEqual } from 'node:util'
import { chart } from './chart.js'
import byHand from './contenders/by-hand.js'
import core from './contenders/core.js'
import drizzle from './contenders/drizzle.js'
import kysely from './contenders/kysely.js'
import prisma from './contenders/prisma.js'
import sequelize from './contenders/sequelize.js'
import { fill, orThrow } from './data.js'
import { databases } from './databases.js'
import { interleaved, summarise } from './measure.js'
import { optionsOf } from './options.js'
import { load } from './project.js'
import { BASELINE, meansOfReads, report } from './report.js'
import { others, reads } from './workloads.js'

const { Db } = load('sequent-orm')
const contenders = {
  [BASELINE]: byHand,
  Sequent: core,
  'Drizzle prepared': drizzle(true),
  Drizzle: drizzle(false),
  Kysely: kysely,
  Prisma: prisma,
  facade: sequelize('sequent-orm/sequelize'),
  Sequelize: sequelize('sequelize'),
}

const everyWorkload = { ...reads, ...others }
const options = optionsOf(process.argv.slice(2), {
  databases: Object.keys(databases),
  contenders: Object.keys(contenders),
  workloads: Object.keys(everyWorkload),
  reads: Object.keys(reads),
})
const workloads = options.workloads.map((title) => [title, everyWorkload[title]])

/** Instants are compared as instants, and the ids of new rows only by being there. */
const comparable = (result, isWrite) =>
  JSON.parse(JSON.stringify(result), (key, value) => {
    if (key === 'issuedAt') return Date.parse(value.endsWith('Z') ? value : `${value}Z`)
    return key === 'id' && isWrite ? Number.isInteger(value) : value
  })

const checkAgreement = async (clients, title, workload) => {
  // Each contender reports an update in its own way.
  if (title === 'update') return
  const resultOf = async (client) => comparable(await workload(client, 7), title in others)
  const expected = await resultOf(clients[BASELINE])
  for (const [name, client] of Object.entries(clients)) {
    if (isDeepStrictEqual(await resultOf(client), expected)) continue
    const complaint = `${name} gives other rows for "${title}"`
    assert.ok(name !== 'Sequent' && name !== 'facade', complaint)
    console.warn(`${complaint}, so its time there does not compare`)
  }
}

const measure = async (database) => {
  const place = await databases[database]()
  const clients = {}
  try {
    orThrow(await Db.using(place.source, (db) => async () => ({ _tag: 'Right', right: await fill(db) }))())
    await place.analyse?.()
    for (const [name, connect] of Object.entries(contenders)) {
      const isWanted = name === BASELINE || options.contenders.includes(name)
      const client = isWanted ? await connect(database, place) : undefined
      if (client !== undefined) clients[name] = client
    }
    for (const [title, workload] of workloads) await checkAgreement(clients, title, workload)
    const results = {}
    for (const [title, workload] of workloads)
      results[title] = summarise(await interleaved(clients, workload, options), BASELINE)
    return results
  } finally {
    for (const client of Object.values(clients)) await client.close()
    await place.drop()
  }
}

const all = {}
for (const database of options.databases) console.log(report(database, (all[database] = await measure(database))))
if (options.json !== undefined) writeFileSync(options.json, JSON.stringify(all))
if (options.chart !== undefined) {
  const means = Object.entries(all).map(([database, results]) => [database, meansOfReads(results)])
  writeFileSync(options.chart, chart(Object.fromEntries(means)))
}
