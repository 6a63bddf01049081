import { type Expr, invalidExpr, operandOf } from '../../algebra/expr.js'
import { argumentOf, exprOf, term } from '../../algebra/term.js'
import { planRaw, rawRows } from '../../compile/raw.js'
import type { RawResult } from '../../compile/result.js'
import { type AnyColumn, definitionOf } from '../../model/column.js'
import type { types } from '../../model/phantom.js'
import { invalid, kindOf } from '../../model/failure.js'
import { type Effect, effect, type Intent, type Session } from '../session.js'
import type { Soon } from '../soon.js'

const CONTROLS_TRANSACTION =
  /^\s*(BEGIN(?!\s+(NOT\s+ATOMIC|TRY))|START\s+TRANSACTION|COMMIT(?!\s+PREPARED)|END|ABORT|ROLLBACK(?!\s+((TRANSACTION|WORK)\s+)?(TO|PREPARED)))\b/i

/** Runs an expression as a whole statement, and gives the driver's own result. */
const runRaw = (session: Session, expr: Expr, intent: Intent = 'write'): Soon<RawResult> => {
  const { plan, values } = session.plans.get(planRaw, expr)
  const statement = plan(values)
  return session.use(intent, (runner) => runner.run(statement, statement.parameters.length > 0))
}

/** A statement, or a part of one, from the `sql` tag. */
export interface Sql {
  readonly [types]: { readonly sql: true }
}

/** A string has no type of its own, so that the database takes it as whatever the statement needs there. */
const interpolated = (part: unknown): Expr => (typeof part === 'string' ? operandOf(part) : argumentOf(part))

/** A tag for a whole statement. What is interpolated is another `sql`, an expression, or else a value to bind. */
export const sql = (text: TemplateStringsArray, ...parts: ReadonlyArray<unknown>): Sql =>
  term(
    Array.isArray(text) && Array.isArray(text.raw)
      ? { _tag: 'Raw', text: [...text], args: parts.map(interpolated) }
      : invalidExpr('sql is a tag for a template literal'),
  )

/** What a raw statement gave. */
export interface Executed<Row> {
  readonly rows: ReadonlyArray<Row>
  /** The rows that it gave or matched. */
  readonly affected: number
}

/** Runs a statement from the `sql` tag, on the primary. Its values are read as the types that the database reports. */
export function execute(statement: Sql): Effect<Executed<Readonly<Record<string, unknown>>>>
/** Runs a statement from the `sql` tag, on the primary. Each row is decoded and checked as `columns`. */
export function execute<Columns extends Readonly<Record<string, AnyColumn>>>(
  statement: Sql,
  columns: Columns,
): Effect<Executed<{ readonly [Name in keyof Columns]: Columns[Name][typeof types]['value'] }>>
export function execute(statement: Sql, columns?: Readonly<Record<string, AnyColumn>>): Effect<Executed<unknown>> {
  return effect(async (session) => {
    const expr = exprOf(statement)
    if (expr?._tag === 'Invalid') invalid(expr.message)
    if (expr?._tag !== 'Raw') invalid(`execute needs a statement from the Db.sql tag, but got ${kindOf(statement)}`)
    if (CONTROLS_TRANSACTION.test(expr.text[0] ?? '')) {
      invalid('A raw statement cannot begin or end a transaction, since connections are shared; use Db.transaction')
    }
    const declared =
      columns && Object.fromEntries(Object.entries(columns).map(([name, each]) => [name, definitionOf(each)]))
    const result = await runRaw(session, expr)
    return { rows: rawRows(result, session.dialect, declared), affected: result.affected }
  })
}
