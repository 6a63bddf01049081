/** The conversions that mean the same on every database. */
import type { ColumnType } from '../../model/column-type.js'
import { isNumeric } from '../../model/sql-type.js'
import { Exact } from './exact.js'
import { fitted, roundedToFloat } from './numbers.js'
import { strictly } from './operations.js'
import { cannotEvaluate, finite, type Numeric, shown } from './values.js'
import type { Meaning, World } from './world.js'

type Convert = (value: unknown) => unknown

const whole = (value: unknown): Exact =>
  Exact.of(
    value instanceof Exact
      ? value.units / 10n ** BigInt(value.scale)
      : typeof value === 'bigint'
        ? value
        : Math.trunc(Number(value)),
  )

const converterOf = (source: ColumnType, target: ColumnType, world: World): Convert | undefined => {
  const [from, to] = [source.sql.kind, target.sql.kind]
  const isWhole = (kind: string): boolean => kind === 'integer' || kind === 'bigint'
  const within = (exact: Exact): unknown => {
    const value = fitted(exact, target, world)
    if (!target.codec.is(to === 'decimal' ? String(value) : value)) world.events.add('overflow')
    return value
  }
  if (isWhole(to) && (isNumeric(source.sql) || from === 'boolean')) return (value) => within(whole(value))
  if (to === 'decimal' && (isWhole(from) || from === 'decimal')) return (value) => within(Exact.of(value as Numeric))
  if (to === 'float' && isNumeric(source.sql)) return (value) => roundedToFloat(value, world)
  if (to === 'boolean' && isWhole(from)) return (value) => Number(value) !== 0
  if (to === 'date' && from === 'timestamp') return (value) => (value as Date).toISOString().slice(0, 10)
  if (to === 'timestamp' && from === 'date') return (value) => new Date(`${String(value)}T00:00:00Z`)
  const hasOneSpelling = isWhole(from) || ['text', 'decimal', 'boolean', 'date', 'uuid', 'enum'].includes(from)
  const isUnlimitedText = target.sql.kind === 'text' && target.sql.length === undefined
  return isUnlimitedText && hasOneSpelling
    ? (value) => String(shown(value, { ...source, custom: undefined }))
    : undefined
}

export const castOf = (operand: Meaning, type: ColumnType, world: World): Meaning => {
  const convert =
    converterOf(operand.type, type, world) ?? cannotEvaluate(`a cast from ${operand.type.sql.kind} to ${type.sql.kind}`)
  const keepsInfinity = operand.type.sql.kind === 'float' && type.sql.kind === 'float'
  return strictly({ type, of: ([value]) => convert(keepsInfinity ? value : finite(value)) }, [operand])
}
