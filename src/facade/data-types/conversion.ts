/** From Sequelize's data types to the core's column types. */
import type { Dialect } from '../../compile/dialect.js'
import type { Convert } from '../../compile/wire.js'
import { unchanged } from '../../dialects/shared/wires.js'
import { UNTYPED } from '../../model/builtin-types.js'
import type { ColumnType } from '../../model/column-type.js'
import { badValue } from '../../model/failure.js'
import type { SqlType } from '../../model/sql-type.js'
import type { ABSTRACT, Target } from './abstract.js'

const sqlTypeOn = (type: ABSTRACT, { name }: Dialect): SqlType =>
  type.existsOn(name) ? type.sqlType(name) : { kind: 'native', name: type.toSql(name) }

export const converters = (type: ABSTRACT, target: Target): { readonly encode: Convert; readonly decode: Convert } => {
  const { dialect } = target
  if (!type.existsOn(dialect.name)) {
    return { encode: () => badValue(`is ${type.key}, a type that ${dialect.title} does not have`), decode: unchanged }
  }
  const parse = (type.constructor as typeof ABSTRACT).parse
  return {
    encode: (value) => type.bindParam(value, target),
    decode:
      parse === undefined
        ? (type.decoder(target) ?? dialect.wire(sqlTypeOn(type, dialect)).decode)
        : (raw) => parse(raw as never, target),
  }
}

/** Makes each column type once, as plans are cached by their identity. */
export class ColumnTypes {
  private known = new WeakMap<ABSTRACT, ColumnType>()

  constructor(readonly target: Target) {}

  of(type: ABSTRACT): ColumnType {
    const made = this.known.get(type) ?? {
      ...UNTYPED,
      sql: sqlTypeOn(type, this.target.dialect),
      conversion: converters(type, this.target),
      element: type.member === undefined ? undefined : this.of(type.member),
    }
    this.known.set(type, made)
    return made
  }

  forget(): void {
    this.known = new WeakMap()
  }
}
