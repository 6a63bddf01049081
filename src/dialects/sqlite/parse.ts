/** Reads CREATE TABLE and CREATE INDEX, whose text is the only place where SQLite keeps checks, names and collations. */
import type { ColumnDescription, ConstraintDescription, DefaultValue } from '../../algebra/schema/description.js'
import type { ForeignKeyConstraint, IndexDescription, IndexPart } from '../../algebra/schema/description.js'
import { compact, type TableDescription } from '../../algebra/schema/description.js'
import { type Cursor, cursorOn, spelling } from '../../compile/schema/tokens.js'
import { actionOf } from '../shared/catalogue.js'
import { stringLiteral } from '../shared/syntax.js'
import { typeOf } from './type-of.js'

const TABLE_CONSTRAINTS = ['CONSTRAINT', 'PRIMARY', 'UNIQUE', 'CHECK', 'FOREIGN']
const COLUMN_CONSTRAINTS = [...TABLE_CONSTRAINTS, 'NOT', 'NULL', 'DEFAULT', 'COLLATE', 'REFERENCES', 'GENERATED', 'AS']
const DEFAULT_WORDS = /^(NULL|TRUE|FALSE|CURRENT_(TIME|DATE|TIMESTAMP))$/

const namesIn = (list: Cursor): ReadonlyArray<string> => list.items().map((item) => item.next())

const conflictClause = (cursor: Cursor): string =>
  cursor.take('ON', 'CONFLICT') ? ` ON CONFLICT ${cursor.next()}` : ''

const references = (cursor: Cursor, columns: ReadonlyArray<string>): ForeignKeyConstraint => {
  let key: ForeignKeyConstraint = {
    kind: 'foreign',
    columns,
    parent: cursor.next(),
    references: namesIn(cursor.bracketed()),
  }
  const action = (): string =>
    cursor.at('SET') || cursor.at('NO') ? `${cursor.next()} ${cursor.next()}` : cursor.next()
  for (;;) {
    if (cursor.take('ON', 'DELETE')) key = { ...key, onDelete: actionOf(action()) }
    else if (cursor.take('ON', 'UPDATE')) key = { ...key, onUpdate: actionOf(action()) }
    else if (cursor.take('MATCH')) cursor.next()
    else if (cursor.take('NOT', 'DEFERRABLE')) continue
    else if (cursor.take('DEFERRABLE')) key = { ...key, deferrable: 'immediate' }
    else if (cursor.take('INITIALLY'))
      key = /^deferred$/i.test(cursor.next()) && key.deferrable ? { ...key, deferrable: 'deferred' } : key
    else return key
  }
}

/** Any other word, or a name in quotes, is read as a string. */
const defaultOf = (cursor: Cursor): DefaultValue => {
  if (cursor.at('(')) return { sql: cursor.bracketed().text }
  const first = cursor.peek()
  if (cursor.at('-') || cursor.at('+')) return { sql: cursor.next() + cursor.next() }
  const text = cursor.next()
  if (spelling(first) === 'X' && cursor.peek()?.kind === 'string') return { sql: `X'${cursor.next()}'` }
  return { sql: first?.kind === 'number' || DEFAULT_WORDS.test(spelling(first)) ? text : stringLiteral(text) }
}

interface Parsed {
  readonly columns: Array<ColumnDescription>
  readonly constraints: Array<ConstraintDescription>
}

const readColumn = (cursor: Cursor, { columns, constraints }: Parsed): void => {
  const own = [cursor.next()]
  const typeText = cursor.until((rest) => COLUMN_CONSTRAINTS.some((word) => rest.at(word))).text
  let column: ColumnDescription = { name: own[0] ?? '', type: typeOf(typeText), typeText, nullable: true }
  while (!cursor.done) {
    const name = cursor.take('CONSTRAINT') ? cursor.next() : undefined
    const kind = cursor.take('PRIMARY', 'KEY') ? 'primary' : cursor.take('UNIQUE') ? 'unique' : undefined
    if (kind !== undefined) {
      const order = cursor.take('ASC') || !cursor.take('DESC') ? '' : ' DESC'
      const conflict = conflictClause(cursor)
      const definition = order || conflict ? `("${column.name.replaceAll('"', '""')}"${order})${conflict}` : undefined
      constraints.push({ kind, name, columns: own, definition })
      if (cursor.take('AUTOINCREMENT')) column = { ...column, autoIncrement: true }
    } else if (cursor.take('NOT', 'NULL')) {
      const conflict = conflictClause(cursor)
      column = { ...column, nullable: false, extra: conflict === '' ? undefined : `NOT NULL${conflict}` }
    } else if (cursor.take('CHECK')) constraints.push({ kind: 'check', name, condition: cursor.bracketed().text })
    else if (cursor.take('REFERENCES')) constraints.push({ ...references(cursor, own), name })
    else if (cursor.take('DEFAULT')) column = { ...column, default: defaultOf(cursor) }
    else if (cursor.take('COLLATE')) column = { ...column, collation: cursor.next() }
    else if (cursor.take('AS'))
      column = { ...column, generated: { sql: cursor.bracketed().text, stored: cursor.take('STORED') } }
    else cursor.next()
  }
  columns.push(compact(column))
}

