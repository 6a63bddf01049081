/** Where a query's rows come from: a table, another query, a set operation or a recursion. */
import type { Clauses, Cte, SetOperation } from '../../algebra/clauses.js'
import { beyondLimit, invalid } from '../../model/failure.js'
import { commonType, converted } from './numbers.js'
import { read, type Setting } from './reading.js'
import { areAlike, classesOf, equalityOf } from './values.js'
import type { Cells, Table } from './world.js'

const MAX_RECURSION = 1000
const MAX_ROWS = 100_000

const resultOf = (query: Clauses, { world, outer, model }: Setting): Table => {
  if (query.includes.length > 0) invalid('A subquery cannot include; include outside it')
  const { columns, runs } = read(query, {
    world,
    outer,
    model: query.models.length + query.sources.length > 0 ? undefined : model,
  })
  const entries = [...columns]
  return {
    columns: new Map(entries.map(([name, { type }]) => [name, type])),
    rows: (frame) =>
      runs(frame)
        .flat()
        .map((row) => Object.fromEntries(entries.map(([name, { at }]) => [name, at(row)]))),
  }
}

const setsOf = ({ columns }: Pick<Table, 'columns'>) => {
  const equalities = [...columns.values()].map((type) => equalityOf(type, type))
  const keyOf = (row: Cells): ReadonlyArray<unknown> => [...columns.keys()].map((name) => row[name])
  return {
    distinct: (rows: ReadonlyArray<Cells>) => classesOf(rows, equalities, keyOf).map(([first]) => first),
    has: (rows: ReadonlyArray<Cells>, row: Cells) =>
      rows.some((other) => areAlike(equalities, keyOf(row), keyOf(other))),
  }
}

const sharedColumns = ({ columns: left }: Table, { columns: right }: Table): Table['columns'] => {
  const differ = (): never => invalid('Combined queries need the same fields')
  if (left.size !== right.size) differ()
  return new Map([...left].map(([name, type]) => [name, commonType([type, right.get(name) ?? differ()])]))
}

const widened = (rows: ReadonlyArray<Cells>, columns: Table['columns'], { world }: Setting): ReadonlyArray<Cells> =>
  rows.map((row) => Object.fromEntries([...columns].map(([name, type]) => [name, converted(row[name], type, world)])))

const combination = ({ operator, left, right }: SetOperation, setting: Setting): Table => {
  const [first, second] = [resultOf(left, setting), resultOf(right, setting)]
  const columns = sharedColumns(first, second)
  const sets = operator === 'union all' ? undefined : setsOf({ columns })
  return {
    columns,
    rows: (frame) => {
      const [a, b] = [widened(first.rows(frame), columns, setting), widened(second.rows(frame), columns, setting)]
      if (sets === undefined) return [...a, ...b]
      if (operator === 'union') return sets.distinct([...a, ...b])
      return sets.distinct(a).filter((row) => sets.has(b, row) === (operator === 'intersect'))
    },
  }
}

const recursion = ({ name, query, step, distinct }: Cte, { world, model }: Setting): Table => {
  const base = resultOf(query, { world, model })
  if (step === undefined) return base
  let latest: ReadonlyArray<Cells> = []
  world.recursions.set(name, { columns: base.columns, rows: () => latest })
  const further = resultOf(step, { world, model })
  sharedColumns(base, further)
  const sets = distinct ? setsOf(base) : undefined
  const rows = (): ReadonlyArray<Cells> => {
    let all: ReadonlyArray<Cells> = []
    let found = base.rows(undefined)
    for (let round = 0; round < MAX_RECURSION && all.length < MAX_ROWS; round++) {
      latest = sets?.distinct(found).filter((row) => !sets.has(all, row)) ?? found
      if (latest.length === 0) return all
      all = all.concat(latest)
      found = widened(further.rows(undefined), base.columns, { world })
    }
    return beyondLimit(`"${name}" does not end within ${MAX_RECURSION} steps and ${MAX_ROWS} rows`)
  }
  return { columns: base.columns, rows }
}

export const tableFrom = ({ sources: [source, second], where }: Clauses, setting: Setting): Table => {
  if (second !== undefined) invalid('A query cannot read from two sources')
  switch (source?._tag) {
    case undefined:
      if (setting.model !== undefined) return setting.world.tableOf(setting.model)
      return invalid(
        where?._tag === 'Invalid' ? `Not a query: ${where.message}` : 'The query is a fragment with no model',
      )
    case 'Derived':
      return resultOf(source.query, setting)
    case 'SetOperation':
      return combination(source, setting)
    case 'Cte':
      return recursion(source, setting)
    case 'CteSelf':
      return setting.world.recursions.get(source.name) ?? invalid(`"${source.name}" is read outside its recursion`)
  }
}
