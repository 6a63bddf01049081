/** Just enough of T-SQL's structure for the rules: tokens, nested by their brackets, and the clauses of a SELECT. */
export type Node = string | Array<Node>

const TOKEN = /N?'[^']*(?:''[^']*)*'|\[[^\]]*(?:\]\][^\]]*)*\]|@*\w+|<>|<=|>=|\|\||\S/g

export const tokensOf = (sql: string): Array<string> => sql.match(TOKEN) ?? []

export const treeOf = (sql: string): Array<Node> => {
  const open: Array<Array<Node>> = [[]]
  for (const token of tokensOf(sql)) {
    if (token === '(') open.push([])
    else if (token !== ')' || open.length === 1) open.at(-1)!.push(token)
    else open.at(-2)!.push(open.pop()!)
  }
  return open[0]
}

export const textOf = (nodes: ReadonlyArray<Node>): string =>
  nodes.map((node) => (typeof node === 'string' ? node : `(${textOf(node)})`)).join(' ')

/** A list and every list inside it. */
export const listsIn = (nodes: Array<Node>): Array<Array<Node>> => [
  nodes,
  ...nodes.filter(Array.isArray).flatMap(listsIn),
]

export const splitAt = (nodes: ReadonlyArray<Node>, ...separators: Array<string>): Array<Array<Node>> => {
  const parts: Array<Array<Node>> = [[]]
  for (const node of nodes) {
    if (separators.includes(node as string)) parts.push([])
    else parts.at(-1)!.push(node)
  }
  return parts.filter((part) => part.length > 0)
}

export interface Select {
  readonly distinct: boolean
  readonly top: boolean
  readonly offset: boolean
  readonly columns: ReadonlyArray<{ readonly value: Array<Node>; readonly name: string | undefined }>
  readonly from: Array<Node>
  readonly groupBy: Array<Array<Node>>
  readonly having: Array<Node>
  /** Without their directions. */
  readonly orderBy: Array<Array<Node>>
}

const CLAUSES = ['SELECT', 'FROM', 'WHERE', 'GROUP', 'HAVING', 'ORDER', 'OFFSET', 'OPTION']

const selectOf = (nodes: Array<Node>): Select => {
  const clauses: Record<string, Array<Node>> = {}
  let current: Array<Node> = []
  for (const node of nodes) {
    if (CLAUSES.includes(node as string)) current = clauses[node as string] = []
    else if (node !== 'BY') current.push(node)
  }
  const distinct = clauses.SELECT[0] === 'DISTINCT'
  const top = clauses.SELECT[Number(distinct)] === 'TOP'
  const columns = splitAt(clauses.SELECT.slice(Number(distinct) + 2 * Number(top)), ',').map((column) => {
    const isNamed = column.at(-2) === 'AS' || (column.length === 3 && column[1] === '.')
    return {
      value: column.at(-2) === 'AS' ? column.slice(0, -2) : column,
      name: isNamed ? (column.at(-1) as string) : undefined,
    }
  })
  return {
    distinct,
    top,
    offset: 'OFFSET' in clauses,
    columns,
    from: clauses.FROM ?? [],
    groupBy: splitAt(clauses.GROUP ?? [], ','),
    having: clauses.HAVING ?? [],
    orderBy: splitAt(clauses.ORDER ?? [], ',').map((term) => term.filter((node) => node !== 'ASC' && node !== 'DESC')),
  }
}

/** The SELECTs that stand directly in a list. */
export const selectsAt = (nodes: Array<Node>): Array<Select> =>
  splitAt(nodes, ';', 'UNION', 'INTERSECT', 'EXCEPT')
    .filter((part) => part.includes('SELECT'))
    .map((part) => selectOf(part.slice(part.indexOf('SELECT'))))
