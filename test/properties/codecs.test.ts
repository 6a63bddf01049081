import fc from 'fast-check'
import { pipe } from 'fp-ts/lib/function.js'
import * as t from 'io-ts'
import { describe, expect, test } from 'vitest'
import { Column as C, Model as M } from 'sequent-orm'
import { Arbitrary } from 'sequent-orm/testing'
import { decoderOf, storedEncoder } from '../../src/compile/wire.js'
import { DIALECTS } from './dialects.js'
import { check } from './support.js'

const cents = new t.Type<{ cents: number }, number, number>(
  'Money',
  (value): value is { cents: number } => typeof value === 'object' && value !== null && 'cents' in value,
  (stored) => t.success({ cents: stored }),
  (money) => money.cents,
)

const COLUMNS = {
  text: C.text(),
  'short text': C.text(2),
  ...Object.fromEntries(([8, 16, 24, 32, 53] as const).map((bits) => [`integer of ${bits} bits`, C.integer(bits)])),
  bigint: C.bigint(),
  float: C.float(),
  'decimal(5, 0)': C.decimal(5, 0),
  'decimal(4, 4)': C.decimal(4, 4),
  'decimal(38, 10)': C.decimal(38, 10),
  boolean: C.boolean(),
  timestamp: C.timestamp(),
  'timestamp in seconds, with no zone': C.timestamp({ precision: 0, zoned: false }),
  date: C.date(),
  time: C.time(),
  uuid: C.uuid(),
  enum: C.enumOf(['a', "'", '\\']),
  json: C.json(),
  binary: C.binary(),
  custom: pipe(C.integer(), C.custom(cents)),
}

/** PostgreSQL answers in text, which for two types is not the form that it was sent. */
const returned = (sent: unknown, { name }) => {
  if (name !== 'postgres') return sent
  if (typeof sent === 'boolean') return sent ? 't' : 'f'
  return Buffer.isBuffer(sent) ? `\\x${sent.toString('hex')}` : String(sent)
}

describe.each(Object.values(DIALECTS))('on $title, decoding undoes encoding', (dialect) => {
  test.each(Object.entries(COLUMNS))('%s', (_, column) => {
    const { Thing } = M.schema({ Thing: M.table('things', { value: column }) })
    const { type } = Thing.field('value')
    const [encode, decode] = [storedEncoder(type, dialect, 'Thing', 'value'), decoderOf(type, dialect)]
    check(
      fc.property(
        Arbitrary.row(Thing),
        ({ value }) => void expect(decode(returned(encode(value), dialect))).toEqual(value),
      ),
    )
  })
})
