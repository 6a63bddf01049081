import { compact } from '../../algebra/schema/description.js'
import type { SqlType } from '../../model/sql-type.js'
import { splitType } from '../shared/catalogue.js'

const INTEGER: SqlType = { kind: 'integer', bits: 32 }

const instant = (zoned: boolean, precision = 6): SqlType => ({ kind: 'timestamp', precision, zoned })

const PLAIN: ReadonlyArray<readonly [RegExp, SqlType]> = [
  [/^(smallint|int2|smallserial)$/, { kind: 'integer', bits: 16 }],
  [/^(integer|int4?|serial)$/, INTEGER],
  [/^(bigint|int8|bigserial)$/, { kind: 'bigint' }],
  [/^(real|float4)$/, { kind: 'float', bits: 32 }],
  [/^(double precision|float8?)$/, { kind: 'float', bits: 64 }],
  [/^bool(ean)?$/, { kind: 'boolean' }],
  [/^time( without time zone)?$/, { kind: 'time' }],
  [/^jsonb$/, { kind: 'json' }],
  [/^json$/, { kind: 'json', textual: true }],
  [/^bytea$/, { kind: 'binary' }],
  [/^int4range$/, { kind: 'range', of: INTEGER }],
  [/^int8range$/, { kind: 'range', of: { kind: 'bigint' } }],
  [/^numrange$/, { kind: 'range', of: { kind: 'decimal', precision: 38, scale: 10 } }],
  [/^daterange$/, { kind: 'range', of: { kind: 'date' } }],
  [/^tsrange$/, { kind: 'range', of: instant(false) }],
  [/^tstzrange$/, { kind: 'range', of: instant(true) }],
]

const SELF_NAMED = ['date', 'uuid', 'hstore', 'citext', 'inet', 'cidr', 'macaddr', 'tsvector'] as const

export const typeOf = (text: string): SqlType => {
  if (text.endsWith('[]')) return { kind: 'array', of: typeOf(text.replace(/(\[\])+$/, '')) }
  const { name, size, scale = 0 } = splitType(text)
  if (/^(text|varchar|character varying)$/.test(name)) return compact({ kind: 'text', length: size })
  if (/^char(acter)?$/.test(name)) return { kind: 'text', length: size ?? 1 }
  if (/^(numeric|decimal)$/.test(name) && size !== undefined) return { kind: 'decimal', precision: size, scale }
  if (/^timestamp(tz| with(out)? time zone)?$/.test(name)) return instant(/tz|with /.test(name), size)
  if (name === 'geometry' || name === 'geography') {
    const [, shape = 'Geometry', srid] = /\((\w+)(?:,\s*(\d+))?\)/.exec(text) ?? []
    return compact({
      kind: 'geometry',
      shape: /^geometry$/i.test(shape) ? undefined : shape,
      srid: srid === undefined ? undefined : Number(srid),
      geography: name === 'geography',
    })
  }
  const kind = SELF_NAMED.find((each) => each === name)
  return (
    PLAIN.find(([pattern]) => pattern.test(name))?.[1] ??
    (kind === undefined ? { kind: 'native', name: text } : { kind })
  )
}
