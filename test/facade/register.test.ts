/** Other packages find the facade under the name `sequelize`. These run the built package. */
import { execFile } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { promisify } from 'node:util'
import { expect, onTestFinished, test } from 'vitest'
import { eachSequelize } from './connection.js'

const node = async (...args: Array<string>) =>
  (await promisify(execFile)(process.execPath, ['--import', 'sequent-orm/sequelize/register', ...args])).stdout

test('require and import of "sequelize" give the one facade', async () => {
  const program = `
    import Facade, { DataTypes, Op } from 'sequelize'
    import { Sequelize } from 'sequent-orm/sequelize'
    import { createRequire } from 'node:module'
    const required = createRequire(process.cwd() + '/')('sequelize')
    console.log(Facade === Sequelize, required === Sequelize, required.DataTypes === DataTypes, required.Op === Op)`
  expect(await node('--input-type=module', '-e', program)).toBe('true true true true\n')
})

const MIGRATION = `module.exports = {
  async up(queryInterface, Sequelize) {
    if (!('run' in queryInterface.sequelize)) throw new Error('This is not the facade')
    await queryInterface.createTable('users', { name: Sequelize.STRING, createdAt: Sequelize.DATE })
  },
  down: (queryInterface) => queryInterface.dropTable('users'),
}`

const SEED = `module.exports = {
  up: (queryInterface) => queryInterface.bulkInsert('users', [{ name: 'Ada', createdAt: new Date() }]),
}`

eachSequelize('sequelize-cli', (on) => {
  test('migrates, seeds and undoes', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'sequent-cli-'))
    onTestFinished(() => rmSync(folder, { recursive: true }))
    const { dialect, storage } = on.sequelize.options
    const files = {
      'config.json': JSON.stringify({ test: { ...on.sequelize.config, dialect, storage } }),
      'migrations/1-users.js': MIGRATION,
      'seeders/1-ada.js': SEED,
    }
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true })
      writeFileSync(join(folder, name), text)
    }
    const paths = { config: 'config.json', 'migrations-path': 'migrations', 'seeders-path': 'seeders' }
    const flags = Object.entries(paths).flatMap(([flag, path]) => [`--${flag}`, join(folder, path)])
    const cli = (command: string) =>
      node(resolve('node_modules/sequelize-cli/lib/sequelize'), command, '--env', 'test', ...flags)

    await cli('db:migrate')
    await cli('db:seed:all')
    expect(await on.sequelize.query('SELECT name FROM users', { type: 'SELECT' })).toEqual([{ name: 'Ada' }])
    await cli('db:migrate:undo')
    expect(await on.sequelize.getQueryInterface().showAllTables()).toEqual(['SequelizeMeta'])
  })
})
