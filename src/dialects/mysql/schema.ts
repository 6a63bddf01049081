import type { SchemaSyntax } from '../../compile/schema/syntax.js'
import { literalWith } from '../shared/syntax.js'
import { textLiteral, typeName } from './type-name.js'

export const schema: SchemaSyntax = {
  columnType: (type, { keyed }) => typeName(type, keyed),
  sequence: 'AUTO_INCREMENT',
  sequenceIsKey: false,
  literal: literalWith(textLiteral, (hex) => `X'${hex}'`),
}
