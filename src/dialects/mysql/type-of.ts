import { compact } from '../../algebra/schema/description.js'
import { tokensOf } from '../../compile/schema/tokens.js'
import type { IntegerType, SqlType } from '../../model/sql-type.js'
import { splitType } from '../shared/catalogue.js'

const BITS: Readonly<Record<string, IntegerType['bits']>> = {
  tinyint: 8,
  smallint: 16,
  mediumint: 24,
  int: 32,
  integer: 32,
}

const SHAPES = ['Point', 'LineString', 'Polygon', 'MultiPoint', 'MultiLineString', 'MultiPolygon', 'GeometryCollection']

export const typeOf = (text: string): SqlType => {
  const { name: phrase, size, scale = 0 } = splitType(text)
  const [name = '', ...attributes] = phrase.split(' ')
  const display = compact({ unsigned: attributes.includes('unsigned'), zerofill: attributes.includes('zerofill') })
  if (/^bool(ean)?$/.test(name) || (phrase === 'tinyint' && size === 1)) return { kind: 'boolean' }
  if (BITS[name] !== undefined) return { kind: 'integer', bits: BITS[name], ...display }
  if (name === 'bigint') return { kind: 'bigint', ...display }
  if (/^(float|double|real)$/.test(name)) return { kind: 'float', bits: name === 'float' ? 32 : 64, ...display }
  if (/^(decimal|numeric)$/.test(name)) return { kind: 'decimal', precision: size ?? 10, scale, ...display }
  if (/^n?(var)?char$/.test(name)) return { kind: 'text', length: size ?? 1 }
  if (/^(var)?binary$/.test(name)) return { kind: 'binary', length: size ?? 1 }
  if (/^(tiny|medium|long)?text$/.test(name)) return { kind: 'text' }
  if (/^(tiny|medium|long)?blob$/.test(name)) return { kind: 'binary' }
  if (name === 'datetime' || name === 'timestamp') return { kind: 'timestamp', precision: size ?? 0, zoned: true }
  if (name === 'date' || name === 'time' || name === 'json' || name === 'uuid' || name === 'geometry')
    return { kind: name }
  if (name === 'enum') {
    return {
      kind: 'enum',
      values: tokensOf(text, 'mysql').flatMap((token) => (token.kind === 'string' ? token.text : [])),
    }
  }
  const shape = SHAPES.find((each) => each.toLowerCase() === name)
  return shape === undefined ? { kind: 'native', name: text } : { kind: 'geometry', shape }
}
