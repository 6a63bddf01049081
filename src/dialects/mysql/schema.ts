import type { TableDescription } from '../../algebra/schema/description.js'
import { bareWord, words } from '../../compile/schema/definitions.js'
import type { SchemaSyntax } from '../../compile/schema/syntax.js'
import { freeName } from '../shared/catalogue.js'
import { literalWith } from '../shared/syntax.js'
import { changes } from './alter.js'
import { catalogueOf } from './catalogue.js'
import type { Flavour } from './syntax.js'
import { textLiteral, typeName } from './type-name.js'
import { typeOf } from './type-of.js'

const tableSuffix = ({ comment, settings = {} }: TableDescription): string => {
  const setting = (keyword: string, value: string | number | undefined): string | false =>
    value !== undefined && `${keyword}=${bareWord(`a table's ${keyword}`, String(value))}`
  return words(
    setting('ENGINE', settings.engine),
    setting('DEFAULT CHARSET', settings.charset),
    setting('COLLATE', settings.collation),
    setting('ROW_FORMAT', settings.rowFormat),
    setting('AUTO_INCREMENT', settings.firstNumber),
    comment !== undefined && `COMMENT=${textLiteral(comment)}`,
  )
}

/** Named locks belong to the whole server, and a name has at most 64 characters. */
const LOCK = "CONCAT('sequent:', SHA1(DATABASE()))"

export const schemaOf = (flavour: Flavour): SchemaSyntax => ({
  features: [
    'index methods',
    'index prefix lengths',
    'unique keys as indexes',
    'inline comments',
    ...(flavour === 'MySQL' ? (['expression indexes', 'bracketed large defaults'] as const) : []),
  ],
  columnType: (type, { keyed }) => typeName(type, keyed),
  typeOf,
  sequence: 'AUTO_INCREMENT',
  sequenceIsKey: false,
  literal: literalWith(textLiteral, (hex) => `X'${hex}'`),
  tableSuffix,
  constraintName: ({ name, constraints = [], indexes = [] }, constraint) => {
    const taken = [...constraints, ...indexes].map((each) => each.name)
    if (constraint.kind === 'primary') return 'PRIMARY'
    if (constraint.kind === 'unique')
      return freeName(taken, (count) => constraint.columns[0] + (count ? `_${count + 1}` : ''))
    const stem = constraint.kind === 'foreign' ? `${name}_ibfk` : flavour === 'MySQL' ? `${name}_chk` : 'CONSTRAINT'
    return freeName(taken, (count) => `${stem}_${count + 1}`)
  },
  changes,
  catalogue: catalogueOf(flavour),
  lock: {
    tryAcquire: async (ask) => Number((await ask(`SELECT GET_LOCK(${LOCK}, 0)`))[0]?.[0]) === 1,
    release: (ask) => ask(`SELECT RELEASE_LOCK(${LOCK})`),
  },
})
