/** Spellings that several databases share. */
import type { SqlType } from '../../model/sql-type.js'
import type { Lock } from '../../algebra/clauses.js'
import type { Select, Sql } from '../../compile/sql.js'
import { invalid } from '../../model/failure.js'

export const quoteWith =
  (opening: string, closing = opening) =>
  (identifier: string): string => {
    if (identifier.includes('\0')) invalid('A name cannot contain a NUL character')
    return opening + identifier.replaceAll(closing, closing + closing) + closing
  }

export const stringLiteral = (text: string): string => `'${text.replaceAll("'", "''")}'`

/** `unlimited` is the LIMIT that a database needs before it takes an OFFSET. */
export const pagingSql = ({ limit, offset }: Select, unlimited?: string): Sql => {
  const count = limit?.toString() ?? (offset === undefined ? undefined : unlimited)
  return [count === undefined ? '' : ` LIMIT ${count}`, offset === undefined ? '' : [' OFFSET ', offset]]
}

export const waitSql = ({ wait }: Lock): string => (wait === undefined ? '' : ` ${wait.toUpperCase()}`)

/** A literal in DDL for a value that the driver would otherwise have bound. */
export const literalWith =
  (text: (value: string) => string, bytes: (hex: string) => string) =>
  (encoded: unknown): string => {
    if (encoded instanceof Uint8Array) return bytes(Buffer.from(encoded).toString('hex'))
    return typeof encoded === 'number' && Number.isFinite(encoded) ? String(encoded) : text(String(encoded))
  }

export const isWhole = ({ kind }: SqlType): boolean => kind === 'integer' || kind === 'bigint'

export const hasFraction = ({ kind }: SqlType): boolean => kind === 'float' || kind === 'decimal'
