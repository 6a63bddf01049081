import { extname, join } from 'node:path'
import type { SchemaChange } from '../../algebra/schema/change.js'
import { type DatabaseDescription, labelOf, NO_TABLES } from '../../algebra/schema/description.js'
import type { Dialect } from '../../compile/dialect.js'
import { compileChanges } from '../../compile/schema/index.js'
import { createTables } from '../../compile/schema/order.js'
import { describeModels } from '../../compile/schema/describe.js'
import { diffDescriptions } from '../../migrate/diff/index.js'
import { possibleRenames, type Rename, reversed } from '../../migrate/diff/renames.js'
import { stop } from '../../migrate/migration.js'
import { shown } from '../../migrate/text.js'
import { dialectOf } from '../database.js'
import { migrationText, nameFor } from '../migration-file.js'
import { EXIT, type ExitCode, note, say } from '../output.js'
import { migrationsOf, modelsOf, type Project } from '../project.js'
import { checkDialect, lastSnapshot, snapshotPath, writeSnapshot } from '../snapshot.js'
import { writeText } from '../source-text.js'
import { summaryOf } from '../summary.js'

export interface GenerateOptions {
  readonly rename?: ReadonlyArray<string>
  readonly allowDataLoss?: boolean
  readonly empty?: boolean
  readonly sql?: boolean
}

/** `old=new` for a table and `table.old=new` for a column, where a table's name may itself hold a dot. */
const renameOf = (text: string, tables: ReadonlyArray<string>): Rename => {
  const [, from = '', to = ''] =
    /^(.+?)=(.+)$/.exec(text) ??
    stop('invalid', `--rename ${text}: write it as old_table=new_table or table.old_column=new_column`)
  const table = tables.filter((name) => from.startsWith(`${name}.`)).sort((a, b) => b.length - a.length)[0]
  if (tables.includes(from)) return { table: from, to }
  if (table === undefined) {
    const known = [...new Set(tables)].join(', ')
    stop('invalid', `--rename ${text} names no table. Use the names in the database, whose tables are ${known}`)
  }
  return {
    table,
    column: from.slice(table.length + 1),
    to: to.startsWith(`${table}.`) ? to.slice(table.length + 1) : to,
  }
}

const askConsent = (changes: ReadonlyArray<SchemaChange>): never => {
  const hints = possibleRenames(changes).map(
    ({ table, column, to }) => `  --rename ${column === undefined ? table : `${table}.${column}`}=${to}`,
  )
  const lines = [
    'This migration can lose data, so it was not written:',
    ...changes.flatMap((change) => (change.loses === undefined ? [] : `  ${summaryOf(change)}: loses ${change.loses}`)),
    ...(hints.length === 0 ? [] : ['If one of these is a rename, say so and its data is kept:', ...hints]),
  ]
  return stop('consent', lines.join('\n'))
}

/** Finds what the database lacks now, rather than halfway through a deploy. */
const checkExpressible = ({ tables }: DatabaseDescription, dialect: Dialect): void =>
  void compileChanges(createTables(tables, dialect), { dialect, known: NO_TABLES })

export const generate = async (
  project: Project,
  words: string | undefined,
  options: GenerateOptions,
): Promise<ExitCode> => {
  const migrations = migrationsOf(project, false)
  const isTyped = extname(project.models).endsWith('ts')
  const write = (name: string, extension: string, text: string): void => {
    const path = join(project.migrations, name + extension)
    writeText(path, text)
    say(`Created ${shown(path)}`)
  }
  const extension = isTyped ? '.ts' : '.mjs'
  if (options.sql === true || options.empty === true) {
    const name = nameFor(words ?? '', migrations)
    if (options.sql === true) write(name, '.sql', '-- up\n\n\n-- down\n\n')
    else write(name, extension, migrationText([], [], isTyped))
    return EXIT.ok
  }

  const last = lastSnapshot(project.migrations, migrations)
  const dialect = dialectOf(project, last?.dialect)
  checkDialect(project.migrations, migrations, dialect)
  const [before, after] = [last?.database ?? NO_TABLES, describeModels(await modelsOf(project), dialect)]
  const tables = [...before.tables, ...after.tables].map((table) => labelOf(table))
  const renames = (options.rename ?? []).map((text) => renameOf(text, tables))
  const up = diffDescriptions(before, after, dialect, renames)
  const [first] = up
  if (first === undefined) {
    say(`No changes: the models match ${last?.name ?? 'an empty database'}.`)
    return EXIT.ok
  }
  checkExpressible(after, dialect)
  if (options.allowDataLoss !== true && up.some(({ loses }) => loses !== undefined)) askConsent(up)
  const down = diffDescriptions(after, before, dialect, reversed(renames))
  const name = nameFor(words ?? (last === undefined ? 'initial' : summaryOf(first).replace(/ \(.*/, '')), migrations)
  // A snapshot with no migration is ignored, so it goes first.
  writeSnapshot(snapshotPath(project.migrations, name), {
    dialect: dialect.name,
    previous: last?.name ?? null,
    database: after,
  })
  write(name, extension, migrationText(up, down, isTyped))
  for (const change of up) say(`  ${summaryOf(change)}`)
  for (const { caution } of up) if (caution !== undefined) note(`warning: ${caution}`)
  return EXIT.ok
}
