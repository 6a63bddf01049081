/** Loads the Chinook sample database from the folder in `CHINOOK_DIR`. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { TestDatabase } from './databases.js'

const FILES = { sqlite: 'Chinook_Sqlite.sql', postgres: 'Chinook_PostgreSql.sql', mysql: 'Chinook_MySql.sql' }

export const loadChinook = async (on: TestDatabase) => {
  const script = readFileSync(join(process.env.CHINOOK_DIR!, FILES[on.name]), 'utf8').replace(/\/\*.*?\*\//gs, '')
  const statements = script.split(/;\s*$/m).map((statement) => statement.trim())
  for (const sql of statements) if (sql !== '' && !/^((DROP|CREATE) DATABASE|USE|\\c) /.test(sql)) await on.raw(sql)
}
