/** The rules of SQL Server that its parser does not check. Each is true of a statement that breaks it. */
import { listsIn, type Node, type Select, selectsAt, splitAt, textOf, tokensOf, treeOf } from './tree.js'

export interface Checked {
  readonly sql: string
  readonly parameters: number
}

interface Parts extends Checked {
  readonly tokens: Array<string>
  readonly lists: Array<Array<Node>>
  readonly selects: Array<Select>
}

const words = (text: string) => new Set(text.split(/\s+/))

const AGGREGATES = words('COUNT COUNT_BIG SUM AVG MIN MAX')
const RANKING = words('ROW_NUMBER RANK DENSE_RANK LAG LEAD')

const FUNCTIONS =
  words(`ABS CAST COALESCE COL_NAME COLUMNPROPERTY CONVERT DATABASEPROPERTYEX DB_NAME IDENT_INCR IDENT_SEED
  JSON_QUERY LEFT LEN LOWER LTRIM NULLIF OBJECT_DEFINITION OBJECT_ID OBJECT_NAME OBJECT_SCHEMA_NAME OPENJSON QUOTENAME RAND
  REPLACE RTRIM SCHEMA_ID SCHEMA_NAME SERVERPROPERTY STRING_ESCAPE SUBSTRING SWITCHOFFSET TRY_CAST TYPE_NAME UPPER
  fn_listextendedproperty`)

const TYPES = words('binary char datetime2 datetimeoffset decimal nvarchar time varbinary varchar')

const KEYWORDS =
  words(`ALL AND APPLY AS BY CASE CHECK CHECKIDENT DEFAULT DISTINCT ELSE EXEC EXISTS FROM HAVING IN INCLUDE INSERT JOIN KEY
  LIKE NOT OFFSET ON OPTION OR OVER SELECT TABLE THEN TOP UNIQUE USING VALUES WHEN WHERE WITH`)

/** The names of functions and types mean the same in any case. */
const isAmong = (known: Set<string>, node: Node) =>
  typeof node === 'string' && (known.has(node.toUpperCase()) || known.has(node.toLowerCase()))

const hasRepeats = (texts: ReadonlyArray<string>) => new Set(texts).size < texts.length

/** Whether any bracketed list passes a test, which also sees the nodes around it. */
const someBracket = (
  lists: Parts['lists'],
  test: (inside: Array<Node>, before: Node, after: Node, list: Array<Node>, at: number) => boolean,
) =>
  lists.some((list) => list.some((node, at) => Array.isArray(node) && test(node, list[at - 1], list[at + 1], list, at)))

const isAggregate = (nodes: ReadonlyArray<Node>, at: number) =>
  isAmong(AGGREGATES, nodes[at]) && Array.isArray(nodes[at + 1]) && nodes[at + 2] !== 'OVER'

const hasSubquery = (nodes: Array<Node>) => listsIn(nodes).some((list) => list.includes('SELECT'))

const isConstant = (nodes: Array<Node>) =>
  !hasSubquery(nodes) &&
  !tokensOf(textOf(nodes)).some(
    (token) =>
      token.startsWith('[') ||
      AGGREGATES.has(token) ||
      (/^[a-z]\w*$/.test(token) && textOf(nodes).includes(`. ${token}`)),
  )

const hasAggregate = (nodes: Array<Node>): boolean =>
  nodes[0] !== 'SELECT' && nodes.some((node, at) => (Array.isArray(node) ? hasAggregate(node) : isAggregate(nodes, at)))

const aliasesIn = (from: Array<Node>): Array<Node> =>
  from.flatMap((node, at) =>
    from[at - 1] === 'AS'
      ? [node]
      : Array.isArray(node) && from[at - 1] === 'JOIN' && node[0] !== 'SELECT'
        ? aliasesIn(node)
        : [],
  )

const withoutAggregates = (nodes: Array<Node>): Array<Node> =>
  nodes[0] === 'SELECT'
    ? nodes
    : nodes.map((node, at) => (!Array.isArray(node) ? node : isAggregate(nodes, at - 1) ? [] : withoutAggregates(node)))

const readsUngrouped = ({ columns, having, orderBy, groupBy, from }: Select) => {
  const outputs = [...columns.map(({ value }) => value), having, ...orderBy]
  if (groupBy.length === 0 && having.length === 0 && !outputs.some(hasAggregate)) return false
  const keys = groupBy.map(textOf).sort((a, b) => b.length - a.length)
  const rest = keys.reduce((text, key) => text.replaceAll(key, 'key'), textOf(outputs.map(withoutAggregates)))
  return aliasesIn(from).some((alias) => rest.includes(`${alias} . `))
}

const operandsIn = (nodes: Array<Node>): Array<Array<Node>> =>
  nodes[0] === 'SELECT'
    ? []
    : nodes.flatMap((node, at) => (!Array.isArray(node) ? [] : isAggregate(nodes, at - 1) ? [node] : operandsIn(node)))

