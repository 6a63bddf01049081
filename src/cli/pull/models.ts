/** The source text of the models that describe a database. */
import type { DatabaseDescription, IndexDescription, TableDescription } from '../../algebra/schema/description.js'
import { primaryKeyOf } from '../../algebra/schema/description.js'
import type { Dialect } from '../../compile/dialect.js'
import { Code, keyText, literalText, stringText } from '../source-text.js'
import { columnText } from './columns.js'
import { fieldName, modelName, Namer } from './names.js'
import { type Pulled, relationsOf } from './relations.js'

const orNothing = <A>(list: ReadonlyArray<A>): ReadonlyArray<A> | undefined => (list.length === 0 ? undefined : list)

const indexOptions = (
  { name, parts, unique, method, where, include }: IndexDescription,
  { field }: Pulled,
): object => ({
  name,
  fields: parts.map(({ column, expression, ...rest }) =>
    column !== undefined && Object.keys(rest).length === 0
      ? field(column)
      : { field: column && field(column), sql: expression, ...rest },
  ),
  unique,
  method,
  where,
  include: include?.map(field),
})

/** A model's primary key is in the order of its fields. */
const inKeyOrder = (table: TableDescription): TableDescription['columns'] => {
  const key = primaryKeyOf(table)
  const waiting = key.flatMap((name) => table.columns.filter((column) => column.name === name))
  return table.columns.map((column) => (key.includes(column.name) ? (waiting.shift() ?? column) : column))
}

const tableText = (model: Pulled, dialect: Dialect): Code => {
  const { table, field } = model
  const { constraints = [], indexes = [] } = table
  const uniques = constraints.flatMap((each) => (each.kind === 'unique' ? [each.columns] : []))
  const checkNames = new Namer()
  const checks = constraints.flatMap((each) =>
    each.kind === 'check' ? [[checkNames.take(each.name ?? `${table.name}_check`), each.condition]] : [],
  )
  const options = literalText(
    {
      schema: table.schema,
      unique: orNothing(uniques.filter(({ length }) => length > 1).map((columns) => columns.map(field))),
      indexes: orNothing(indexes.filter(({ implied }) => implied !== true).map((index) => indexOptions(index, model))),
      checks: checks.length === 0 ? undefined : Object.fromEntries(checks),
      deferrable: orNothing(
        constraints.flatMap((each) =>
          each.kind === 'check' || each.deferrable === undefined
            ? []
            : { fields: each.columns.map(field), initially: each.deferrable },
        ),
      ),
      comment: table.comment,
    },
    '  ',
    6,
  )
  const columns = inKeyOrder(table).map((column) => {
    const isUnique = uniques.some((key) => key.length === 1 && key[0] === column.name)
    return `${keyText(field(column.name))}: ${columnText(column, field(column.name), isUnique, table, dialect)},`
  })
  const block = (indent: string): string => `{\n${columns.map((line) => `${indent}  ${line}\n`).join('')}${indent}}`
  const name = stringText(table.name)
  return new Code(
    options === '{}' ? `M.table(${name}, ${block('')})` : `M.table(\n  ${name},\n  ${block('  ')},\n  ${options},\n)`,
  )
}

export const modelsText = ({ tables }: DatabaseDescription, dialect: Dialect): string => {
  // Each model is exported under its name, beside the imports and what compiled code relies on.
  const names = new Namer(['C', 'M', 'Object'])
  const models = tables.map((table): Pulled => {
    const members = new Namer(['through', 'constructor'])
    const fields = new Map(
      table.columns.map(({ name }) => [name, members.take(fieldName(name), `${fieldName(name)}Column`)]),
    )
    const name = names.take(modelName(table.name), modelName(`${table.schema ?? ''}_${table.name}`))
    return { table, name, members, field: (column) => fields.get(column) ?? column }
  })
  const parts = [
    Object.fromEntries(models.map((model) => [model.name, tableText(model, dialect)])),
    relationsOf(models, dialect),
  ]
  const schema = parts.map((part) => `  ${literalText(part, '  ')},\n`).join('')
  const exported = literalText(
    models.map(({ name }) => new Code(name)),
    '',
    24,
  ).replace(/^\[(\n?)(.*)\]$/s, (_, broken: string, inside: string) => (broken ? `{\n${inside}}` : `{ ${inside} }`))
  return [
    ...(schema.includes('pipe(') ? ["import { pipe } from 'fp-ts/lib/function.js'"] : []),
    "import { Column as C, Model as M } from 'sequent-orm'\n",
    `export const schema = M.schema(\n${schema})\n`,
    `export const ${exported} = schema\n`,
  ].join('\n')
}
