import { compact } from '../../algebra/schema/description.js'
import type { SqlType } from '../../model/sql-type.js'
import { splitType } from '../shared/catalogue.js'

/** SQLite takes any name for a type, so this follows what other programs mean by the usual ones, then its affinities. */
export const typeOf = (text: string): SqlType => {
  const { name, size, scale = 0 } = splitType(text)
  if (/^bool(ean)?$/.test(name) || (name === 'tinyint' && size === 1)) return { kind: 'boolean' }
  if (/bigint|int8|big int/.test(name)) return { kind: 'bigint' }
  if (name.includes('int')) return { kind: 'integer', bits: 53 }
  if (/char|clob|text/.test(name)) return compact({ kind: 'text', length: size || undefined })
  if (name.includes('blob')) return { kind: 'binary' }
  if (/real|floa|doub/.test(name)) return { kind: 'float', bits: 64 }
  if (/^(decimal|numeric)$/.test(name) && size !== undefined) return { kind: 'decimal', precision: size, scale }
  if (/^(datetime|timestamp)/.test(name)) return { kind: 'timestamp', precision: 3, zoned: true }
  if (name === 'date' || name === 'time' || name === 'uuid' || name === 'json') return { kind: name }
  return { kind: 'native', name: text || 'BLOB' }
}