const mixesOuterColumn = ({ columns, having, from }: Select) =>
  operandsIn([...columns.map(({ value }) => value), having]).some((operand) => {
    const tables = tokensOf(textOf(operand)).filter((_, at, tokens) => tokens[at + 1] === '.')
    return new Set(tables.map((table) => aliasesIn(from).includes(table))).size > 1
  })

const isDerived = (inside: Array<Node>, before: Node, after: Node) =>
  inside[0] === 'SELECT' &&
  (before === 'AS' || (after === 'AS' && ['FROM', 'JOIN', 'APPLY'].includes(before as string)))

const isUndeclared = ({ tokens, parameters }: Parts) => {
  const declared = new Set(tokens.filter((_, at) => tokens[at - 1] === 'DECLARE'))
  const isArgumentName = (at: number) => tokens[at + 1] === '=' && /^@[A-Z]/.test(tokens[at])
  const isParameter = (token: string) => Number(/^@p(\d+)$/.exec(token)?.[1]) <= parameters
  return tokens.some(
    (token, at) => /^@\w/.test(token) && !declared.has(token) && !isParameter(token) && !isArgumentName(at),
  )
}

export const RULES: Readonly<Record<string, (parts: Parts) => boolean>> = {
  'TRUE or FALSE': ({ tokens }) => tokens.some((token) => /^(true|false)$/i.test(token)),
  'FOR UPDATE': ({ tokens }) => tokens.some((token, at) => token === 'FOR' && tokens[at + 1] === 'UPDATE'),
  'TOP with OFFSET': ({ selects }) => selects.some(({ top, offset }) => top && offset),
  'FETCH of no rows': ({ tokens }) => tokens.some((token, at) => token === 'FETCH' && tokens[at + 2] === '0'),
  'a ranking with no order': ({ lists }) =>
    someBracket(
      lists,
      (inside, before, _, list, at) =>
        before === 'OVER' &&
        (RANKING.has(list[at - 3] as string) || inside.includes('ROWS')) &&
        !inside.includes('ORDER'),
    ),
  'over 1,000 rows in VALUES': ({ lists }) =>
    lists.some(
      (list) => list.includes('VALUES') && list.slice(list.indexOf('VALUES')).filter(Array.isArray).length > 1000,
    ),
  'over 2,098 parameters': ({ parameters }) => parameters > 2098,
  'an unknown function': ({ lists }) =>
    someBracket(
      lists,
      (_, before) =>
        typeof before === 'string' &&
        /^[a-z]\w*$/i.test(before) &&
        ![FUNCTIONS, AGGREGATES, RANKING, TYPES, KEYWORDS].some((known) => isAmong(known, before)),
    ),
  'an undeclared variable': isUndeclared,
  'a derived column with no name of its own': ({ lists }) =>
    someBracket(lists, (inside, before, after) => {
      if (!isDerived(inside, before, after)) return false
      const { columns } = selectsAt(inside)[0]
      const names = columns.map(({ name }) => name?.toLowerCase() ?? '')
      return textOf(columns[0].value) !== '*' && (names.includes('') || hasRepeats(names))
    }),
  'a column that is not grouped by': ({ selects }) => selects.some(readsUngrouped),
  'a group of a subquery or a constant': ({ selects }) =>
    selects.some(({ groupBy }) => groupBy.some((key) => hasSubquery(key) || isConstant(key))),
  'an aggregate of a subquery': ({ lists }) =>
    someBracket(lists, (inside, _, __, list, at) => isAggregate(list, at - 1) && hasSubquery(inside)),
  'an aggregate of its own and an outer column': ({ selects }) => selects.some(mixesOuterColumn),
  'an order by one term twice': ({ selects }) => selects.some(({ orderBy }) => hasRepeats(orderBy.map(textOf))),
  'an order by a variable': ({ selects }) =>
    selects.some(({ orderBy }) => orderBy.some((term) => isConstant(term) && textOf(term).includes('@p'))),
  'distinct rows in the order of something else': ({ selects }) =>
    selects.some(
      ({ distinct, columns, orderBy }) =>
        distinct && orderBy.some((term) => !['1', ...columns.map(({ value }) => textOf(value))].includes(textOf(term))),
    ),
  'a recursion that stops at 100 steps': ({ lists: [root], tokens }) =>
    root[0] === 'WITH' &&
    !tokens.includes('MAXRECURSION') &&
    splitAt(root.slice(1), ',').some(
      ([name, , body]) =>
        Array.isArray(body) &&
        listsIn(body).some((list) =>
          list.some((node, at) => node === name && ['FROM', 'JOIN'].includes(list[at - 1] as string)),
        ),
    ),
}

export const brokenRules = (statement: Checked): Array<string> => {
  const lists = listsIn(treeOf(statement.sql))
  const parts = { ...statement, tokens: tokensOf(statement.sql), lists, selects: lists.flatMap(selectsAt) }
  return Object.keys(RULES).filter((name) => RULES[name](parts))
}
