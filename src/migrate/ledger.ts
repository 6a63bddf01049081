/** The table that records which migrations a database has. It is a stored format, described in docs/migrations.md. */
import type { DatabaseDescription, TableDescription } from '../algebra/schema/description.js'
import { applyChanges } from '../effects/schema/apply.js'
import { asking, listTables } from '../effects/schema/introspect.js'
import type { Session } from '../effects/session.js'
import { Failure } from '../model/failure.js'
import { stop } from './migration.js'

const LEDGER = 'sequent_migrations'

const FORMAT = 1

const TABLE: TableDescription = {
  name: LEDGER,
  columns: [
    { name: 'name', type: { kind: 'text', length: 255 } },
    { name: 'format', type: { kind: 'integer', bits: 32 } },
    { name: 'position', type: { kind: 'integer', bits: 32 } },
    { name: 'checksum', type: { kind: 'text', length: 255 } },
    { name: 'state', type: { kind: 'text', length: 16 } },
    { name: 'progress', type: { kind: 'text' }, nullable: true },
    { name: 'changed_at', type: { kind: 'text', length: 32 } },
  ],
  constraints: [{ kind: 'primary', columns: ['name'] }],
}

/** How far a migration outside a transaction has come. */
export interface Progress {
  /** How many took effect before the first in `ran`. */
  readonly earlier: number
  /** The statements that took effect, in order. */
  readonly ran: ReadonlyArray<string>
  /** The statement after those. Unless there is an `error`, it may or may not have taken effect. */
  readonly last?: string | undefined
  readonly error?: string | undefined
}

export interface Entry {
  readonly name: string
  readonly position: number
  readonly checksum: string
  readonly state: 'applied' | 'applying' | 'undoing'
  readonly progress?: Progress | undefined
  readonly changedAt?: string | undefined
}

const hasLedger = async (session: Session): Promise<boolean> =>
  (await listTables(session)).some(({ name }) => name === LEDGER)

export const createLedger = async (session: Session): Promise<void> => {
  if (await hasLedger(session)) return
  await applyChanges(session, [{ _tag: 'CreateTable', table: TABLE }]).catch((thrown: unknown) => {
    if (!(thrown instanceof Failure)) throw thrown
    const message = `Cannot create ${LEDGER}, the table that records migrations: ${thrown.message}`
    throw new Failure({ ...thrown.error, message })
  })
}

const columnsSql = ({ dialect }: Session): string => TABLE.columns.map(({ name }) => dialect.quote(name)).join(', ')

/** In the order of their applying. A database with no ledger has none. */
export const readLedger = async (session: Session): Promise<ReadonlyArray<Entry>> => {
  if (!(await hasLedger(session))) return []
  const { quote } = session.dialect
  const ask = asking(session)
  const newest = Number((await ask(`SELECT MAX(${quote('format')}) FROM ${quote(LEDGER)}`))[0]?.[0])
  if (newest > FORMAT) {
    stop(
      'invalid',
      `The table ${LEDGER} is in format ${newest}, and this version of Sequent reads up to ${FORMAT}. Upgrade sequent-orm`,
    )
  }
  const rows = await ask(`SELECT ${columnsSql(session)} FROM ${quote(LEDGER)} ORDER BY ${quote('position')}`)
  return rows.map(([name, , position, checksum, state, progress, changedAt]) => ({
    name: String(name),
    position: Number(position),
    checksum: String(checksum),
    state: String(state) as Entry['state'],
    progress: progress === null ? undefined : (JSON.parse(String(progress)) as Progress),
    changedAt: String(changedAt),
  }))
}

const valuesOf = ({ name, position, checksum, state, progress }: Entry): ReadonlyArray<unknown> => [
  name,
  FORMAT,
  position,
  checksum,
  state,
  progress === undefined ? null : JSON.stringify(progress),
  new Date().toISOString(),
]

export const insertEntry = (session: Session, entry: Entry): Promise<unknown> => {
  const { quote, placeholder } = session.dialect
  const places = TABLE.columns.map((_, place) => placeholder(place + 1)).join(', ')
  return asking(session)(`INSERT INTO ${quote(LEDGER)} (${columnsSql(session)}) VALUES (${places})`, valuesOf(entry))
}

export const updateEntry = (session: Session, entry: Entry): Promise<unknown> => {
  const { quote, placeholder } = session.dialect
  const [key, ...others] = TABLE.columns.map(({ name }) => quote(name))
  const settings = others.map((column, place) => `${column} = ${placeholder(place + 1)}`).join(', ')
  const sql = `UPDATE ${quote(LEDGER)} SET ${settings} WHERE ${key} = ${placeholder(others.length + 1)}`
  return asking(session)(sql, [...valuesOf(entry).slice(1), entry.name])
}

export const deleteEntry = (session: Session, name: string): Promise<unknown> => {
  const { quote, placeholder } = session.dialect
  return asking(session)(`DELETE FROM ${quote(LEDGER)} WHERE ${quote('name')} = ${placeholder(1)}`, [name])
}

export const withoutLedger = (database: DatabaseDescription): DatabaseDescription => ({
  ...database,
  tables: database.tables.filter(({ name }) => name !== LEDGER),
})
