/** Gives each test a new Sequelize with no models, on an empty database of each server. */
import { afterAll, afterEach, beforeAll, beforeEach, describe } from 'vitest'
import { Sequelize } from 'sequent-orm/sequelize'
import type { Loose } from '../../src/facade/model/internal.js'
import { type DatabaseName, type Scratch, scratchOn, servers } from '../support/databases.js'

export interface Connection {
  readonly name: DatabaseName
  /** There once a test starts. */
  sequelize: Loose
  /** A further Sequelize on the same database, closed after the test. */
  open: (options?: object) => Loose
}

export const eachSequelize = (title: string, suite: (on: Connection) => void) => {
  const chosen = servers.filter(({ name, label }) => name === label)
  if (chosen.length === 0) describe.skip(title, () => undefined)
  for (const server of chosen) {
    describe(`${title} on ${server.name}`, () => {
      let scratch: Scratch
      const opened: Array<Loose> = []
      const open = (options = {}) => {
        const all = { logging: false, ...options }
        opened.push(
          server.name === 'sqlite'
            ? new Sequelize({ ...all, dialect: 'sqlite', storage: scratch.url })
            : new Sequelize(scratch.url, all),
        )
        return opened.at(-1)
      }
      const on: Connection = { name: server.name, sequelize: undefined, open }
      beforeAll(async () => void (scratch = await scratchOn(server)))
      beforeEach(() => void (on.sequelize = open()))
      afterEach(async () => {
        await on.sequelize.getQueryInterface().dropAllTables()
        for (const sequelize of opened.splice(0)) await sequelize.close()
      })
      afterAll(() => scratch.drop())
      suite(on)
    })
  }
}
