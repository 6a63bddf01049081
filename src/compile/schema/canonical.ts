/**
 * A database gives an expression back in its own words: with casts, other brackets, and `IN` or `BETWEEN` spelt out.
 * Two spellings of one expression have the same canonical form.
 */
import type { DialectName } from '../dialect.js'
import { type Cursor, cursorOn, spelling } from './tokens.js'

/** A constant's text, or an operator and its operands. */
type Node = string | Operation
interface Operation extends ReadonlyArray<Node> {
  readonly 0: string
}

const SYNONYMS: Readonly<Record<string, string>> = {
  '!=': '<>',
  '==': '=',
  '~~': 'LIKE',
  '~~*': 'ILIKE',
  MOD: '%',
  LCASE: 'LOWER',
  UCASE: 'UPPER',
  SUBSTR: 'SUBSTRING',
  CEILING: 'CEIL',
  CHARACTER_LENGTH: 'CHAR_LENGTH',
  OCTET_LENGTH: 'LENGTH',
  NOW: 'CURRENT_TIMESTAMP',
  CURDATE: 'CURRENT_DATE',
  CURTIME: 'CURRENT_TIME',
}

const OPPOSITES: Readonly<Record<string, string>> = { '=': '<>', '<>': '=', '<': '>=', '>=': '<', '>': '<=', '<=': '>' }
const COMPARING = 4
const POWERS: Readonly<Record<string, number>> = {
  ...{ OR: 1, AND: 2, '+': 6, '-': 6, '*': 7, '/': 7, '%': 7, '::': 9 },
  ...Object.fromEntries(
    [...Object.keys(OPPOSITES), 'NOT', 'IS', 'IN', 'BETWEEN', 'LIKE', 'ILIKE', 'GLOB', 'REGEXP', '!~~', '!~~*'].map(
      (operator) => [operator, COMPARING],
    ),
  ),
}
const ENDS = [')', ']', ',', '', 'WHEN', 'THEN', 'ELSE', 'END', 'AS']
const TYPE_WORDS = ['VARYING', 'PRECISION', 'WITH', 'WITHOUT', 'TIME', 'ZONE', '[']

const operatorAt = (cursor: Cursor): string => SYNONYMS[spelling(cursor.peek())] ?? spelling(cursor.peek())

const negated = (node: Node): Node => {
  if (typeof node === 'string') return ['NOT', node]
  const [operator, operands] = [node[0], node.slice(1)]
  if (operator === 'NOT') return operands[0] ?? node
  if (operator === 'AND' || operator === 'OR') return junction(operator === 'AND' ? 'OR' : 'AND', operands.map(negated))
  return OPPOSITES[operator] === undefined ? ['NOT', node] : [OPPOSITES[operator], ...operands]
}

const junction = (operator: string, operands: ReadonlyArray<Node>): Node => {
  const flat = operands.flatMap((each) => (typeof each !== 'string' && each[0] === operator ? each.slice(1) : [each]))
  return flat.length === 1 ? (flat[0] ?? '') : [operator, ...flat]
}

const among = (left: Node, members: ReadonlyArray<Node>): Node =>
  members.length === 1 ? ['=', left, ...members] : ['IN', left, ...members]

/** A database adds casts of its own to constants, to text and between kinds of number. */
const cast = (operand: Node, type: string): Node =>
  typeof operand === 'string' || operand[0] === 'ARRAY' || /^(text|char|varchar|bpchar|numeric|double)/i.test(type)
    ? operand
    : ['CAST', operand, type.toLowerCase().replace(/^int(eger|4)?$/, 'integer')]

const listUntil = (cursor: Cursor, closing: string): ReadonlyArray<Node> => {
  const nodes: Array<Node> = []
  while (!cursor.done && !cursor.take(closing)) if (!cursor.take(',')) nodes.push(expression(cursor, 0))
  return nodes
}

const primary = (cursor: Cursor): Node => {
  const [kind, word] = [cursor.peek()?.kind, operatorAt(cursor)]
  const text = cursor.next()
  if (kind === 'string' || kind === 'number')
    return text.replace(kind === 'number' ? /^0x/i : /^$/, (zeroX) => zeroX && '\\x')
  if (word === 'X' && cursor.peek()?.kind === 'string') return `\\x${cursor.next().toLowerCase()}`
  if (word === 'TRUE' || word === 'FALSE') return word.toLowerCase()
  if (word === '(') return junction('ROW', listUntil(cursor, ')'))
  if (word === 'NOT' || word === '!') return negated(expression(cursor, word === '!' ? 8 : 3))
  if (word === 'CASE') return ['CASE', ...listUntil(cursor, 'END')]
  if (word === 'ARRAY' && cursor.take('[')) return ['ARRAY', ...listUntil(cursor, ']')]
  if (word === '-') {
    const operand = expression(cursor, 8)
    return typeof operand === 'string' ? `-${operand}` : ['-', operand]
  }
  if (word === 'CAST' && cursor.at('(')) {
    const inside = cursor.bracketed()
    const operand = expression(inside, 0)
    inside.take('AS')
    return cast(operand, inside.next())
  }
  if (kind === 'word' && cursor.take('(')) return [word, ...listUntil(cursor, ')')]
  return [text.toUpperCase()]
}

