import type { SchemaSyntax } from '../../compile/schema/syntax.js'
import { literalWith, stringLiteral } from '../shared/syntax.js'
import { typeName } from './type-name.js'

export const schema: SchemaSyntax = {
  columnType: typeName,
  sequence: 'PRIMARY KEY AUTOINCREMENT',
  sequenceIsKey: true,
  literal: literalWith(stringLiteral, (hex) => `X'${hex}'`),
}
