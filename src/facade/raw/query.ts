/** `sequelize.query`: a statement that the user wrote, and its result in the form that `type` asks for. */
import type { RawResult, Row } from '../../compile/result.js'
import { decoderOf } from '../../compile/wire.js'
import { UNTYPED } from '../../model/builtin-types.js'
import { QueryTypes } from '../constants.js'
import { columnTypeOf } from '../data-types/index.js'
import { withSession } from '../execute.js'
import type { ModelClass } from '../model/internal.js'
import type { QueryOptions } from '../options.js'
import type { Sequelize } from '../sequelize.js'
import { statementOf } from './placeholders.js'

/** SQL text, or what a tagged template made of it. */
export type RawSql = string | { readonly query: string; readonly values?: unknown; readonly bind?: unknown }

const settled = (sql: RawSql, given: QueryOptions): QueryOptions => {
  const options: Record<string, unknown> = { ...given }
  if (typeof sql === 'object') {
    for (const [own, option] of [
      ['values', 'replacements'],
      ['bind', 'bind'],
    ] as const) {
      if (sql[own] === undefined) continue
      if (given[option] !== undefined)
        throw new Error(`Both \`sql.${own}\` and \`options.${option}\` cannot be set at the same time`)
      options[option] = sql[own]
    }
  }
  if (options['replacements'] && options['bind'])
    throw new Error('Both `replacements` and `bind` cannot be set at the same time')
  options['type'] ??= given.model || given.nest || given.plain ? QueryTypes.SELECT : QueryTypes.RAW
  return options
}

const assign = (row: Row, name: string, value: unknown): void => {
  if (name !== '__proto__') row[name] = value
  else Object.defineProperty(row, name, { value, enumerable: true, writable: true, configurable: true })
}

const rowsOf = (result: RawResult, sequelize: Sequelize, options: QueryOptions): Array<Row> => {
  if (result.rows.length === 0) return []
  const model = options.model as ModelClass | undefined
  const dialect = sequelize.coreDialect
  const columns = result.columns().map(({ name, type }) => {
    const attribute = model?.fieldRawAttributesMap[name]
    const declared = attribute === undefined ? UNTYPED : columnTypeOf(attribute.type, sequelize)
    const mapped = options.fieldMap && Object.hasOwn(options.fieldMap, name) ? options.fieldMap[name] : undefined
    return {
      name: mapped ?? (options.mapToModel ? attribute?.fieldName : undefined) ?? name,
      decode: declared === UNTYPED ? dialect.wire(type).decode : decoderOf(declared, dialect),
    }
  })
  return result.rows.map((raw) => {
    const row: Row = {}
    columns.forEach(({ name, decode }, index) => assign(row, name, raw[index] === null ? null : decode(raw[index])))
    return row
  })
}

const nested = (row: Row): Row => {
  const root: Row = {}
  for (const [name, value] of Object.entries(row)) {
    const path = name.split('.')
    const holder = path.slice(0, -1).reduce((parent, step) => {
      if (!Object.hasOwn(parent, step) || typeof parent[step] !== 'object' || parent[step] === null)
        assign(parent, step, {})
      return parent[step] as Row
    }, root)
    assign(holder, path.at(-1) ?? name, value)
  }
  return root
}

const selected = (rows: Array<Row>, options: QueryOptions): unknown => {
  const model = options.raw ? undefined : (options.model as ModelClass | undefined)
  const built = model?.bulkBuild(rows, { raw: true, isNewRecord: false }) as Array<unknown> | undefined
  const all = built ?? (options.nest ? rows.map(nested) : rows)
  return options.plain ? (all[0] ?? null) : all
}

const shaped = (sql: string, result: RawResult, sequelize: Sequelize, options: QueryOptions): unknown => {
  const rows = rowsOf(result, sequelize, options)
  const { affected } = result
  const dialect = sequelize.coreDialect.name
  const reportsId = dialect === 'mysql' || dialect === 'sqlite'
  const inserted = reportsId && rows.length === 0 ? Number(result.insertId ?? 0) : rows
  switch (options.type) {
    case QueryTypes.SELECT:
      return selected(rows, options)
    case QueryTypes.INSERT:
      return [inserted, affected]
    case QueryTypes.UPDATE:
      return [reportsId && rows.length === 0 ? undefined : rows, affected]
    case QueryTypes.UPSERT:
      return [rows[0], dialect === 'mysql' ? affected === 1 : null]
    case QueryTypes.BULKUPDATE:
    case QueryTypes.BULKDELETE:
      return affected
    case QueryTypes.DELETE:
      return reportsId ? undefined : rows
    case QueryTypes.VERSION:
      return result.rows[0]?.[0]
    case QueryTypes.SHOWTABLES:
      return result.rows.map(([name]) => name)
    case QueryTypes.RAW:
      break
    default:
      return rows
  }
  if (/^INSERT INTO/i.test(sql) && dialect !== 'sqlite') return [inserted, affected]
  if (/^(SHOW|CALL) /i.test(sql) && (dialect === 'postgres' || /^CALL/i.test(sql))) return rows
  if (dialect === 'sqlite') return [rows, { lastID: result.insertId, changes: affected }]
  if (dialect === 'mssql') return [rows, affected]
  if (dialect === 'postgres')
    return [
      rows,
      {
        command: /\w+/.exec(sql)?.[0].toUpperCase(),
        rowCount: affected,
        rows,
        fields: result.columns().map(({ name }) => ({ name })),
      },
    ]
  const answer = result.columns().length > 0 ? rows : { affectedRows: affected, insertId: inserted }
  return [answer, answer]
}

export const rawQuery = async (
  sequelize: Sequelize,
  sql: RawSql,
  given: QueryOptions | undefined,
): Promise<unknown> => {
  const options = settled(sql, { ...sequelize.options.query, ...given })
  const text: unknown = typeof sql === 'object' ? sql?.query : sql
  if (typeof text !== 'string') throw new TypeError('sequelize.query needs SQL text')
  const statement = statementOf(text.trim(), { sequelize, replacements: options.replacements, bind: options.bind })
  const onlyReads =
    sequelize.coreDialect.name === 'sqlite' ? /^select\b/i.test(statement.sql) : options.type === QueryTypes.SELECT
  return await withSession(
    sequelize,
    options,
    async (session) => {
      const result = await session.use(onlyReads ? 'read' : 'write', (runner) => runner.run(statement, false))
      return shaped(statement.sql, result, sequelize, options)
    },
    { model: options.model as ModelClass | undefined, sql: statement.sql },
  )
}