const infix = (cursor: Cursor, left: Node, power: number): Node => {
  const operator = operatorAt(cursor)
  cursor.next()
  if (operator === 'NOT') return negated(infix(cursor, left, power))
  if (operator === 'IS' && cursor.take('NOT')) return negated(['IS', left, expression(cursor, power)])
  if (operator === 'IN' && cursor.take('(')) return among(left, listUntil(cursor, ')'))
  if (operator === '::') {
    let type = cursor.next()
    while (cursor.take('.')) type = cursor.next()
    cursor.until((rest) => (![...TYPE_WORDS, '('].includes(spelling(rest.peek())) && !rest.at(']')) || endsType(rest))
    return cast(left, type)
  }
  const right = expression(cursor, power)
  if (operator === 'BETWEEN' && cursor.take('AND')) {
    return ['AND', ['>=', left, right], ['<=', left, expression(cursor, power)]]
  }
  if (operator === 'AND' || operator === 'OR') return junction(operator, [left, right])
  if (operator.startsWith('!~~')) return negated([SYNONYMS[operator.slice(1)] ?? operator, left, right])
  const list = typeof right === 'string' ? undefined : right[1]
  if (typeof list === 'object' && list[0] === 'ARRAY') {
    if (`${operator} ${right[0]}` === '= ANY') return among(left, list.slice(1))
    if (`${operator} ${right[0]}` === '<> ALL') return negated(among(left, list.slice(1)))
  }
  return [operator, left, right]
}

/** A closing square bracket belongs to a type only right after an opening one. */
const endsType = (cursor: Cursor): boolean => cursor.at(']') && spelling(cursor.peek(-1)) !== '['

const expression = (cursor: Cursor, least: number): Node => {
  if (['WHEN', 'THEN', 'ELSE'].includes(operatorAt(cursor))) return [cursor.next().toUpperCase()]
  let node = primary(cursor)
  for (;;) {
    const operator = operatorAt(cursor)
    const power = POWERS[operator] ?? 5
    if (ENDS.includes(operator) || power <= least) return node
    node = infix(cursor, node, power)
  }
}

const sortedKeys = (_: string, value: unknown): unknown =>
  typeof value === 'object' && value !== null && !Array.isArray(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value

/** One text for the ways in which a number, a truth value, a time or a document can be written. */
const constantKey = (text: string): string => {
  if (text === 'true' || text === 'false') return text === 'true' ? '1' : '0'
  if (/^-?[\d.]+e[+-]?\d+$/i.test(text)) return String(Number(text))
  if (/^(-?\d+|\d\d:\d\d:\d\d)\.\d*$/.test(text)) return text.replace(/\.?0*$/, '')
  const [, day, time, zone = 'Z'] = /^(\d{4}-\d\d-\d\d)[ T]([\d:.]+)(Z|[+-][\d:]+)?$/.exec(text) ?? []
  if (day !== undefined) return String(Date.parse(`${day}T${time}${zone.length === 3 ? `${zone}:00` : zone}`) || text)
  try {
    return /^[[{]/.test(text) ? JSON.stringify(JSON.parse(text), sortedKeys) : text
  } catch {
    return text
  }
}

const parse = (sql: string, dialect: DialectName): Node => junction('ROW', listUntil(cursorOn(sql, dialect), ';'))

export const canonical = (sql: string, dialect: DialectName): string =>
  JSON.stringify(parse(sql, dialect), (key, node: unknown) =>
    typeof node === 'string' && key !== '0' ? constantKey(node) : node,
  )

/** The text of the constant that `sql` is: `null` for NULL, and `undefined` when it is an expression. */
export const constantOf = (sql: string, dialect: DialectName): string | null | undefined => {
  const node = parse(sql, dialect)
  if (typeof node === 'string') return node
  return (node[0] === 'CAST' ? node[1]?.[0] : node[0]) === 'NULL' ? null : undefined
}