const readConstraints = (cursor: Cursor, { columns, constraints }: Parsed): void => {
  const declared = (names: ReadonlyArray<string>): ReadonlyArray<string> =>
    names.map((name) => columns.find((column) => column.name.toLowerCase() === name.toLowerCase())?.name ?? name)
  while (!cursor.done) {
    const name = cursor.take('CONSTRAINT') ? cursor.next() : undefined
    const kind = cursor.take('PRIMARY', 'KEY') ? 'primary' : cursor.take('UNIQUE') ? 'unique' : undefined
    if (kind !== undefined) {
      const list = cursor.bracketed()
      const [text, items, conflict] = [list.text, list.items(), conflictClause(cursor)]
      const keyed = declared(items.map((item) => item.next()))
      const isPlain = conflict === '' && items.every((item) => item.done)
      constraints.push({ kind, name, columns: keyed, definition: isPlain ? undefined : `(${text})${conflict}` })
      if (spelling(list.tokens.at(-1)) !== 'AUTOINCREMENT') continue
      const place = columns.findIndex((column) => column.name === keyed[0])
      columns[place] = { ...(columns[place] as ColumnDescription), autoIncrement: true }
    } else if (cursor.take('CHECK')) constraints.push({ kind: 'check', name, condition: cursor.bracketed().text })
    else if (cursor.take('FOREIGN', 'KEY')) {
      const own = declared(namesIn(cursor.bracketed()))
      cursor.take('REFERENCES')
      constraints.push({ ...references(cursor, own), name })
    } else cursor.next()
  }
}

export const parseTable = (name: string, sql: string): TableDescription => {
  const cursor = cursorOn(sql, 'sqlite')
  cursor.until((rest) => rest.at('('))
  const parsed: Parsed = { columns: [], constraints: [] }
  for (const item of cursor.bracketed().items()) {
    if (TABLE_CONSTRAINTS.some((word) => item.at(word))) readConstraints(item, parsed)
    else readColumn(item, parsed)
  }
  const settings = cursor.done ? undefined : { extra: cursor.text }
  return compact({ name, columns: parsed.columns, constraints: parsed.constraints.map(compact), settings })
}

const partOf = (item: Cursor, table: TableDescription): IndexPart => {
  const body = item.until((rest) => rest.at('COLLATE') || rest.at('ASC') || rest.at('DESC'))
  const collation = item.take('COLLATE') ? item.next() : undefined
  const order = item.take('DESC') ? ('desc' as const) : undefined
  const text = body.text
  const inside = body.bracketed()
  const bare = body.done ? inside : body
  const only = body.done || inside.done ? bare.tokens.length === 1 && bare.peek()?.text.toLowerCase() : false
  const column = table.columns.find(({ name }) => name.toLowerCase() === only)?.name
  return compact({
    column,
    expression: column === undefined ? (body.done ? inside.text : text) : undefined,
    order,
    collation,
  })
}

export const parseIndex = (name: string, sql: string, table: TableDescription): IndexDescription => {
  const cursor = cursorOn(sql, 'sqlite')
  const unique = cursor.at('CREATE', 'UNIQUE')
  cursor.until((rest) => rest.at('('))
  const parts = cursor
    .bracketed()
    .items()
    .map((item) => partOf(item, table))
  return compact({ name, parts, unique, where: cursor.take('WHERE') ? cursor.text : undefined })
}
