import { INTEGER, TIMESTAMP } from '../builtin-types.js'
import { changeColumn, type Column, makeColumn, type Trait } from '../column.js'
import { malformed } from '../failure.js'

/** Lets a column hold `null`, which is also its value when an insert leaves it out. */
export const nullable = <A, Traits extends Trait>(column: Column<A, Traits>): Column<A | null, Traits | 'optional'> =>
  changeColumn(column, { nullable: true })

/** No two rows may share a value. */
export const unique = <A, Traits extends Trait>(column: Column<A, Traits>): Column<A, Traits> =>
  changeColumn(column, { unique: true })

/** Makes a column the primary key, or part of it when several are marked. */
export const primaryKey = <A, Traits extends Trait>(column: Column<A, Traits>): Column<A, Traits | 'key'> =>
  changeColumn(column, { primaryKey: true })

/** The database numbers the rows that an insert gives no value for. */
export const autoIncrement = <A, Traits extends Trait>(column: Column<A, Traits>): Column<A, Traits | 'optional'> =>
  changeColumn(column, { default: { from: 'sequence' } })

/** Gives the column's name in the database, where it differs from the field's. */
export const named =
  (name: string) =>
  <A, Traits extends Trait>(column: Column<A, Traits>): Column<A, Traits> =>
    typeof name === 'string' && name !== ''
      ? changeColumn(column, { name })
      : malformed('Column.named needs a name that is not empty')

/** The value for inserts that leave the field out. A function is called once for each such row. */
export const withDefault =
  <A, Traits extends Trait>(value: NoInfer<A> | (() => NoInfer<A>)) =>
  (column: Column<A, Traits>): Column<A, Traits | 'optional'> =>
    changeColumn(column, {
      default:
        typeof value === 'function' ? { from: 'function', make: value as () => unknown } : { from: 'constant', value },
    })

/** The database fills the column when an insert leaves it out: by the SQL expression given, or by a trigger. */
export const databaseDefault =
  (sql?: string) =>
  <A, Traits extends Trait>(column: Column<A, Traits>): Column<A, Traits | 'optional'> =>
    changeColumn(column, { default: { from: 'database', sql } })

/** A description that is stored with the column. */
export const comment =
  (text: string) =>
  <A, Traits extends Trait>(column: Column<A, Traits>): Column<A, Traits> =>
    changeColumn(column, { comment: text })

/** An integer primary key that the database numbers. */
export const id = (): Column<number, 'key' | 'optional'> =>
  makeColumn(INTEGER, { primaryKey: true, default: { from: 'sequence' } })

/** The instant of the row's insert. */
export const createdAt = (): Column<Date, 'optional'> => makeColumn(TIMESTAMP, { role: 'createdAt' })

/** The instant of the row's insert or latest update. */
export const updatedAt = (): Column<Date, 'optional'> => makeColumn(TIMESTAMP, { role: 'updatedAt' })

/** Turns on soft delete: deleting sets this instant, and reads skip the rows that have one. */
export const deletedAt = (): Column<Date | null, 'optional'> =>
  makeColumn(TIMESTAMP, { role: 'deletedAt', nullable: true })

/** A counter that starts at 0 and that every update raises, for optimistic locking. */
export const version = (): Column<number, 'optional'> =>
  makeColumn(INTEGER, { role: 'version', default: { from: 'constant', value: 0 } })
