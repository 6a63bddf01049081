/** The name and the text of a new migration. */
import type { SchemaChange } from '../algebra/schema/change.js'
import { inNameOrder } from '../migrate/files.js'
import { type Migration, stop } from '../migrate/migration.js'
import { literalText } from './source-text.js'
import { summaryOf } from './summary.js'

/** The time in UTC, moved on if need be so that the new migration is the last. */
export const nameFor = (words: string, migrations: ReadonlyArray<Migration>): string => {
  const slug =
    words
      .toLowerCase()
      .replace(/[^\p{L}\d]+/gu, '_')
      .slice(0, 60)
      .replace(/^_|_$/g, '') || 'migration'
  const now = BigInt(new Date().toISOString().replace(/\D/g, '').slice(0, 14))
  const last = migrations.at(-1)?.name ?? ''
  const latest = BigInt(/^\d+/.exec(last)?.[0] ?? 0)
  const name = `${now > latest ? now : latest + 1n}_${slug}`
  return inNameOrder(name, last) > 0
    ? name
    : stop('invalid', `A new migration would run before ${last}. Start every migration's name with a number`)
}

export const migrationText = (
  up: ReadonlyArray<SchemaChange>,
  down: ReadonlyArray<SchemaChange>,
  isTyped: boolean,
): string => {
  const list = (name: string, changes: ReadonlyArray<SchemaChange>): string => {
    const steps = changes.map((change) => `  // ${summaryOf(change)}\n  ${literalText(change, '  ')},\n`).join('')
    return `export const ${name}${isTyped ? ': Steps' : ''} = [${steps && '\n'}${steps}]\n`
  }
  return [
    ...(isTyped ? ["import type { Steps } from 'sequent-orm/migrate'\n"] : []),
    list('up', up),
    list('down', down),
  ].join('\n')
}
