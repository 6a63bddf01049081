/** Migrations as files in a folder: TypeScript, JavaScript or SQL. */
import { createHash } from 'node:crypto'
import { readdirSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { type Migration, type MigrationBody, stop } from './migration.js'
import { onFile, readModule, readText, shown } from './text.js'

const RUNNABLE = /^(?![._])(?!.*\.d\.[cm]?ts$)(.+?)(?:(?:\.(up|down))?\.sql|\.[cm]?[jt]s)$/i
const SECTION = /^\s*--\s*(?:migrate:|\+migrate |\+goose )?\s*(up|down)\s*$/i
const NO_TRANSACTION = /^\s*--\s*no transaction\s*$/im

const sqlBody = (text: string, path: string): MigrationBody => {
  const sections = new Map<string, Array<string>>()
  const opening: Array<string> = []
  let lines = opening
  for (const [place, line] of text.split('\n').entries()) {
    const name = SECTION.exec(line)?.[1]?.toLowerCase()
    if (name === undefined) lines.push(line)
    else if (sections.has(name)) stop('invalid', `${shown(path)}, line ${place + 1}: a second "-- ${name}" section`)
    else sections.set(name, (lines = []))
  }
  const down = sections.get('down')?.join('\n')
  return {
    up: [[...opening, ...(sections.get('up') ?? [])].join('\n')],
    // A section with nothing but comments would mark the migration undone without undoing it.
    down: down === undefined || down.replace(/--.*/g, '').trim() === '' ? undefined : [down],
    transaction: !NO_TRANSACTION.test(text),
  }
}

const bodyOf = async (path: string, text: string, downPath: string | undefined): Promise<MigrationBody> => {
  if (/\.sql$/i.test(path))
    return { ...sqlBody(text, path), ...(downPath !== undefined && { down: [readText(downPath)] }) }
  const { up, down, transaction } = await readModule(path)
  if (!Array.isArray(up) || !(down === undefined || Array.isArray(down))) {
    stop(
      'invalid',
      `${shown(path)} must export "up", and may export "down", each as a list of steps, as in: export const up = [Db.insert(...), 'UPDATE ...']`,
    )
  }
  if (transaction !== undefined && typeof transaction !== 'boolean')
    stop('invalid', `${shown(path)}: "transaction" must be true or false`)
  return { up, down, transaction }
}

/** Blank lines and blanks at the ends of lines are no edit. */
const checksumOf = (text: string): string =>
  createHash('sha256')
    .update(
      text
        .split('\n')
        .map((line) => line.trimEnd())
        .filter(Boolean)
        .join('\n'),
    )
    .digest('hex')

/** A file, with where it is for messages. */
export interface MigrationFile extends Migration {
  readonly path: string
}

/** Numbers in names count as numbers, so `10_x` comes after `9_x`. */
export const inNameOrder = (a: string, b: string): number => {
  const [left = '', right = ''] = [a, b].map((name) => name.replace(/\d+/g, (digits) => digits.padStart(24, '0')))
  return left < right ? -1 : Number(left > right)
}

export const readFolder = (given: string): ReadonlyArray<MigrationFile> => {
  const folder = resolve(given)
  const files = onFile('read', folder, () => readdirSync(folder)).flatMap((file) => {
    const [, name, side] = RUNNABLE.exec(file) ?? []
    return name === undefined
      ? []
      : [{ name: name.normalize(), isDown: side?.toLowerCase() === 'down', path: join(folder, file) }]
  })
  const ups = files.filter(({ isDown }) => !isDown).sort((a, b) => inNameOrder(a.name, b.name))
  const stray = files.find(({ name }) => !ups.some((up) => up.name === name))
  if (stray !== undefined) stop('invalid', `${shown(stray.path)} has no ${stray.name}.up.sql beside it`)
  return ups.map(({ name, path }, place) => {
    const twin = ups.slice(0, place).find((other) => other.name === name)
    if (twin !== undefined) stop('invalid', `${shown(twin.path)} and ${shown(path)} have the same name; keep one`)
    const text = readText(path)
    const downPath = files.find((file) => file.isDown && file.name === name)?.path
    return { name, path, checksum: checksumOf(text), load: () => bodyOf(path, text, downPath) }
  })
}
