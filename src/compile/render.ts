/** The one renderer, from the SQL tree to text and parameters. */
import { beyondLimit } from '../model/failure.js'
import type { Dialect } from './dialect.js'
import { clause, conditions, type Parameter, type Select, separated, type Sized, type Sql, type Values } from './sql.js'

/** SQL text with the parameters for its placeholders, as the driver takes them. */
export interface Statement {
  readonly sql: string
  readonly parameters: ReadonlyArray<unknown>
}

/** A statement without its values. */
export type Template = (values: Values) => Statement

const selectSql = (select: Select, { syntax }: Dialect): Sql => [
  select.hint === undefined ? 'SELECT ' : `SELECT ${select.hint} `,
  select.distinct === true ? 'DISTINCT ' : '',
  syntax.head?.(select) ?? '',
  separated(select.columns),
  select.from === undefined ? '' : [' FROM ', select.from],
  conditions('WHERE', select.where),
  clause('GROUP BY', select.groupBy),
  conditions('HAVING', select.having),
  clause('ORDER BY', select.orderBy),
  syntax.tail(select),
]

const isList = (node: Sql): node is ReadonlyArray<Sql> => Array.isArray(node)

const print = (root: Sql, dialect: Dialect, expand: (sized: Sized) => Sql): Template => {
  const numbered = dialect.placeholder(1) !== dialect.placeholder(2)
  const positions = new Map<Parameter, number>()
  const readers: Array<Parameter['read']> = []
  const pieces: Array<string> = []
  const write = (node: Sql): void => {
    if (typeof node === 'string') pieces.push(node)
    else if (isList(node)) node.forEach(write)
    else if (node._tag === 'Select') write(selectSql(dialect.syntax.adapt?.(node) ?? node, dialect))
    else if (node._tag === 'Sized') write(expand(node))
    else {
      const position = positions.get(node) ?? readers.push(node.read)
      if (numbered) positions.set(node, position)
      pieces.push(dialect.placeholder(position))
    }
  }
  write(root)
  if (readers.length > dialect.limits.parameters) {
    const most = `${dialect.title} takes at most ${dialect.limits.parameters}`
    beyondLimit(`The statement has ${readers.length} parameters, and ${most}; a list in "in" may be of any length`)
  }
  const sql = pieces.join('')
  return (values) => ({ sql, parameters: readers.map((read) => read(values)) })
}

const SIZES_KEPT = 16

export const render = (root: Sql, dialect: Dialect): Template => {
  const sized = new Set<Sized>()
  const fixed = print(root, dialect, (node) => {
    sized.add(node)
    return ''
  })
  if (sized.size === 0) return fixed
  const nodes = [...sized]
  const bySizes = new Map<string, Template>()
  return (values) => {
    const sizes = nodes.map((node) => node.size(values)).join()
    let template = bySizes.get(sizes)
    if (template === undefined) {
      template = print(root, dialect, (node) => node.build(node.size(values)))
      if (bySizes.size >= SIZES_KEPT) bySizes.clear()
      bySizes.set(sizes, template)
    }
    return template(values)
  }
}
