/** The file beside a generated migration that describes the database after it. It is a stored format. */
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import * as t from 'io-ts'
import type { DatabaseDescription } from '../algebra/schema/description.js'
import type { Dialect, DialectName } from '../compile/dialect.js'
import { isPlainObject } from '../model/builtin-types.js'
import { type Migration, stop } from '../migrate/migration.js'
import { misshapen, TABLE_SHAPE } from '../migrate/shapes.js'
import { readJson, shown } from '../migrate/text.js'
import { writeText } from './source-text.js'

const FORMAT = 1

export interface Snapshot {
  readonly dialect: DialectName
  /** The migration whose snapshot this one was worked out from. */
  readonly previous: string | null
  readonly database: DatabaseDescription
}

const SHAPE = t.type({
  format: t.literal(FORMAT),
  dialect: t.keyof({ postgres: null, mysql: null, sqlite: null, mssql: null }),
  previous: t.union([t.string, t.null]),
  database: t.type({ tables: t.array(TABLE_SHAPE) }),
})

export const snapshotPath = (folder: string, name: string): string => join(folder, `${name}.snapshot.json`)

const readSnapshot = (path: string): Snapshot => {
  const given = readJson(path)
  const format = isPlainObject(given) ? given['format'] : undefined
  if (typeof format === 'number' && format > FORMAT) {
    stop(
      'invalid',
      `${shown(path)} is in format ${format}, and this version of Sequent reads up to ${FORMAT}. Upgrade sequent-orm`,
    )
  }
  const problem = misshapen(SHAPE, isPlainObject(given) ? given : {})
  if (problem !== undefined) stop('invalid', `${shown(path)} is not a snapshot: ${problem}`)
  return given as Snapshot
}

export const writeSnapshot = (path: string, snapshot: Snapshot): void =>
  writeText(path, `${JSON.stringify({ format: FORMAT, ...snapshot }, undefined, 2)}\n`)

/** A generated migration spells defaults, checks and types for one database. */
export const checkDialect = (folder: string, migrations: ReadonlyArray<Migration>, { name }: Dialect): void => {
  const path = migrations.map((each) => snapshotPath(folder, each.name)).findLast((each) => existsSync(each))
  const dialect = path === undefined ? name : readSnapshot(path).dialect
  if (dialect === name) return
  stop(
    'invalid',
    `The migrations were generated for ${dialect}, but the database is ${name}. To change over, delete the files in ` +
      `${shown(folder)} and run "sequent generate" again. To use both, keep a folder of migrations for each`,
  )
}

/** The snapshot of the last migration that has one. Each must follow from the one before, or a change would be missed. */
export const lastSnapshot = (
  folder: string,
  migrations: ReadonlyArray<Migration>,
): (Snapshot & { readonly name: string }) | undefined =>
  migrations
    .filter(({ name }) => existsSync(snapshotPath(folder, name)))
    .reduce<(Snapshot & { readonly name: string }) | undefined>((before, { name }) => {
      const path = snapshotPath(folder, name)
      const snapshot = readSnapshot(path)
      if (before !== undefined && snapshot.previous !== before.name) {
        stop(
          'invalid',
          `${shown(path)} was generated after ${snapshot.previous ?? 'no migration'}, but now follows ${before.name}, ` +
            `as when two branches are merged. Undo ${name} where it is applied, delete its two files, and generate it again`,
        )
      }
      return { ...snapshot, name }
    }, undefined)
