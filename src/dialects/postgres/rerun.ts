/**
 * Runs a prepared statement again, through pg's interface for custom queries. pg's own query would ask the server to
 * describe the columns each time, though the server refuses a statement whose columns have changed.
 */
import type * as Pg from 'pg'
import type { RawResult, RawRow } from '../../compile/result.js'

export interface Result extends RawResult {
  readonly command: string
}

/** What stays the same between the runs of a statement. */
export type Description = Pick<Result, 'command' | 'columns'>

/** pg converts other values, such as dates and arrays, by rules of its own. */
export const isScalar = (value: unknown): boolean =>
  typeof value === 'object' ? value === null || value instanceof Buffer : value !== undefined

const spell = (value: unknown): unknown => (typeof value === 'object' ? value : String(value))

export class Rerun implements Pg.Submittable {
  private readonly rows: Array<RawRow> = []
  private affected = 0

  /** Tracing libraries and pg's own timeout read and replace these four by their names. */
  constructor(
    readonly name: string,
    readonly text: string,
    readonly values: ReadonlyArray<unknown>,
    public callback: (cause: Error | null, result?: Result) => void,
    private readonly description: Description,
  ) {}

  submit(connection: Pg.Connection): void {
    connection.stream.cork()
    connection.bind({ statement: this.name, values: this.values as Array<string>, valueMapper: spell }, true)
    connection.execute(null, true)
    connection.sync()
    connection.stream.uncork()
  }

  handleDataRow({ fields }: { readonly fields: RawRow }): void {
    this.rows.push(fields)
  }

  /** The tag ends with the count, as in `INSERT 0 3`. */
  handleCommandComplete({ text }: { readonly text: string }): void {
    this.affected = Number(text.slice(text.lastIndexOf(' ') + 1))
  }

  handleError(cause: Error): void {
    this.callback(cause)
  }

  handleReadyForQuery(): void {
    const { command, columns } = this.description
    this.callback(null, { rows: this.rows, affected: this.affected, command, columns })
  }
}
