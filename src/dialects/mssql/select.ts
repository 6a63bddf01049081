/** Rewrites the SELECTs that other databases take and SQL Server does not. Each rewrite keeps the meaning. */
import { type Select, type Sql, sql } from '../../compile/sql.js'

type Leaf = Exclude<Sql, ReadonlyArray<Sql>>

const isList = (node: Sql): node is ReadonlyArray<Sql> => Array.isArray(node)

const leavesOf = (node: Sql): ReadonlyArray<Leaf> => (isList(node) ? node.flatMap(leavesOf) : node === '' ? [] : [node])

const hasSubquery = (node: Sql): boolean =>
  leavesOf(node).some((leaf) => (typeof leaf === 'string' ? leaf.includes('SELECT ') : leaf._tag !== 'Parameter'))

/** Whether it has a parameter, and no quoted name that could be a column. */
const isVariable = (node: Sql): boolean => {
  const leaves = leavesOf(node)
  const isText = (leaf: Leaf): leaf is string => typeof leaf === 'string'
  return !leaves.every(isText) && !leaves.filter(isText).some((text) => text.includes('[')) && !hasSubquery(node)
}

const PER_ROW = Symbol('per row')

const readsSeveralTables = (node: Sql): boolean =>
  new Set(leavesOf(node).filter((_, index, leaves) => leaves[index + 1] === '.')).size > 1

type Aggregate = (name: string, operand: Sql) => Sql

/**
 * An aggregate over a group cannot hold a subquery, nor a column of an outer query together with one of its own. An
 * operand that may is marked, and `adapt` computes it in FROM.
 */
export const perRow =
  (aggregate: Aggregate): Aggregate =>
  (name, operand) => {
    const isWindow = leavesOf(aggregate(name, '')).some((leaf) => typeof leaf === 'string' && leaf.includes(' OVER '))
    const isApplied = !isWindow && (hasSubquery(operand) || readsSeveralTables(operand))
    return aggregate(name, isApplied ? Object.assign([operand], { [PER_ROW]: true }) : operand)
  }

const operandsIn = (node: Sql): ReadonlyArray<Sql> =>
  !isList(node) ? [] : PER_ROW in node ? [node] : node.flatMap(operandsIn)

/** GROUP BY takes no subquery and no bare parameter, and an aggregate no subquery. CROSS APPLY makes each a column. */
const withApplied = (select: Select): Select => {
  const { columns, from, groupBy = [], having = [], orderBy = [] } = select
  const keys = groupBy.filter((key) => hasSubquery(key) || isVariable(key))
  const hoisted = [...new Set([...keys, ...operandsIn([columns, having, orderBy])])]
  if (hoisted.length === 0 || from === undefined) return select
  const aliasAt = (index: number): string => `[(applied ${index + 1})]`
  const replace = (node: Sql): Sql => {
    const index = hoisted.indexOf(node)
    return index >= 0 ? `${aliasAt(index)}.[value]` : isList(node) ? node.map(replace) : node
  }
  return {
    ...select,
    columns: columns.map(replace),
    from: [from, hoisted.map((value, index) => sql` CROSS APPLY (SELECT ${value} AS [value]) AS ${aliasAt(index)}`)],
    groupBy: groupBy.map(replace),
    having: having.map(replace),
    orderBy: orderBy.map(replace),
  }
}

/** Gives two expressions the same text exactly when they would be rendered alike. */
const spelling = (): ((node: Sql) => string) => {
  const numbers = new Map<Leaf, number>()
  const numberOf = (leaf: Leaf): number => numbers.get(leaf) ?? numbers.set(leaf, numbers.size).size - 1
  return (node) =>
    leavesOf(node)
      .map((leaf) => (typeof leaf === 'string' ? leaf : `\0${numberOf(leaf)}\0`))
      .join('')
}

interface Term {
  readonly value: Sql
  readonly direction: string
}

const termOf = (term: Sql): Term => {
  const leaves = leavesOf(term)
  const last = leaves.at(-1)
  return last === ' ASC' || last === ' DESC'
    ? { value: leaves.slice(0, -1), direction: last }
    : { value: term, direction: '' }
}

interface Output {
  readonly value: Sql
  readonly label: Sql
}

/** A column is `value AS label`, or `table.label`, or the one value of a subquery. */
const outputOf = (column: Sql): Output => {
  const leaves = leavesOf(column)
  const [before, last = ''] = leaves.slice(-2)
  if (before === ' AS ') return { value: leaves.slice(0, -2), label: last }
  return { value: column, label: before === '.' ? last : '[value]' }
}

/** Distinct rows can be ordered only by their very columns, so they are given the order's values and ordered outside. */
const orderedOutside = (select: Select, outputs: ReadonlyArray<Output>, terms: ReadonlyArray<Term>): Select => {
  const columns = [...outputs, ...terms].map(({ value }, index) => sql`${value} AS [${String(index)}]`)
  const inner: Select = { ...select, columns, orderBy: [], limit: undefined, offset: undefined }
  return {
    _tag: 'Select',
    columns: outputs.map(({ label }, index) => [`[(distinct)].[${index}]`, ' AS ', label]),
    from: sql`(${inner}) AS [(distinct)]`,
    orderBy: terms.map(({ direction }, index) => `[(distinct)].[${outputs.length + index}]${direction}`),
    limit: select.limit,
    offset: select.offset,
  }
}

/** ORDER BY takes no term twice and no bare parameter, and OFFSET needs it. */
const withValidOrder = (select: Select): Select => {
  const { distinct = false, orderBy = [], offset } = select
  if (orderBy.length === 0)
    return offset === undefined ? select : { ...select, orderBy: [distinct ? '1' : '(SELECT NULL)'] }
  const textOf = spelling()
  const all = orderBy.map(termOf)
  const texts = all.map(({ value }) => textOf(value))
  const terms = all.filter((_, index) => texts.indexOf(texts[index] ?? '') === index)
  if (distinct) {
    const outputs = select.columns.map(outputOf)
    const shown = new Set(outputs.map(({ value }) => textOf(value)))
    const isPlain = ({ value }: Term): boolean => shown.has(textOf(value)) && !isVariable(value) && !hasSubquery(value)
    if (!terms.every(isPlain)) return orderedOutside(select, outputs, terms)
  }
  return {
    ...select,
    orderBy: terms.map(({ value, direction }) => [isVariable(value) ? sql`(SELECT ${value})` : value, direction]),
  }
}

/** FETCH takes no count of 0, and with no rows to give an offset changes nothing. */
export const adapt = (select: Select): Select =>
  withValidOrder(withApplied(select.limit === 0 ? { ...select, offset: undefined } : select))
