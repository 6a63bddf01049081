import type { Ask, MigrationLock, SchemaSyntax } from '../../compile/schema/syntax.js'
import { Failure } from '../../model/failure.js'
import type { SqlType } from '../../model/sql-type.js'
import { literalWith, stringLiteral } from '../shared/syntax.js'
import { catalogue } from './catalogue.js'
import { guard } from './guard.js'
import { changes } from './rebuild.js'
import { typeName } from './type-name.js'
import { typeOf } from './type-of.js'

/** A decimal is text with exactly its column's places, so a new scale means new text. */
const conversion = (column: string, from: SqlType, to: SqlType): string | undefined => {
  const scale = from.kind === 'decimal' ? from.scale : from.kind === 'integer' || from.kind === 'bigint' ? 0 : undefined
  if (to.kind !== 'decimal' || scale === to.scale) return undefined
  if (scale !== undefined && scale < to.scale)
    return `${column} || '${scale === 0 ? '.' : ''}${'0'.repeat(to.scale - scale)}'`
  return `CASE WHEN CAST(${column} AS REAL) <> 0 OR ${column} GLOB '*0*' THEN printf('%.${to.scale}f', ${column}) ELSE ${column} END`
}

const attached = async (ask: Ask, name: string): Promise<string | undefined> =>
  (await ask('PRAGMA database_list')).filter((row) => row[1] === name).map((row) => String(row[2]))[0]

const release = async (ask: Ask): Promise<unknown> =>
  (await attached(ask, 'sequent_lock')) === undefined ? undefined : ask('DETACH sequent_lock')

/** An exclusive lock on a small file beside the database, which the system takes back when its process ends. */
const lock: MigrationLock = {
  tryAcquire: async (ask) => {
    const timeout = Number((await ask('PRAGMA busy_timeout'))[0]?.[0])
    await ask('PRAGMA busy_timeout = 0')
    try {
      const file = await attached(ask, 'main')
      if (!file) return true
      await ask(`ATTACH ${stringLiteral(`${file}-migrating`)} AS sequent_lock`)
      await ask('PRAGMA sequent_lock.journal_mode = MEMORY')
      await ask('PRAGMA sequent_lock.locking_mode = EXCLUSIVE')
      await ask('PRAGMA sequent_lock.user_version = 1')
      return true
    } catch (thrown) {
      if (!(thrown instanceof Failure) || thrown.error._tag !== 'LockTimeout') throw thrown
      await ask('DETACH sequent_lock').catch(() => undefined)
      return false
    } finally {
      await ask(`PRAGMA busy_timeout = ${timeout}`)
    }
  },
  release,
}

export const schema: SchemaSyntax = {
  features: [
    'transactions',
    'deferrable constraints',
    'SET DEFAULT',
    'partial indexes',
    'expression indexes',
    'forward references',
    'restrict',
  ],
  columnType: (type) => typeName(type),
  typeOf,
  sequence: 'PRIMARY KEY AUTOINCREMENT',
  sequenceIsKey: true,
  literal: literalWith(stringLiteral, (hex) => `X'${hex}'`),
  tableSuffix: ({ settings }) => settings?.extra ?? '',
  conversion,
  changes,
  catalogue,
  lock,
  guard,
}
