import { resolve } from 'node:path'
import type { DatabaseDescription, NameRef, TableDescription } from '../../algebra/schema/description.js'
import { foreignKeysIn, labelOf, primaryKeyOf } from '../../algebra/schema/description.js'
import { describeModels } from '../../compile/schema/describe.js'
import { showType } from '../../migrate/diff/types.js'
import { shown } from '../../migrate/text.js'
import { dialectOf, withDatabase } from '../database.js'
import { liveDatabase } from '../live.js'
import { EXIT, type ExitCode, say } from '../output.js'
import { modelsOf, type Project } from '../project.js'
import { writeText } from '../source-text.js'

const quoted = (text: string): string => `"${text.replace(/["%\\]/g, "'").replace(/\s+/g, ' ')}"`

/** Always in quotes, since a table may be named as one of Mermaid's keywords. */
const entity = (ref: NameRef): string => quoted(labelOf(ref))

/** An attribute cannot be quoted, and cannot be the name of a kind of key. */
const word = (text: string): string => text.replace(/[^\p{L}\d_()]+/gu, '_').replace(/^(?=[\d(]|(pk|fk|uk)$)/i, '_')

const isUnique = (
  { constraints = [] }: TableDescription,
  columns: ReadonlyArray<string>,
  kinds = ['primary', 'unique'],
): boolean =>
  constraints.some(
    (each) =>
      each.kind !== 'check' && kinds.includes(each.kind) && each.columns.every((name) => columns.includes(name)),
  )

const entityLines = (table: TableDescription): ReadonlyArray<string> => [
  `  ${entity(table)} {`,
  ...table.columns.map(({ name, type, nullable, comment }) => {
    const keys = [
      primaryKeyOf(table).includes(name) && 'PK',
      foreignKeysIn(table).some(({ columns }) => columns.includes(name)) && 'FK',
      isUnique(table, [name], ['unique']) && 'UK',
    ]
    const remarks = [word(name) !== name && name, nullable === true && 'nullable', comment].filter(Boolean).join('; ')
    const typeWord = word(type.kind === 'text' || type.kind === 'native' ? showType(type) : type.kind)
    return `    ${[typeWord, word(name), keys.filter(Boolean).join(', '), remarks && quoted(remarks)].filter(Boolean).join(' ')}`
  }),
  '  }',
]

const relationLines = (table: TableDescription): ReadonlyArray<string> =>
  foreignKeysIn(table).map(({ columns, parent }) => {
    const isOptional = table.columns.some(({ name, nullable }) => nullable === true && columns.includes(name))
    const line = `${isOptional ? '|o' : '||'}--${isUnique(table, columns) ? 'o|' : 'o{'}`
    return `  ${entity(parent)} ${line} ${entity(table)} : ${quoted(columns.join(', '))}`
  })

const mermaid = ({ tables }: DatabaseDescription): string =>
  ['erDiagram', ...tables.flatMap(entityLines), ...tables.flatMap(relationLines)].join('\n')

export const diagram = async (
  project: Project,
  { database, out }: { readonly database?: boolean; readonly out?: string },
): Promise<ExitCode> => {
  const described =
    database === true
      ? await withDatabase(project, 'fail', (session) => liveDatabase(project, session))
      : describeModels(await modelsOf(project), dialectOf(project, 'postgres'))
  if (out === undefined) say(mermaid(described))
  else {
    writeText(resolve(out), `${mermaid(described)}\n`, true)
    say(`Wrote ${shown(resolve(out))}`)
  }
  return EXIT.ok
}
